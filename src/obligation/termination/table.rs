//! The value of each candidate size before and after each case of each step.

use std::cmp::Ordering;

use super::sizes::{Costed, candidates, sums};
use super::steps::{Steps, Transition};
use crate::eval::{Code, Kinds, Machine, Tester, Val};
use crate::logic::World;
use crate::syntax::{Symbol, Term};
use crate::tuning::obligations::{MEASURE_WORK, MOST_SUMMANDS, SIZE_FUEL, size};

/// An ordinal below `omega^4` is compared as a number with one digit of this many bits a term.
const DIGIT_BITS: i64 = 15;
/// Runs out of fuel after which a size is given up.
const MOST_OVERRUNS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum SizeValue {
    Known(i64),
    /// With whether the step tests and changes an argument that the size depends on.
    Unknown(bool),
}

pub struct Size {
    pub term: Term,
    pub cost: f32,
    /// Whether it is sometimes infinite, and so cannot be a component.
    pub is_ordinal: bool,
    code: Code,
    /// The places of its variables among the formals.
    columns: Vec<usize>,
    /// Whether ACL2 can evaluate it. A model of anything else says too little to reject it by.
    is_executable: bool,
    /// For each transition, the readings before and after, where this function is the one meant.
    readings: Vec<[SizeValue; 2]>,
}

pub struct SizeTable<'a> {
    pub steps: &'a Steps<'a>,
    pub tester: Tester,
    pub transitions: Vec<Transition>,
    /// For each function, cheapest first.
    pub sizes: Vec<Vec<Size>>,
}

fn magnitude(machine: &Machine, val: Val) -> Option<i64> {
    let digit = |val: Val| val.as_int().filter(|it| (0..1 << DIGIT_BITS).contains(it));
    let (mut total, mut rest, mut above) = (0, val, 4);
    while let Some((term, next)) = machine.uncons(rest) {
        let (exponent, coefficient) = machine.uncons(term)?;
        above = exponent.as_int().filter(|it| (1..above).contains(it))?;
        total += digit(coefficient).filter(|&it| it > 0)? << (DIGIT_BITS * above);
        rest = next;
    }
    Some(total + rest.as_int().filter(|&it| it >= 0)?)
}

impl Size {
    fn new(machine: &mut Machine, formals: &[Symbol], (term, cost): Costed) -> Size {
        let vars = term.vars();
        let column = |var| formals.iter().position(|formal| formal == var);
        Size {
            code: machine.compile(&term, &vars),
            columns: vars.iter().filter_map(column).collect(),
            is_executable: term.functions().into_iter().all(|name| machine.is_executable(name)),
            is_ordinal: false,
            readings: Vec::new(),
            term,
            cost,
        }
    }

    /// Reads the transitions that are new to it. `None` if it turns out to be no size.
    fn read(
        &mut self,
        machine: &mut Machine,
        steps: &Steps,
        member: usize,
        transitions: &[Transition],
    ) -> Option<()> {
        let mut overruns = 0;
        for transition in &transitions[self.readings.len()..] {
            let step = &steps.steps[transition.step];
            let moves = self.columns.iter().any(|&column| {
                let is_tested = |var| step.tests.iter().any(|test| test.contains(&Term::Var(var)));
                let changes =
                    |arg: &Term| arg.as_var().is_none() && arg.vars().into_iter().any(is_tested);
                step.callee == member && step.args.get(column).is_some_and(changes)
            });
            let mut pair = [SizeValue::Unknown(moves); 2];
            let ends = [(step.caller, &transition.before), (step.callee, &transition.after)];
            for (reading, (_, row)) in pair.iter_mut().zip(ends).filter(|(_, end)| end.0 == member)
            {
                let row: Vec<Val> = self.columns.iter().map(|&column| row[column]).collect();
                let val = machine.evaluate(&self.code, &row);
                if val.is(Kinds::INTEGER) && val.as_int().is_none() {
                    continue;
                } else if val.is_known() {
                    self.is_ordinal |= val.is_cons();
                    *reading = SizeValue::Known(magnitude(machine, val)?);
                } else if self.is_executable && !row.contains(&Val::UNKNOWN) {
                    overruns += 1;
                }
            }
            self.readings.push(pair);
            (overruns <= MOST_OVERRUNS).then_some(())?;
        }
        Some(())
    }

