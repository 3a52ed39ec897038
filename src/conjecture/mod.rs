//! The engines, each a source of candidate lemmas or hints.
//!
//! Nothing here talks to ACL2. An engine looks at a [`Situation`], tests its ideas with the native
//! evaluator and returns the survivors with a cost; the search decides what to try.

mod accumulator;
mod analogy;
mod bank;
mod blocked;
mod bounds;
mod candidate;
mod correction;
mod equivalence;
mod explore;
mod generalize;
mod hints;
mod hypotheses;
mod induction;
mod instances;
mod lab;
mod literals;
mod mutation;
pub mod naming;
mod narrowing;
mod order;
mod patterns;
mod reconstruction;
mod recursion;
mod restatement;
mod rule;
mod seeds;
mod shape;
mod sketch;
mod study;
mod synthesis;
mod vocabulary;
mod written;

use rustc_hash::FxHashMap;

pub use candidate::{Candidate, Hint, Lemma, Move, RuleClass, Scheme, Source};
pub use lab::{LARGEST_TERM, Lab, Stop};
pub use narrowing::narrowed;
pub use shape::{canonical, implies, leftovers, sides, subsumes, tidy};
pub use vocabulary::background;

use crate::cluster::Params;
use crate::eval::Outcome;
use crate::library::Library;
use crate::syntax::{Symbol, Term};
use crate::theory::Statement;
use analogy::Analogist;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    clap::ValueEnum,
    serde::Serialize,
    serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Engine {
    /// Mutate the lemmas of similar theorems
    Analogy,
    /// Generalise the goal and its checkpoints
    Generalize,
    /// Look for facts about the terms that are stuck
    Explore,
    /// Try hints, induction schemes and arithmetic books
    Hints,
}

impl Engine {
    pub const ALL: [Engine; 4] =
        [Engine::Analogy, Engine::Generalize, Engine::Explore, Engine::Hints];

    pub fn name(self) -> &'static str {
        ["analogy", "generalize", "explore", "hints"][self as usize]
    }
}

/// A failed attempt at a goal.
#[derive(Debug)]
pub struct Situation {
    pub goal: Statement,
    /// The checkpoints, most telling first, and the goal itself.
    pub foci: Vec<Focus>,
    /// The lemmas that the attempt had as rules, besides the world's.
    pub assumed: Vec<Statement>,
    /// Whether the goal is the user's theorem, with its own hints, and not one of our lemmas.
    pub is_theorem: bool,
    /// Whether a trial of the goal takes less time than waiting for more candidates would.
    pub is_quick: bool,
}

/// A true statement that ACL2 could not get past.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Focus {
    pub statement: Statement,
    /// Whether it comes before any induction, so that its variables are the goal's.
    pub top_level: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effort {
    Quick,
    Thorough,
}

/// A piece of work small enough to schedule. An index names one of the situation's foci.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Job {
    Analogy(Effort),
    Hints,
    Accumulate,
    Generalize(usize, Effort),
    Explore(usize, Effort),
    Unblock(usize),
    /// Find what the lemma assumed last needs in order to fire.
    Support,
}

impl Job {
    pub fn is_thorough(self) -> bool {
        use Effort::Thorough;
        matches!(
            self,
            Job::Analogy(Thorough) | Job::Generalize(_, Thorough) | Job::Explore(_, Thorough)
        )
    }

    pub fn engine(self) -> Engine {
        match self {
            Job::Analogy(_) => Engine::Analogy,
            Job::Hints => Engine::Hints,
            Job::Accumulate | Job::Generalize(..) => Engine::Generalize,
            Job::Explore(..) | Job::Unblock(_) | Job::Support => Engine::Explore,
        }
    }
}

/// How a job ended. What it finished is remembered, so the same job gets further the next time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Progress {
    Finished,
    /// It has something good, which can be tried while it goes on.
    Paused,
    CutShort,
}

/// Runs the engines, and remembers results: the same checkpoints come up again and again.
pub struct Conjecturer<'a> {
    pub lab: Lab,
    analogist: Analogist<'a>,
    explorer: explore::Explorer,
    mutator: mutation::Mutator,
    generalized: FxHashMap<(Focus, Effort), Vec<Candidate>>,
    /// Its twin for the lab without witnesses, once that is needed.
    unwitnessed: Option<Box<Conjecturer<'a>>>,
}

