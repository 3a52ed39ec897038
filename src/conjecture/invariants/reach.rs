//! The states that a loop goes through.

use rustc_hash::FxHashSet;

use super::runs::Loop;
use crate::conjecture::Tests;
use crate::eval::{Cases, Code, Machine, Typing, Val};
use crate::syntax::{Symbol, Term, distinct};
use crate::theory::Statement;
use crate::tuning::engines::invariants as tuning;

/// A loop's steps, compiled for rows of its variables.
pub struct Stepper(Vec<(Code, Vec<Code>)>);

impl Stepper {
    pub fn new(machine: &mut Machine, run: &Loop) -> Stepper {
        let vars = run.vars();
        let steps = run.steps.iter().map(|(conditions, next)| {
            let args =
                vars.iter().map(|&it| machine.compile(&Term::Var(it).substitute(next), &vars));
            let args = args.collect();
            (machine.compile(&Term::conjoin(conditions), &vars), args)
        });
        Stepper(steps.collect())
    }

    /// `None` if the loop ends there, or the step cannot be evaluated.
    pub fn next(&self, machine: &mut Machine, row: &[Val]) -> Option<Vec<Val>> {
        let (_, args) = self.0.iter().find(|it| machine.holds(&it.0, row) == Some(true))?;
        args.iter().map(|arg| Some(machine.evaluate(arg, row)).filter(|it| it.is_known())).collect()
    }
}

pub struct Reached {
    /// The values of the loop's variables at each turn.
    pub states: Cases,
    /// Values of its inputs that make different steps.
    pub inputs: Vec<Vec<Val>>,
    /// Whether none of those leads to a further state.
    pub is_closed: bool,
}

/// The places of some variables among all.
pub fn places(all: &[Symbol], some: &[Symbol]) -> Vec<usize> {
    some.iter().filter_map(|var| all.iter().position(|it| it == var)).collect()
}

/// The row with these values at these places.
pub fn with_values(row: &[Val], places: &[usize], values: &[Val]) -> Vec<Val> {
    let mut row = row.to_vec();
    places.iter().zip(values).for_each(|(&place, &value)| row[place] = value);
    row
}

impl Reached {
    /// By the runs that the goal is about. Random inputs are short, so where any input may follow
    /// any other, each state is also given each, the nearest states first.
    pub fn by(tests: &mut Tests, run: &Loop, goal: &Statement) -> Reached {
        let (cases, vars) = (tests.cases(goal, Typing::Natural, tuning::RUNS), run.vars());
        let columns = Vec::from_iter(run.start.iter().map(|(_, term)| tests.values(term, &cases)));
        let firsts =
            (0..cases.rows.len()).map(|row| Vec::from_iter(columns.iter().map(|it| it[row])));
        let firsts = Vec::from_iter(firsts.filter(|it| !it.contains(&Val::UNKNOWN)));
        let machine = tests.machine();
        let (stepper, free) = (Stepper::new(machine, run), places(&vars, &run.inputs));
        let mut rows = Vec::new();
        for first in &firsts {
            let turns =
                std::iter::successors(Some(first.clone()), |row| stepper.next(machine, row));
            rows.extend(turns.take(tuning::LONGEST_RUN));
        }

        let going = Vec::from_iter(rows.iter().filter(|row| stepper.next(machine, row).is_some()));
        let inputs = going.iter().map(|row| Vec::from_iter(free.iter().map(|&place| row[place])));
        let first_part = |value: &Val| machine.uncons(*value).map_or(*value, |it| it.0);
        let mut kinds = FxHashSet::default();
        let inputs = inputs.filter(|it| kinds.insert(Vec::from_iter(it.iter().map(first_part))));
        let inputs = Vec::from_iter(inputs.take(tuning::MOST_INPUTS).filter(|it| !it.is_empty()));
        let Some(any) = inputs.first() else {
            return Reached {
                states: Cases { vars, rows: distinct(rows) },
                inputs,
                is_closed: false,
            };
        };

        let mut queue =
            distinct(firsts.iter().chain(&rows).map(|row| with_values(row, &free, any)));
        let (mut seen, mut next) = (FxHashSet::from_iter(queue.clone()), 0);
        while let Some(row) = queue.get(next).cloned().filter(|_| queue.len() < tuning::MOST_STATES)
        {
            let later =
                inputs.iter().filter_map(|it| stepper.next(machine, &with_values(&row, &free, it)));
            let later = later.map(|row| with_values(&row, &free, any));
            queue.extend(later.filter(|row| seen.insert(row.clone())));
            next += 1;
        }
        let is_closed = next == queue.len();
        let rows = distinct(rows.into_iter().chain(queue));
        Reached { states: Cases { vars, rows }, inputs, is_closed }
    }
}
