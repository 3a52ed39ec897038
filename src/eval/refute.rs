//! The search for a counter-example to show to the user.
//!
//! Rounds of random cases, of mutants of cases that met the hypotheses, of the solver aimed at the
//! negated conclusion, of long cases and of cases at the statement's constants take turns, each
//! round with more work and larger values.

use std::sync::Arc;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::backtrack::Backtracking;
use super::boundary::{Boundaries, Subject};
use super::shape::{Sampler, Shapes, Style};
use super::shrink::shrink;
use super::solve::{Conditions, SolverLimits, solve};
use super::supply::{Knowledge, Premise, Typing};
use super::undecided::Undecided;
use super::{Code, Machine, Val};
use crate::syntax::{Symbol, Term, Value};
use crate::theory::{Statement, Theory};
use crate::tuning::cases::refute::{
    FIRST_ROUND_WORK, KEPT_CASES, LONGEST, MAX_BYTES, MAX_ROUND_WORK,
};
use crate::tuning::cases::{backtrack, boundary};

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Random(Typing),
    /// Natural values that are far larger than usual, for what overflows a bound.
    Long,
    Directed,
    Backtracking,
    Boundary,
}

const METHODS: [Method; 7] = [
    Method::Random(Typing::Natural),
    Method::Random(Typing::Natural),
    Method::Random(Typing::Any),
    Method::Directed,
    Method::Boundary,
    Method::Long,
    Method::Backtracking,
];

pub struct Refuter {
    statement: Statement,
    context: Vec<Term>,
    machine: Machine,
    rng: SmallRng,
    knowledge: Knowledge,
    shapes: Shapes,
    premise: Premise,
    /// The hypotheses and the negated conclusion, for the machine and for the solver.
    fails: Code,
    goal: Conditions,
    /// Some cases that met the hypotheses.
    kept: Vec<Vec<Val>>,
    /// Made in its first turn, if it applies.
    backtracking: Option<Backtracking>,
    boundaries: Boundaries,
    undecided: Undecided,
    turn: usize,
    /// The machine's work at which this turn ends.
    turn_end: u64,
}

/// What is true of a counter-example.
pub fn failure_conditions(statement: &Statement) -> Vec<Term> {
    [&statement.hyps[..], &[statement.conclusion.negated()]].concat()
}

impl Refuter {
    /// The constants of the `context` count as the statement's own.
    pub fn new(theory: Arc<Theory>, statement: &Statement, context: &[Term], seed: u64) -> Refuter {
        let (mut machine, mut knowledge) = (Machine::without_models(theory), Knowledge::default());
        let vars = statement.vars();
        let conditions = failure_conditions(statement);
        let constants = knowledge.constants.beneath(&mut machine, statement.terms().chain(context));
        Refuter {
            statement: statement.clone(),
            context: context.to_vec(),
            rng: SmallRng::seed_from_u64(seed),
            shapes: knowledge.inference.shapes(&mut machine, statement, &vars),
            premise: Premise::new(&mut machine, &statement.hyps),
            fails: machine.compile(&Term::conjoin(&conditions), &vars),
            goal: knowledge.lowerer.goal(&mut machine, &conditions, &vars),
            kept: Vec::new(),
            backtracking: None,
            boundaries: Boundaries::new(constants, seed),
            undecided: Undecided::default(),
            turn: 0,
            turn_end: machine.work() + FIRST_ROUND_WORK,
            machine,
            knowledge,
        }
    }

    pub fn is_for(&self, statement: &Statement) -> bool {
        self.statement == *statement
    }

    fn round(&self) -> usize {
        self.turn / METHODS.len()
    }

    fn round_work(&self) -> u64 {
        MAX_ROUND_WORK.min(FIRST_ROUND_WORK << (self.round() / 2).min(16))
    }

    /// A counter-example, if `work` is enough to find one, and the work that was spent.
    pub fn search(&mut self, work: u64) -> (Option<Vec<(Symbol, Value)>>, u64) {
        let mut spent = 0;
        loop {
            if self.machine.work() >= self.turn_end {
                self.next_turn();
            }
            let (method, before) = (METHODS[self.turn % METHODS.len()], self.machine.work());
            self.machine.set_fuel((self.round_work() / 2) as u32);
            if let Some((row, Some(true))) = self.judged_attempt(method) {
                return (self.shrunk(row), spent + self.machine.work() - before);
            }
            spent += self.machine.work() - before;
            if spent >= work {
                return (None, spent);
            }
        }
    }

    /// The same, by enough cases at every boundary.
    pub fn sweep(&mut self) -> (Option<Vec<(Symbol, Value)>>, u64) {
        let before = self.machine.work();
        let subject = Subject {
            shapes: &self.shapes,
            premise: self.premise.code(),
            fails: &self.fails,
            rows: &self.kept,
        };
        let found = self.boundaries.sweep(&mut self.machine, &subject, boundary::HARDEST_WORK);
        (found.and_then(|row| self.shrunk(row)), self.machine.work() - before)
    }

    pub fn take_undecided(&mut self) -> Vec<Vec<Value>> {
        self.undecided.take(&self.machine)
    }

