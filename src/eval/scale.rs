//! A statement with small constants for those that no list of a test can be as long as.

use std::sync::Arc;

use super::{Kinds, Machine, Val};
use crate::syntax::{Lambda, Term};
use crate::theory::{Function, Origin, Statement, Theory};
use crate::tuning::cases::boundary::{LENGTHS, SCALED_GAP, SCALED_LENGTH};

/// Each vast integer with the one that stands for it. Their order is kept, and so are small gaps.
pub struct Scale(Vec<(Val, i64)>);

impl Scale {
    /// `None` if none of the numbers is vast.
    pub fn of(machine: &mut Machine, numbers: &[Val]) -> Option<Scale> {
        let longest = Val::int(*LENGTHS.end());
        let mut vast = numbers.to_vec();
        vast.retain(|&val| val.is(Kinds::INTEGER) && machine.less(longest, val));
        vast.sort_by(|&a, &b| machine.less(b, a).cmp(&machine.less(a, b)));
        let mut pairs = vec![(*vast.first()?, SCALED_LENGTH)];
        for &val in &vast[1..] {
            let (last, small) = pairs[pairs.len() - 1];
            let gap = (1..SCALED_GAP).find(|&gap| machine.add(last, Val::int(gap)) == val);
            pairs.push((val, small + gap.unwrap_or(SCALED_GAP)));
        }
        Some(Scale(pairs))
    }

    /// The statement, and the machine's theory with the definitions beneath it scaled too.
    pub fn apply(&self, machine: &mut Machine, statement: &Statement) -> (Statement, Theory) {
        let original = Arc::clone(machine.theory());
        let is_scaled = |function: &Function| function.origin != Origin::BuiltIn;
        let mut theory = Theory::clone(&original);
        for (name, _) in original.reach(statement.functions(), is_scaled) {
            if let Some(function) = original.function(name).filter(|it| is_scaled(it)) {
                let body = function.body.as_ref().map(|body| self.term(machine, body));
                theory.add_function(Function { body, ..function.clone() });
            }
        }
        (statement.map(|term| self.term(machine, term)), theory)
    }

    fn term(&self, machine: &mut Machine, term: &Term) -> Term {
        let value = machine.ground_value(term);
        if let Some(&(_, small)) = self.0.iter().find(|(vast, _)| Some(*vast) == value) {
            return Term::int(small);
        }
        match term.map_args(|arg| self.term(machine, arg)) {
            Term::Let(lambda, args) => {
                let body = self.term(machine, &lambda.body);
                Term::Let(Lambda { formals: lambda.formals.clone(), body }.into(), args)
            }
            other => other,
        }
    }
}
