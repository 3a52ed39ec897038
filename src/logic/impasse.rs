//! What the engines are asked about.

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
    /// Whether a trial of the goal takes less time than waiting for more candidates would.
    pub is_quick: bool,
    /// Whether the lemma assumed last did not fire, so that the only question is why.
    pub idle_rule: bool,
    /// Whether a checkpoint had a `hide`, which the foci leave out.
    pub hides: bool,
}

/// A true statement that ACL2 could not get past.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Focus {
    pub statement: Statement,
    /// Whether it comes before any induction, so that its variables are the goal's.
    pub top_level: bool,
}
