//! What ACL2's rewriter did in one attempt. `account.lisp` is the other side.

use crate::advice::Cause;
use crate::syntax::{Bindings, Symbol, Term};
use crate::tuning::search::GLUTTON_SHARE;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Account {
    /// Those of the last checkpoint come first.
    pub stops: Vec<Stop>,
    /// The call that suggested the first induction, and then its rivals.
    pub inductions: Vec<Term>,
    /// Each hypothesis that was forced and then not proved, with its rule.
    pub forced: Vec<(Symbol, Term)>,
    /// The rules that took most steps, not counting those of the rules that they led to.
    pub costliest: Vec<(Symbol, usize)>,
    pub steps: usize,
    pub cut_short: bool,
    /// Whether the rule that was asked about applied anywhere.
    pub applied: bool,
}

/// A rule that matched a term, and did not apply.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stop {
    pub rule: Symbol,
    pub is_definition: bool,
    pub term: Term,
    pub bindings: Bindings,
    pub cause: Cause<Term>,
    /// How many the rule has.
    pub hypotheses: usize,
    /// Of the checkpoint that has the term; `None` if none has.
    pub under_induction: Option<bool>,
}

impl Stop {
    /// How much of the term the rule's left side spells out.
    pub fn particularity(&self) -> usize {
        let bound = self.bindings.iter().filter(|it| self.term.contains(&it.1));
        self.term.size().saturating_sub(bound.map(|it| it.1.size()).sum())
    }
}

impl Account {
    /// The rules that each took a large share of the steps.
    pub fn gluttons(&self) -> impl Iterator<Item = Symbol> {
        let is_large = |it: &&(Symbol, usize)| it.1 as f32 >= GLUTTON_SHARE * self.steps as f32;
        self.costliest.iter().filter(is_large).map(|it| it.0)
    }
}
