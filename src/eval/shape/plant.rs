//! Putting a constant of the statement into a case, as a value or as a length.

use rand::seq::IndexedRandom;

use super::grammar::{ShapeForm, ShapeId};
use super::sample::{Items, Sampler};
use crate::eval::constants::{Constants, is_ordinary};
use crate::eval::{Kinds, Val};
use crate::syntax::{Value, sym};

/// A constant to aim at.
#[derive(Clone, Copy)]
pub struct Mark {
    pub value: Val,
    /// How long to make lists, strings and trees, if that is wanted.
    pub length: Option<usize>,
    /// Whether each element of a long list is to have the value.
    pub fills: bool,
}

/// How far into a recursive value its own shape is looked for.
const LONGEST_CONTEXT: usize = 6;
/// How far into a value a constant is put. A list of lists of its own shape gains elements on the
/// way, and so may have no bottom.
const DEEPEST: usize = 16;

impl Sampler<'_> {
    /// Brings one or more variables to the mark: an index and its list may both have to be there.
    pub fn plant(&mut self, row: &mut [Val], mark: Mark, constants: &Constants) {
        let (chosen, share) = (self.below(row.len()), [0, 0, 50, 100][self.below(4)]);
        self.memory.clear();
        self.machine.charge(10);
        for (place, (val, &shape)) in row.iter_mut().zip(&self.shapes.roots).enumerate() {
            if place == chosen || self.percent(share) {
                *val = self.planted(shape, *val, mark, constants, 0);
            } else if self.percent(25) {
                *val = self.with_any_constant(shape, *val, constants);
            }
        }
    }

    /// Gives some of the variables that are atoms any of the constants.
    pub fn plant_atoms(&mut self, row: &mut [Val], constants: &Constants) {
        for (val, &shape) in row.iter_mut().zip(&self.shapes.roots) {
            if !val.is_cons() && self.percent(70) {
                *val = self.with_any_constant(shape, *val, constants);
            }
        }
    }

    fn with_any_constant(&mut self, shape: ShapeId, val: Val, constants: &Constants) -> Val {
        let place = self.below(constants.all().count());
        match constants.all().nth(place) {
            Some(value) => {
                self.planted(shape, val, Mark { value, length: None, fills: false }, constants, 0)
            }
            None => val,
        }
    }

    fn planted(
        &mut self,
        shape: ShapeId,
        val: Val,
        mark: Mark,
        constants: &Constants,
        depth: usize,
    ) -> Val {
        if depth == DEEPEST {
            return self.near(val, mark.value, constants);
        }
        let (form, (first, rest)) = (self.shapes.nodes[shape].form, self.shapes.parts(shape));
        if let Some(length) = mark.length.filter(|_| self.percent(85)) {
            match (form, self.machine.export_string(val)) {
                (_, Some(text)) => return self.long_string(&text, length),
                // `length` and `subseq` take both.
                (ShapeForm::List, _) if self.percent(12) => return self.long_string(&[], length),
                (ShapeForm::List, _) if mark.fills => {
                    let (model, mark) = (self.value(first, 2), Mark { length: None, ..mark });
                    let element = self.planted(first, model, mark, constants, depth + 1);
                    self.machine.charge(2 * length as u64);
                    return self.machine.list(&vec![element; length], Val::NIL);
                }
                (ShapeForm::List, _) => return self.long_list(shape, val, length, constants),
                (ShapeForm::Tree | ShapeForm::Recursive, _) => return self.nest(shape, length),
                _ => {}
            }
        }
        if !self.percent(if mark.value.is_cons() { 50 } else { 90 }) {
            return self.near(val, mark.value, constants);
        }
        if form == ShapeForm::List {
            let (mut items, end) = self.elements(val);
            if items.is_empty() || self.percent(25) {
                items.push(self.value(first, 2));
            }
            let (chosen, all) = (self.below(items.len()), self.percent(25));
            for (place, item) in items.iter_mut().enumerate() {
                if place == chosen || all && mark.length.is_none() {
                    *item = self.planted(first, *item, mark, constants, depth + 1);
                }
            }
            return self.machine.list(&items, end);
        }
        match self.machine.uncons(val) {
            Some((car, cdr)) if cdr == Val::NIL || self.percent(50) => {
                let car = self.planted(first, car, mark, constants, depth + 1);
                self.machine.cons(car, cdr)
            }
            Some((car, cdr)) => {
                let cdr = self.planted(rest, cdr, mark, constants, depth + 1);
                self.machine.cons(car, cdr)
            }
            None => self.near(val, mark.value, constants),
        }
    }

    /// The constant or a value near it, of the kind that `old` is where that makes sense.
    fn near(&mut self, old: Val, constant: Val, constants: &Constants) -> Val {
        if constant.is(Kinds::NUMBER) && !is_ordinary(constant) {
            let number = self.near_number(constant, constants);
            let code = number.as_int().and_then(|code| u8::try_from(code).ok());
            return code.filter(|_| old.is(Kinds::CHAR)).map_or(number, Val::character);
        }
        let inserted = match self.machine.export_string(constant) {
            None if constant.is(Kinds::CHAR) => match self.machine.export(constant) {
                Some(Value::Char(code)) => Some([code].into()),
                _ => None,
            },
            text => text,
        };
        match self.machine.export_string(old).zip(inserted).filter(|_| self.percent(60)) {
            Some((text, inserted)) => {
                let (front, back) = text.split_at(self.below(text.len() + 1));
                self.machine.import(&Value::string([front, &inserted, back].concat()))
            }
            None => constant,
        }
    }

    /// The statement may compare the constant with a sum or a multiple of the variable.
    fn near_number(&mut self, constant: Val, constants: &Constants) -> Val {
        let other = constants.numbers.choose(self.rng).copied().filter(|_| self.percent(70));
        let other = other.unwrap_or(Val::int(2));
        let (operator, operand) = match self.below(20) {
            0 | 1 => (sym!("BINARY-*"), Val::int(-1)),
            2 => (sym!("BINARY-*"), other),
            3 => (sym!("BINARY-*"), self.machine.compute(sym!("UNARY-/"), &[other])),
            4 => (sym!("FLOOR"), other),
            5 => (sym!("BINARY-+"), other),
            6 => (sym!("BINARY-+"), self.machine.compute(sym!("UNARY--"), &[other])),
            _ => (sym!("BINARY-+"), Val::ZERO),
        };
        let centre = self.machine.compute(operator, &[constant, operand]);
        let offset = Val::int([-1, 0, 0, 0, 1, 1][self.below(6)]);
        self.machine.compute(sym!("BINARY-+"), &[centre, offset])
    }

    fn long_string(&mut self, text: &[u8], length: usize) -> Val {
        let single = [self.shapes.alphabet.choose(self.rng).copied().unwrap_or(b'a')];
        let pattern = if text.is_empty() || self.percent(50) { &single[..] } else { text };
        self.machine.charge(length as u64);
        let long: Vec<u8> = pattern.iter().copied().cycle().take(length).collect();
        self.machine.import(&Value::string(long))
    }

    /// Hypotheses ask for elements that are alike, distinct or in order, which chance never gives.
    fn long_list(&mut self, shape: ShapeId, val: Val, length: usize, constants: &Constants) -> Val {
        let (old, first) = (self.elements(val).0, self.shapes.parts(shape).0);
        let model = old.choose(self.rng).copied().unwrap_or_else(|| self.value(first, 2));
        let ending = if self.percent(30) { &old[..old.len().min(length)] } else { &[] };
        let count = length - ending.len();
        let mut items: Items = match self.below(8) {
            0 => Items::from_elem(model, count),
            1..=3 => Items::from_elem(self.with_any_constant(first, model, constants), count),
            4 if !old.is_empty() => old.iter().copied().cycle().take(count).collect(),
            4 | 5 => (0..count).map(|number| self.numbered(model, number)).collect(),
            6 => (0..count).rev().map(|number| self.numbered(model, number)).collect(),
            _ => (0..count).map(|_| self.value(first, 2)).collect(),
        };
        items.extend_from_slice(ending);
        self.machine.charge(2 * length as u64);
        self.machine.list(&items, Val::NIL)
    }

    /// The value with this number in its first atom, which is an entry's key.
    fn numbered(&mut self, val: Val, number: usize) -> Val {
        match self.machine.uncons(val) {
            Some((car, cdr)) => {
                let car = self.numbered(car, number);
                self.machine.cons(car, cdr)
            }
            None if val.is(Kinds::CHAR) => Val::character(number as u8),
            None if val.is(Kinds::STRING) => {
                self.machine.import(&Value::string(number.to_string()))
            }
            None => Val::int(number as i64),
        }
    }

    /// A value in which what surrounds a part of its own shape is repeated so many times.
    fn nest(&mut self, shape: ShapeId, times: usize) -> Val {
        let whole = self.value(shape, 2);
        let (mut context, mut at, mut inner) = (Vec::new(), shape, whole);
        while context.is_empty() || at != shape {
            let parts = self.machine.uncons(inner).filter(|_| context.len() < LONGEST_CONTEXT);
            let Some((car, cdr)) = parts else { return whole };
            let (in_car, (first, rest)) = (self.percent(50), self.shapes.parts(at));
            context.push((in_car, if in_car { cdr } else { car }));
            (at, inner) = if in_car { (first, car) } else { (rest, cdr) };
        }
        self.machine.charge((2 * times * context.len()) as u64);
        let steps = context.iter().rev().cycle().take(times * context.len());
        steps.fold(inner, |inner, &(in_car, other)| match in_car {
            true => self.machine.cons(inner, other),
            false => self.machine.cons(other, inner),
        })
    }
}

#[test]
fn planting_ends_in_a_list_of_lists_of_its_own_shape() {
    use super::grammar::{Shape, Shapes};
    use super::sample::Style;
    use rand::SeedableRng;

    let list = Shape { car: 3, cdr: 3, ..super::graph::plain(ShapeForm::List, 0) };
    let shapes = Shapes {
        nodes: vec![list; 4],
        roots: vec![3],
        landmarks: Vec::new(),
        alphabet: Vec::new(),
    };
    let mut machine = crate::eval::Machine::new(Default::default());
    let mut rng = rand::rngs::SmallRng::seed_from_u64(1);
    let mut sampler =
        Sampler::new(&mut machine, &mut rng, &shapes, Style { size: 4, range: 4, sharing: 0 });
    let mark = Mark { value: Val::int(1000), length: None, fills: false };
    let changed = (0..500).filter(|_| {
        let mut row = sampler.row(&[]);
        let before = row[0];
        sampler.plant(&mut row, mark, &Constants::default());
        row[0] != before
    });
    assert!(changed.count() > 400);
}