impl<'a> Conjecturer<'a> {
    pub fn new(lab: Lab, library: &'a Library, params: Params) -> Conjecturer<'a> {
        Conjecturer {
            lab,
            analogist: Analogist::new(library, params),
            explorer: explore::Explorer::default(),
            mutator: mutation::Mutator::default(),
            generalized: FxHashMap::default(),
            unwitnessed: None,
        }
    }

    /// The candidates of one job, cheapest first.
    pub fn propose(&mut self, situation: &Situation, job: Job) -> (Vec<Candidate>, Progress) {
        let (mut candidates, mut progress) = self.run(situation, job);
        if job.engine() != Engine::Hints && self.lab.runs_witness(&situation.goal) {
            // A witness is often trivial, and then far too much is true of it. What holds of an
            // arbitrary function as well is much likelier to be a theorem.
            let twin = self.unwitnessed.get_or_insert_with(|| {
                let Analogist { library, params, .. } = self.analogist;
                Box::new(Conjecturer::new(self.lab.without_witnesses(), library, params))
            });
            twin.lab.stop = self.lab.stop.clone();
            for candidate in &mut candidates {
                if let Move::Rule(lemma) | Move::Instance(lemma, _) = &candidate.change
                    && !twin.lab.out_of_time()
                    && matches!(twin.lab.test(&lemma.statement, lab::SCREENING), Outcome::Failed(_))
                {
                    candidate.cost +=
                        if self.lab.is_blind_to(&lemma.statement) { 1.6 } else { 0.6 };
                }
            }
            let (more, own_progress) = twin.run(situation, job);
            candidates.extend(more);
            progress = progress.max(own_progress);
        }
        candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        (candidates, progress)
    }

    fn run(&mut self, situation: &Situation, job: Job) -> (Vec<Candidate>, Progress) {
        let mut progress = Progress::Finished;
        let lab = &mut self.lab;
        lab.allow(lab::WORK_PER_MILLISECOND * if job.is_thorough() { 400 } else { 150 });
        let candidates = match job {
            Job::Analogy(effort) => self.analogist.propose(lab, situation, effort),
            Job::Hints => hints::propose(lab, situation),
            Job::Generalize(index, effort) => {
                let focus = &situation.foci[index];
                let key = (focus.clone(), effort);
                let found =
                    self.generalized.get(&key).cloned().unwrap_or_else(|| {
                        generalize::propose(lab, &situation.goal, focus, effort)
                    });
                if !lab.out_of_time() {
                    self.generalized.insert(key, found.clone());
                }
                found
            }
            Job::Accumulate => accumulator::propose(lab, &mut self.mutator, situation),
            Job::Explore(index, effort) => {
                let pauses = situation.is_quick && effort == Effort::Quick;
                let found;
                (found, progress) =
                    self.explorer.propose(lab, situation, &situation.foci[index], effort, pauses);
                found
            }
            Job::Unblock(index) => {
                let focus = &situation.foci[index];
                let restated =
                    if focus.top_level { Vec::new() } else { restatement::propose(lab, focus) };
                let congruences = equivalence::propose(lab, &situation.assumed, focus);
                [
                    restated,
                    congruences,
                    blocked::propose(lab, &mut self.explorer, situation, focus, false),
                ]
                .concat()
            }
            Job::Support => {
                let foci = situation.foci.iter().take(4);
                foci.flat_map(|focus| {
                    blocked::propose(lab, &mut self.explorer, situation, focus, true)
                })
                .collect()
            }
        };
        if lab.out_of_time() {
            progress = Progress::CutShort;
        }
        lab.allow(u64::MAX);
        (candidates, progress)
    }

    /// The theorems in the goal's cluster, closest first.
    pub fn similar(&mut self, goal: &Statement) -> Vec<Symbol> {
        self.analogist.similar(&self.lab, goal)
    }

    /// Hypotheses that would make a false statement pass the tests, the weakest first.
    pub fn corrections(&mut self, statement: &Statement) -> Vec<Term> {
        correction::hypotheses(&mut self.lab, statement)
    }
}