    /// How the callee's size after the transition compares with this one before it. What cannot
    /// be evaluated is taken to fall if it moves at all; ACL2 will know.
    pub fn change(&self, callee: &Size, transition: usize) -> Ordering {
        match (self.readings[transition][0], callee.readings[transition][1]) {
            (SizeValue::Known(before), SizeValue::Known(after)) => after.cmp(&before),
            (_, SizeValue::Unknown(false)) => Ordering::Equal,
            _ => Ordering::Less,
        }
    }
}

impl<'a> SizeTable<'a> {
    pub fn new(world: &World, steps: &'a Steps<'a>) -> SizeTable<'a> {
        let mut tester = steps.tester(&world.theory);
        let transitions = steps.sample(&mut tester);
        let mut table = SizeTable { steps, tester, transitions, sizes: Vec::new() };
        let usual = table.tester.machine.set_fuel(SIZE_FUEL);
        for (member, terms) in candidates(world, steps).into_iter().enumerate() {
            let mut sizes = table.measured(member, terms);
            let summands = sizes.iter().filter(|size| !size.is_ordinal).take(MOST_SUMMANDS);
            let mut more = sums(&summands.map(|it| (it.term.clone(), it.cost)).collect::<Vec<_>>());
            more.sort_by(|a, b| a.1.total_cmp(&b.1));
            more.splice(0..0, (steps.members.len() > 1).then_some((Term::int(0), size::FLAG)));
            let mut more = table.measured(member, more);
            more.retain(|sum| steps.members.len() > 1 || !table.is_needless(sum, &sizes));
            sizes.extend(more);
            sizes.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            table.sizes.push(sizes);
        }
        table.tester.machine.set_fuel(usual);
        table
    }

    /// Those of the terms that are sizes and that some call could make smaller.
    fn measured(&mut self, member: usize, terms: Vec<Costed>) -> Vec<Size> {
        let SizeTable { steps, transitions, tester: Tester { machine, .. }, .. } = self;
        let limit = machine.work() + MEASURE_WORK / (2 * steps.members.len() as u64);
        let entering: Vec<usize> = (0..transitions.len())
            .filter(|&it| steps.steps[transitions[it].step].callee == member)
            .collect();
        let mut sizes = Vec::new();
        for costed in terms {
            if machine.work() >= limit {
                break;
            }
            let mut size = Size::new(machine, &steps.members[member].formals, costed);
            if size.read(machine, steps, member, transitions).is_none() {
                continue;
            }
            let after: Vec<SizeValue> = entering.iter().map(|&it| size.readings[it][1]).collect();
            let unknown = after.iter().filter(|it| matches!(it, SizeValue::Unknown(_))).count();
            size.cost += size::UNTESTED * unknown as f32 / after.len().max(1) as f32;
            let is_useful = match steps.members.len() {
                1 => entering.iter().any(|&it| size.change(&size, it).is_lt()),
                _ => {
                    size.columns.is_empty()
                        || after.len() < 2
                        || after.iter().any(|it| *it != after[0])
                        || unknown > 0
                }
            };
            sizes.extend(is_useful.then_some(size));
        }
        sizes.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        sizes
    }

    /// Whether one of the summands does as well alone, in a function that calls only itself.
    fn is_needless(&self, sum: &Size, sizes: &[Size]) -> bool {
        let is_summand = |size: &&Size| {
            sum.term
                .args()
                .iter()
                .any(|it| *it == size.term || it.args().get(1) == Some(&size.term))
        };
        let mut summands = sizes.iter().filter(is_summand);
        let cases = || 0..self.transitions.len();
        summands.any(|part| cases().all(|case| part.change(part, case) <= sum.change(sum, case)))
    }

    /// Takes more cases into account.
    pub fn extend(&mut self, more: Vec<Transition>) {
        let SizeTable { steps, transitions, sizes, tester: Tester { machine, .. } } = self;
        transitions.extend(more);
        for (member, sizes) in sizes.iter_mut().enumerate() {
            sizes.retain_mut(|size| size.read(machine, steps, member, transitions).is_some());
        }
    }

    /// The caller and the callee.
    pub fn ends(&self, transition: usize) -> (usize, usize) {
        let step = &self.steps.steps[self.transitions[transition].step];
        (step.caller, step.callee)
    }
}
