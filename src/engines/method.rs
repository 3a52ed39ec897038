//! What an engine is.

use std::sync::Arc;

use crate::advice::EngineName;
use crate::conjecture::{Effort, Inventions, Tests};
use crate::library::index::Index;
use crate::logic::{Candidate, Focus, Impasse, Lemma, Occasion, World};
use crate::sources::{Neighbour, Sources};
use crate::syntax::{Symbol, Term, Value};
use crate::theory::Statement;

/// One way of making candidates.
pub struct Engine {
    pub name: &'static str,
    /// The name by which users choose it, along with others.
    pub group: EngineName,
    pub methods: &'static [Method],
}

/// One of an engine's starting points. It keeps no state, and never talks to ACL2.
pub struct Method {
    pub name: &'static str,
    pub jobs: Jobs,
    pub proposer: Proposer,
    /// Whether an occasion is news to it, after it has seen the checkpoints.
    pub revisits: fn(&Occasion) -> bool,
}

/// The jobs for an impasse, each with the extra cost at which to run it.
type Jobs = fn(&Impasse) -> Vec<(Turn, f32)>;
/// It stops when the tests' allowance is spent, and is then run again later. What it finishes
/// through [`Tests::once`] it need not do again.
type Testing = fn(&World, &mut Tests, &Request) -> Ideas;

#[derive(Clone, Copy)]
pub enum Proposer {
    Reading(fn(&World, &Request) -> Ideas),
    /// It only checks its ideas.
    Testing(Testing),
    /// Its ideas come from tests, and so from how constrained functions and arrays are taken.
    Conjecturing(Testing),
}

impl Method {
    const fn new(name: &'static str, jobs: Jobs, proposer: Proposer) -> Method {
        Method { name, jobs, proposer, revisits: |_| false }
    }

    pub const fn reading(
        name: &'static str,
        jobs: Jobs,
        run: fn(&World, &Request) -> Ideas,
    ) -> Method {
        Method::new(name, jobs, Proposer::Reading(run))
    }

    pub const fn testing(name: &'static str, jobs: Jobs, run: Testing) -> Method {
        Method::new(name, jobs, Proposer::Testing(run))
    }

    pub const fn conjecturing(name: &'static str, jobs: Jobs, run: Testing) -> Method {
        Method::new(name, jobs, Proposer::Conjecturing(run))
    }

    pub const fn revisiting(self, revisits: fn(&Occasion) -> bool) -> Method {
        Method { revisits, ..self }
    }

    /// It has more to say when it sees more of the world.
    pub const fn widening(self) -> Method {
        self.revisiting(|it| matches!(it, Occasion::Wider(_)))
    }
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

    /// A quick and a thorough one.
    pub fn both(costs: [f32; 2]) -> Vec<(Turn, f32)> {
        [Effort::Quick, Effort::Thorough].map(|it| Turn::whole(it, it.pick(costs))).into()
    }

    pub fn both_at_each_focus(impasse: &Impasse, costs: [f32; 2]) -> Vec<(Turn, f32)> {
        let efforts = [Effort::Quick, Effort::Thorough].into_iter();
        efforts.flat_map(|it| Turn::each_focus(impasse, it, it.pick(costs))).collect()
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
    pub inventions: &'a Inventions,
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
    /// What it did that the tests have not counted.
    pub work: u64,
}

impl Ideas {
    pub fn after(self, work: u64) -> Ideas {
        Ideas { work, ..self }
    }
}

impl From<Vec<Candidate>> for Ideas {
    fn from(candidates: Vec<Candidate>) -> Ideas {
        Ideas { candidates, paused: false, work: 0 }
    }
}
