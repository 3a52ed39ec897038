//! What a search needs to know of anything that ACL2 could not prove.

use std::sync::Arc;

use super::hints::HintChanges;
use crate::acl2::CallError;
use crate::acl2::protocol::Request;
use crate::advice::{Addition, Amendment, Refutation, Repair};
use crate::logic::{Hint, tidy};
use crate::syntax::{Package, Symbol, Term, Value};
use crate::theory::{Statement, Theory};
use crate::tuning::search::LARGEST_GOAL;

/// Its methods must give the same answers every time: they count work, and read no clock.
pub trait Obligation: Send + Sync {
    /// Called first, to ask ACL2 for what the failure does not tell.
    fn complete(&mut self, _acl2: &dyn Oracle) {}

    /// Events that trials and the theory need in the world, such as a definition whose guards are
    /// still to be verified. A repair is replayed without them.
    fn prelude(&self) -> Vec<Value> {
        Vec::new()
    }

    /// The functions whose definitions a search needs.
    fn roots(&self) -> Vec<Symbol>;

    /// The user's own hints for this proof, as written.
    fn hints(&self) -> Value;

    /// The ways of putting it to ACL2. Proving any one of them settles it.
    fn approaches(&self, context: &Context) -> Vec<Approach>;

    /// The one event that attempts the proof, after the prelude. `None` if the changes do not go
    /// with the user's hints.
    fn trial(&self, approach: &Approach, hints: &HintChanges) -> Option<Value>;

    /// Ways of writing the proof down with these lemmas, best first. The first that replays is shown.
    fn repairs(
        &self,
        approach: &Approach,
        hints: &HintChanges,
        additions: Vec<Addition>,
    ) -> Vec<Repair>;

    /// What ACL2 must admit before the repair is shown.
    fn replayed(&self, repair: &Repair) -> Vec<Value> {
        repair.events()
    }

    fn refuter(&self, theory: &Arc<Theory>) -> Falsifier;

    /// What the counter-example shows, if ACL2's evaluator bears it out; with no correction yet.
    fn refutation(&self, context: &Context, found: &Counterexample) -> Option<Refutation>;

    /// What was perhaps meant, best first. Each excludes the counter-example, and has passed our
    /// hardest test and ACL2's evaluator.
    fn corrections(&self, context: &Context, found: &Counterexample) -> Vec<Changed>;

    /// The same, for a search that ended with neither a proof nor a counter-example.
    fn weakenings(&self, _context: &Context) -> Vec<Changed> {
        Vec::new()
    }
}

pub type Counterexample = Vec<(Symbol, Value)>;

/// Looks for a counter-example with this many calls of the evaluator. Each call goes on from the last.
pub type Falsifier = Box<dyn FnMut(&dyn Oracle, u64) -> Option<Counterexample>>;

/// One conjecture that would settle an obligation: a theorem's statement, or that a measure falls.
#[derive(Clone, Debug)]
pub struct Approach {
    pub goal: Term,
    pub cost: f32,
    /// What it changes in the user's event, such as the measure.
    pub amendments: Vec<Amendment>,
    /// What its first trial should have, such as the book of its ordering.
    pub hints: Vec<Hint>,
    /// Whether the failure was an attempt at just this, so that its checkpoints apply.
    pub is_the_users: bool,
}

/// An obligation that says less than the user's. Its repairs list the change among their amendments.
pub struct Changed {
    /// The condition that it gains, untranslated.
    pub hypothesis: Value,
    pub event: Value,
    pub obligation: Box<dyn Obligation>,
}

/// The world of a failure, with the obligation's prelude.
pub struct Context<'a> {
    pub theory: &'a Arc<Theory>,
    pub package: &'a Package,
    pub acl2: &'a dyn Oracle,
    /// What a measure must not call, since it is local.
    pub locals: &'a [Symbol],
}

/// What can be asked of ACL2 there.
pub trait Oracle {
    /// The answer to a request's call.
    fn answer(&self, call: Value) -> Result<Value, CallError>;

    /// The term's value on each row, where ACL2 can compute it.
    fn evaluate(&self, term: &Term, vars: &[Symbol], rows: &[Vec<Value>]) -> Vec<Option<Value>>;

    /// The term with the user's macros; `is_test` allows forms that keep only its truth.
    fn untranslate(&self, term: &Term, is_test: bool) -> Value;
}

impl dyn Oracle + '_ {
    pub fn ask<R: Request>(&self, request: &R) -> Result<R::Reply, CallError> {
        request.reply(&self.answer(request.to_call())?)
    }
}

/// A goal as the engines and the tests want it.
pub fn statement_of(goal: &Term) -> Statement {
    tidy(&Statement::from_formula(&goal.flattened(LARGEST_GOAL).unwrap_or(goal.clone())))
}
