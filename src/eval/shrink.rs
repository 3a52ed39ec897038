//! Making a counter-example as small and as plain as it can be.

use super::shape::{ShapeId, Shapes, plainest};
use super::{Code, Kinds, Machine, Val};
use crate::syntax::{Value, distinct, sym};
use crate::tuning::cases::shrink::{LONG, MAX_PARTS, MAX_WORK, MOST_WORDS, RUN_LENGTHS};

/// The way to a part of a value: `true` for each car and `false` for each cdr.
type Path = Vec<bool>;

/// Simplifies `row` for as long as `fails` stays true of it.
pub fn shrink(machine: &mut Machine, shapes: &Shapes, fails: &Code, row: &mut [Val]) {
    let limit = machine.work() + MAX_WORK;
    let mut progress = true;
    let accept = |machine: &mut Machine, row: &mut [Val], changed: Vec<Val>| {
        machine.charge(50);
        let is_better = machine.work() < limit && machine.holds(fails, &changed) == Some(true);
        if is_better {
            row.copy_from_slice(&changed);
        }
        is_better
    };
    while std::mem::take(&mut progress) {
        for variable in 0..row.len() {
            let made = shapes.sort(shapes.roots[variable]).map(|it| plainest(machine, it));
            let mut next = 0;
            while let Some((path, part)) = parts(machine, row[variable]).into_iter().nth(next)
                && machine.work() < limit
            {
                let step = |shape: ShapeId, &in_car: &bool| {
                    let (car, cdr) = shapes.parts(shape);
                    if in_car { car } else { cdr }
                };
                let shape = path.iter().fold(shapes.roots[variable], step);
                let is_list = shapes.is_listlike(shape) || path.last() == Some(&false);
                let mut plainer = made.clone().unwrap_or_default();
                plainer.retain(|&it| machine.weight(&[it]) < machine.weight(&[part]));
                plainer.extend(simpler(machine, part, is_list));
                let shrunk = plainer.into_iter().any(|new| {
                    let mut alone = row.to_vec();
                    alone[variable] = replace_at(machine, row[variable], &path, new);
                    // Values that must be equal can only shrink together.
                    let together: Vec<Val> =
                        row.iter().map(|&val| machine.replace(val, part, new)).collect();
                    let differs = together != alone;
                    accept(machine, row, alone) || differs && accept(machine, row, together)
                });
                progress |= shrunk;
                next += usize::from(!shrunk);
            }
        }
        for variable in 0..row.len() {
            if progress || machine.work() >= limit {
                break;
            }
            let (elements, end) = machine.elements(row[variable]);
            progress = reordered(&elements).any(|shorter| {
                let mut changed = row.to_vec();
                changed[variable] = machine.list(&shorter, end);
                accept(machine, row, changed)
            });
        }
    }
}

impl Machine {
    /// Those of a list, and the atom at its end.
    pub fn elements(&self, mut list: Val) -> (Vec<Val>, Val) {
        let mut elements = Vec::new();
        while let Some((element, rest)) = self.uncons(list) {
            elements.push(element);
            list = rest;
        }
        (elements, list)
    }
}

/// Shorter lists for a run of steps, none of which can go by itself: those without a stretch of
/// them, and then any of the same elements, the shortest first.
fn reordered(elements: &[Val]) -> impl Iterator<Item = Vec<Val>> {
    let length = Some(elements.len()).filter(|it| RUN_LENGTHS.contains(it)).unwrap_or(0);
    let stretches = (2..length).rev().flat_map(move |cut| {
        (0..=length - cut).map(move |at| [&elements[..at], &elements[at + cut..]].concat())
    });
    let letters = distinct(elements[..length].iter().copied());
    let word = move |mut number: usize| {
        let mut word = Vec::new();
        while number > 0 && word.len() < length {
            word.push(letters[(number - 1) % letters.len()]);
            number = (number - 1) / letters.len();
        }
        Some(word).filter(|word| word.len() < length)
    };
    stretches.chain((1..MOST_WORDS).map_while(word))
}

fn parts(machine: &mut Machine, val: Val) -> Vec<(Path, Val)> {
    let mut parts = vec![(Path::new(), val)];
    for next in 0..MAX_PARTS {
        let Some((path, part)) = parts.get(next).cloned() else { break };
        if let Some((car, cdr)) = machine.uncons(part) {
            parts.extend(
                [(true, car), (false, cdr)].map(|(step, it)| ([&path[..], &[step]].concat(), it)),
            );
        }
    }
    machine.charge(parts.len() as u64);
    parts
}