    fn shrunk(&mut self, mut row: Vec<Val>) -> Option<Vec<(Symbol, Value)>> {
        // A value of a data type stays one.
        let vars = self.statement.vars();
        let mut conditions = failure_conditions(&self.statement);
        for (&var, &shape) in vars.iter().zip(&self.shapes.roots) {
            let typed = self.shapes.sort(shape).map(|it| Term::app(it, [Term::Var(var)]));
            conditions.extend(typed.filter(|it| {
                let code = self.machine.compile(it, &vars);
                self.machine.holds(&code, &row) == Some(true)
            }));
        }
        let fails = self.machine.compile(&Term::conjoin(&conditions), &vars);
        shrink(&mut self.machine, &self.shapes, &fails, &mut row);
        let values = row.into_iter().map(|val| self.machine.export(val));
        let named = self.statement.vars().into_iter().zip(values);
        named.map(|(var, value)| Some((var, value?))).collect()
    }

    fn next_turn(&mut self) {
        if self.machine.bytes() > MAX_BYTES {
            let theory = Arc::clone(self.machine.theory());
            let fresh = Refuter::new(theory, &self.statement, &self.context, self.rng.random());
            *self = Refuter { turn: self.turn, ..fresh };
        }
        self.turn += 1;
        let work = match METHODS[self.turn % METHODS.len()] {
            Method::Long => self.round_work() / 3,
            Method::Backtracking if self.can_backtrack() => self.round_work() * backtrack::TURNS,
            Method::Backtracking => return self.next_turn(),
            Method::Boundary if self.boundaries.is_empty() => return self.next_turn(),
            Method::Boundary => self.round_work() * boundary::TURNS,
            _ => self.round_work(),
        };
        self.turn_end = self.machine.work() + work;
    }

    fn can_backtrack(&mut self) -> bool {
        if self.backtracking.is_none() && self.round() == 0 {
            let style = Style { size: 4, range: 8, sharing: 0 };
            let mut rng = self.rng.clone();
            let row = Sampler::new(&mut self.machine, &mut rng, &self.shapes, style).row(&[]);
            let conditions = failure_conditions(&self.statement);
            self.backtracking =
                Backtracking::new(&mut self.machine, &conditions, &self.shapes, row);
        }
        self.backtracking.as_ref().is_some_and(|it| !it.is_exhausted())
    }

    /// A case, and whether it is a counter-example.
    fn judged_attempt(&mut self, method: Method) -> Option<(Vec<Val>, Option<bool>)> {
        let (row, fails) = if method == Method::Boundary {
            let subject = Subject {
                shapes: &self.shapes,
                premise: self.premise.code(),
                fails: &self.fails,
                rows: &self.kept,
            };
            self.boundaries.next(&mut self.machine, &subject)?
        } else {
            let row = self.attempt(method)?;
            let fails = self.machine.holds(&self.fails, &row);
            (row, fails)
        };
        self.undecided.note(&self.machine, &row, matches!(method, Method::Random(_)));
        Some((row, fails))
    }

    /// A case that may be a counter-example.
    fn attempt(&mut self, method: Method) -> Option<Vec<Val>> {
        let (round, steps) = (self.round(), self.round_work());
        // Small cases stay common, however large the largest become.
        let mut scaled = |most: usize| (most as f64).powf(self.rng.random()).round() as usize;
        let size = scaled((4 + 2 * round).min(if method == Method::Directed { 100 } else { 24 }));
        let style =
            Style { size, range: 1 + scaled((8 + 4 * round).min(100)), sharing: scaled(90) as u32 };
        self.machine.charge(10);
        if method == Method::Backtracking {
            return self.backtracking.as_mut()?.advance(
                &mut self.machine,
                &mut self.knowledge.lowerer,
                &self.goal,
            );
        }
        if method == Method::Long {
            let style = Style::long(&mut self.rng, &self.shapes, (64 << round.min(4)).min(LONGEST));
            return Some(
                Sampler::new(&mut self.machine, &mut self.rng, &self.shapes, style).row(&[]),
            );
        }
        let mut sampler = Sampler::new(&mut self.machine, &mut self.rng, &self.shapes, style);
        let earlier = self.kept.get(sampler.below(self.kept.len())).filter(|_| sampler.percent(50));
        let mut row = earlier.cloned().unwrap_or_else(|| sampler.row(&[]));
        if earlier.is_some() {
            (0..=sampler.below(3)).for_each(|_| sampler.mutate(&mut row));
        }
        let Method::Random(typing) = method else {
            let effort = SolverLimits { runs: 1 << sampler.below((4 + round).min(14)), steps };
            return solve(&mut self.knowledge.lowerer, &self.goal, &mut sampler, &mut row, effort)
                .then_some(row);
        };
        if typing == Typing::Any {
            (0..=sampler.below(row.len() + 1)).for_each(|_| sampler.perturb(&mut row));
        }
        let is_met = self.premise.is_met(sampler.machine, &row);
        if sampler.machine.obstacle().is_some() {
            self.undecided.note(sampler.machine, &row, true);
        }
        let is_met = is_met
            || earlier.is_none()
                && self.premise.repair(&mut self.knowledge, &mut sampler, &mut row);
        if is_met && typing == Typing::Natural {
            let place = sampler.below(KEPT_CASES);
            match self.kept.get_mut(place) {
                Some(old) => old.clone_from(&row),
                None => self.kept.push(row.clone()),
            }
        }
        is_met.then_some(row)
    }
}
