//! What an engine is.

use std::sync::Arc;

use crate::advice::EngineName;
use crate::conjecture::{Effort, Testbed};
use crate::library::index::Index;
use crate::logic::{Candidate, Focus, Impasse, Lemma, World};
use crate::sources::{Neighbour, Sources};
use crate::syntax::{Symbol, Term, Value};
use crate::theory::Statement;
use crate::tuning::Switch;

/// A source of ideas. It never talks to ACL2, and it stops when its testbed's allowance is spent.
/// What it finished it should remember, so that the same job gets further the next time.
pub trait Engine {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas;
}

/// An engine's entry in the list of all.
pub struct Listing {
    /// The name by which users choose it. Several engines may share one.
    pub name: EngineName,
    /// Its own name, in traces and benchmarks.
    pub switch: Switch,
    /// Its jobs for an impasse, each with the extra cost at which to run it.
    pub jobs: fn(&Impasse) -> Vec<(Turn, f32)>,
    pub start: fn() -> Box<dyn Engine>,
    /// Whether its ideas rest on tests, and so on how constrained functions are interpreted.
    pub conjectures: bool,
}

/// A piece of an engine's work that is small enough to schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Turn {
    /// The place of one of the impasse's foci.
    pub focus: usize,
    pub effort: Effort,
}

impl Turn {
    /// One job for the whole impasse.
    pub fn whole(effort: Effort, cost: f32) -> (Turn, f32) {
        (Turn { focus: 0, effort }, cost)
    }

    pub fn each_focus(
        impasse: &Impasse,
        effort: Effort,
        cost: f32,
    ) -> impl Iterator<Item = (Turn, f32)> {
        (0..impasse.foci.len()).map(move |focus| (Turn { focus, effort }, cost))
    }
}

pub struct Request<'a> {
    pub impasse: &'a Impasse,
    pub job: Turn,
    pub precedents: &'a Precedents,
}

impl Request<'_> {
    pub fn focus(&self) -> &Focus {
        &self.impasse.foci[self.job.focus]
    }

    pub fn index(&self) -> &Index {
        &self.precedents.sources.library.index
    }

    /// The world's facts, the likeliest model for the goal first.
    pub fn facts<'w>(&self, world: &'w World) -> Vec<&'w (Symbol, Statement)> {
        self.precedents.sources.facts(&self.impasse.goal, &world.facts)
    }
}

/// The earlier work that ideas may come from.
#[derive(Clone, Default)]
pub struct Precedents {
    pub sources: Arc<Sources>,
    /// The user's own candidates, as the proof of a theorem that is the goal.
    pub given: Option<Neighbour>,
    /// By the session's earlier searches, oldest first.
    pub proved: Vec<Arc<Lemma>>,
    /// From the last time that the goal itself was proved.
    pub ways_back: WaysBack,
}

/// What would give a proof the world that it had when it last passed.
#[derive(Clone, Default)]
pub struct WaysBack {
    /// Names or runes that it used, and that have been disabled.
    pub enable: Vec<Value>,
    /// New rules that fire in it.
    pub disable: Vec<Symbol>,
    /// Rules and definitions as they were.
    pub lemmas: Vec<Statement>,
    pub induction: Option<Term>,
}

pub struct Ideas {
    pub candidates: Vec<Candidate>,
    /// Whether it stopped early with something good, which can be tried while it goes on.
    pub paused: bool,
}

impl From<Vec<Candidate>> for Ideas {
    fn from(candidates: Vec<Candidate>) -> Ideas {
        Ideas { candidates, paused: false }
    }
}