/// Values to try in place of this one. Each is smaller, so shrinking ends. Nothing turns a list
/// into a dotted one or a natural into something else: that would blame the wrong thing.
fn simpler(machine: &mut Machine, val: Val, is_list: bool) -> Vec<Val> {
    let naturals = [0, 1, 2].map(Val::int);
    if let Some((car, cdr)) = machine.uncons(val) {
        let mut inner = vec![car];
        let mut rest = cdr;
        while let Some((element, next)) = machine.uncons(rest).filter(|_| inner.len() < 8) {
            inner.push(element);
            rest = next;
        }
        let is_dotted = !rest.is_cons() && rest != Val::NIL;
        inner.retain(|element| element.is_cons() || !is_list || is_dotted);
        let empty = if is_list { Val::NIL } else { Val::ZERO };
        return [vec![empty], shortcuts(machine, val), vec![cdr], inner].concat();
    }
    if let Some(text) = machine.export_string(val) {
        let cuts = fractions(text.len()).flat_map(|cut| [&text[cut..], &text[..text.len() - cut]]);
        let shorter: Vec<Val> = cuts.map(|part| machine.import(&Value::string(part))).collect();
        return [&naturals[..], &shorter].concat();
    }
    match val.as_int() {
        Some(integer) => {
            let steps = fractions(integer.unsigned_abs() as usize);
            let closer = steps.map(|step| integer - integer.signum() * step as i64);
            let closer = [0, 1, -1, 2, integer / 2].into_iter().chain(closer);
            let is_simpler = |&it: &i64| it.abs() < integer.abs() && (it >= 0 || integer < 0);
            let positive = (integer < 0).then_some(-integer);
            closer.filter(is_simpler).chain(positive).map(Val::int).collect()
        }
        None if val == Val::NIL && is_list => Vec::new(),
        None if val.is(Kinds::INTEGER) => {
            let bits = machine.compute(sym!("INTEGER-LENGTH"), &[val]).as_int().unwrap_or(0);
            let closer =
                [1].into_iter().chain((3..bits).step_by(3)).chain([bits - 1]).map(|shift| {
                    let step = machine.compute(sym!("ASH"), &[val, Val::int(-shift)]);
                    let back = machine.compute(sym!("UNARY--"), &[step]);
                    machine.add(val, back)
                });
            naturals.into_iter().chain([Val::int(-1)]).chain(closer).collect()
        }
        None if val.is(Kinds::NUMBER) => {
            let half = machine.fraction(1, 2);
            naturals.into_iter().chain([Val::int(-1), half]).filter(|&it| it != val).collect()
        }
        None if is_list => [Val::NIL].into_iter().chain(naturals).collect(),
        None => naturals.into(),
    }
}

/// Half of a size, an eighth, a sixty-fourth and so on, down to 1.
fn fractions(size: usize) -> impl Iterator<Item = usize> {
    let smaller = std::iter::successors(Some(size / 8), |step| Some(step / 8));
    [size / 2]
        .into_iter()
        .chain(smaller)
        .take_while(|&step| step > 1)
        .chain((size > 0).then_some(1))
}

/// A long list with many elements gone, or with zeros for all.
fn shortcuts(machine: &mut Machine, list: Val) -> Vec<Val> {
    let tails: Vec<Val> =
        std::iter::successors(Some(list), |&tail| Some(machine.uncons(tail)?.1)).collect();
    let length = tails.len() - 1;
    if length <= LONG {
        return Vec::new();
    }
    machine.charge(length as u64);
    let zeros = machine.list(&vec![Val::ZERO; length], tails[length]);
    fractions(length).map(|cut| tails[cut]).chain((zeros != list).then_some(zeros)).collect()
}

fn replace_at(machine: &mut Machine, val: Val, path: &[bool], new: Val) -> Val {
    let (Some((&in_car, path)), Some((mut car, mut cdr))) =
        (path.split_first(), machine.uncons(val))
    else {
        return new;
    };
    let part = if in_car { &mut car } else { &mut cdr };
    *part = replace_at(machine, *part, path, new);
    machine.cons(car, cdr)
}
