//! What the engines are asked about.

use std::sync::Arc;

use super::account::Account;
use crate::syntax::{Symbol, Term, distinct};
use crate::theory::Statement;

/// A failed attempt at a goal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Impasse {
    pub goal: Statement,
    /// The checkpoints, most telling first, and the goal itself.
    pub foci: Vec<Focus>,
    /// The lemmas that the attempt had as rules, besides the world's.
    pub assumed: Vec<Statement>,
    /// Whether the goal is what the user's event needs, with its own hints, and not one of our lemmas.
    pub is_theorem: bool,
    /// Whether it is the first attempt at the goal to end in checkpoints.
    pub is_first: bool,
    /// Whether a trial of the goal takes less time than waiting for more candidates would.
    pub is_quick: bool,
    pub occasion: Occasion,
    /// The names that the attempt's plan enabled, and those that it disabled.
    pub theory_shift: [Vec<Symbol>; 2],
    /// The checkpoints' names, as a hint would have them.
    pub subgoals: Vec<String>,
    /// Whether a checkpoint had a `hide`, which the foci leave out.
    pub hides: bool,
}

/// Why the engines are asked. After the first time, only those answer that it is news to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Occasion {
    Checkpoints,
    /// The lemma assumed last did not fire, and the only question is why.
    IdleRule,
    /// The attempt was run again, with the rewriter watched.
    Account(Arc<Account>),
    /// They now see more of the world: this many times as much.
    Wider(usize),
}

impl Impasse {
    /// The factor on each engine's limits.
    pub fn width(&self) -> usize {
        if let Occasion::Wider(width) = self.occasion { width } else { 1 }
    }

    /// The distinct terms at and below the first so many foci.
    pub fn terms(&self, foci: usize) -> Vec<&Term> {
        let statements = self.foci.iter().take(foci).map(|focus| &focus.statement);
        distinct(statements.flat_map(Statement::terms).flat_map(Term::subterms))
    }

    /// The goal, the foci and the assumed lemmas.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> + Clone {
        [&self.goal]
            .into_iter()
            .chain(self.foci.iter().map(|it| &it.statement))
            .chain(&self.assumed)
    }

    pub fn account(&self) -> Option<&Account> {
        if let Occasion::Account(account) = &self.occasion { Some(account) } else { None }
    }

    /// Whether the attempt had this name enabled, if the world has it as `in_world` says.
    pub fn has_enabled(&self, name: Symbol, in_world: bool) -> bool {
        let [enabled, disabled] = &self.theory_shift;
        enabled.contains(&name) || in_world && !disabled.contains(&name)
    }
}

/// A true statement that ACL2 could not get past.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Focus {
    pub statement: Statement,
    /// Whether it comes before any induction, so that its variables are the goal's.
    pub top_level: bool,
}
