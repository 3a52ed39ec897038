//! The engines of one search, with all that they remember.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use tokio_util::sync::CancellationToken;

use super::existing::prefer_existing;
use super::list::Task;
use super::method::{Ideas, Precedents, Proposer, Request};
use super::ranking::weigh;
use crate::conjecture::{Effort, Inventions, Tests};
use crate::eval::TestResult;
use crate::logic::{Candidate, Definition, Dropped, Impasse, Move, Resized, UserHints, World};
use crate::sources::Scope;
use crate::syntax::{Package, Symbol};
use crate::theory::{Statement, Theory};
use crate::tuning::analogy::neighbours::NEIGHBOURS;
use crate::tuning::engines::panel as tuning;
use crate::tuning::engines::{LATER_FOCUS, SCREENING};
use crate::tuning::search::{REFUTER_CALLS, RETEST_WORK};

pub struct Proposals {
    /// Cheapest first.
    pub candidates: Vec<Candidate>,
    pub dropped: Vec<Dropped>,
    /// If the task paused or ran out of work, the extra cost at which to run it again.
    pub again: Option<f32>,
    /// All the work that it did.
    pub work: u64,
}

pub struct Widening {
    /// Whether there is more to see than through the windows before.
    pub has_grown: bool,
    pub work: u64,
}

/// Its answers are a function of the calls so far. It needs a stack of [`crate::eval::STACK_BYTES`].
pub struct Panel {
    /// The narrowest first.
    views: Vec<View>,
    abandoned: CancellationToken,
    /// How often the tasks of an impasse, by its hash, have run out of work.
    overruns: FxHashMap<u64, u32>,
    inventions: Inventions,
}

/// The engines on so much of the world.
struct View {
    width: usize,
    world: Arc<World>,
    precedents: Precedents,
    witnessed: Tests,
    /// With arbitrary functions in place of local witnesses, once that is needed.
    unwitnessed: Option<Tests>,
}

impl View {
    fn new(
        width: usize,
        world: World,
        precedents: Precedents,
        abandoned: &CancellationToken,
    ) -> View {
        let world = Arc::new(world);
        let witnessed = Tests::new(world.clone(), abandoned.clone());
        View { width, world, precedents, witnessed, unwitnessed: None }
    }

    fn work(&self) -> u64 {
        self.unwitnessed.iter().chain([&self.witnessed]).map(Tests::work).sum()
    }
}

/// The task's ideas, and whether it ran out of work.
fn run(
    tests: &mut Tests,
    invented: &[Definition],
    task: &Task,
    request: &Request,
) -> (Ideas, bool) {
    tests.allow(task.job.effort.pick(tuning::ALLOWANCE));
    tests.inventing(invented, |world, tests| {
        let (ideas, can_stop) = match task.method().proposer {
            Proposer::Reading(run) => (run(world, request), false),
            Proposer::Testing(run) | Proposer::Conjecturing(run) => {
                (run(world, tests, request), true)
            }
        };
        tests.charge(tuning::WORK_PER_JOB + ideas.work);
        (ideas, can_stop && tests.is_spent())
    })
}

impl Panel {
    /// `abandoned` must fire only when nobody will read the result.
    pub fn new(
        theory: Arc<Theory>,
        package: Package,
        user_hints: UserHints,
        precedents: Precedents,
        abandoned: CancellationToken,
    ) -> Self {
        let views =
            vec![View::new(1, World::new(theory, package, user_hints), precedents, &abandoned)];
        Panel {
            views,
            abandoned,
            overruns: FxHashMap::default(),
            inventions: Inventions::default(),
        }
    }

    /// Makes ready for impasses of this width. `fetch` gives the theory, if that is still needed.
    pub fn widen(
        &mut self,
        width: usize,
        fetch: impl FnOnce() -> Option<Arc<Theory>>,
    ) -> Option<Widening> {
        let mut work = tuning::WORK_PER_JOB;
        if self.views.iter().all(|view| view.width != width) {
            let (theory, View { precedents, world, .. }) = (fetch()?, &self.views[0]);
            let sources = precedents.sources.widened(theory.clone()).into();
            let precedents = Precedents { sources, given: None, ..precedents.clone() };
            let World { package, user_hints, .. } = &**world;
            let world = World::new(theory, package.clone(), user_hints.clone());
            work += tuning::WORK_PER_FETCHED * world.facts.len() as u64;
            self.views.push(View::new(width, world, precedents, &self.abandoned));
        }
        let sizes = self.views.iter().filter(|it| it.width <= width).map(|it| it.world.facts.len());
        let has_grown = matches!(Vec::from_iter(sizes)[..], [.., before, now] if now > before);
        Some(Widening { has_grown, work })
    }

    pub fn propose(&mut self, impasse: &Impasse, task: &Task) -> Proposals {
        let place = self.views.iter().position(|it| it.width == impasse.width()).unwrap_or(0);
        let view = &mut self.views[place];
        let before = view.work();
        let conjectures = matches!(task.method().proposer, Proposer::Conjecturing(_));
        let resized = conjectures.then(|| Resized::of(impasse)).flatten();
        let shown = resized.as_ref().map_or(impasse, |it| &it.impasse);
        let (precedents, inventions) = (&view.precedents, &self.inventions);
        let request = Request { impasse: shown, job: task.job, precedents, inventions };
        let invented = inventions.called_in(impasse.statements());
        let tests = &mut view.witnessed;
        let (Ideas { mut candidates, mut paused, .. }, mut is_spent) =
            run(tests, &invented, task, &request);
        if conjectures && view.world.runs_witness(&impasse.goal) {
            let twin = view.unwitnessed.get_or_insert_with(|| tests.without_witnesses());
            for candidate in &mut candidates {
                weigh_reliance_on_witnesses(twin, tests, candidate);
            }
            let (more, is_also_spent) = run(twin, &invented, task, &request);
            candidates.extend(more.candidates);
            paused |= more.paused;
            is_spent |= is_also_spent;
        }
        let lateness = LATER_FOCUS * task.job.focus as f32;
        candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        for (rank, candidate) in candidates.iter_mut().enumerate() {
            candidate.credit(task.group());
            resized.iter().for_each(|it| it.restore(candidate));
            let invented = candidate.lemma().map_or(&[][..], |it| &it.definitions).to_vec();
            prefer_existing(&view.world, impasse, candidate);
            tests.inventing(&invented, |world, _| weigh(world, impasse, task, rank, candidate));
        }
        candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let again = if is_spent {
            let overruns = self.overruns.entry(FxBuildHasher.hash_one(impasse)).or_default();
            *overruns += 1;
            Some(tuning::OVERRUN * *overruns as f32 + task.job.effort.pick(tuning::RESUMPTION))
        } else {
            paused.then_some(tuning::PAUSE + lateness)
        };
        let all = view.unwitnessed.iter_mut().chain([&mut view.witnessed]);
        let dropped = all.flat_map(|it| std::mem::take(&mut it.dropped)).collect();
        Proposals { candidates, dropped, again, work: view.work() - before }
    }

    /// Whether a harder test refutes the statement. Another call with it goes on from there.
    pub fn retest(&mut self, statement: &Statement, effort: Effort) -> bool {
        let (tests, calls) =
            (&mut self.views[0].witnessed, REFUTER_CALLS * effort.pick(RETEST_WORK));
        let test = effort.pick([Tests::retest, Tests::hardest_test]);
        let invented = self.inventions.called_in([statement].into_iter());
        tests.inventing(&invented, |_, tests| test(tests, statement, calls).is_some())
    }

    /// The theorems in the goal's cluster, closest first.
    pub fn similar(&mut self, goal: &Statement) -> Vec<Symbol> {
        let near = self.views[0].precedents.sources.theorems(goal, Scope::Near);
        let mut mates: Vec<_> = near.iter().filter(|it| it.in_cluster).collect();
        mates.sort_by(|a, b| b.proximity.total_cmp(&a.proximity));
        mates.into_iter().take(NEIGHBOURS).map(|it| it.theorem().name).collect()
    }
}

/// A witness is often trivial, and then far too much is true of it. What holds of an arbitrary
/// function as well is much likelier to be a theorem.
fn weigh_reliance_on_witnesses(
    unwitnessed: &mut Tests,
    witnessed: &mut Tests,
    candidate: &mut Candidate,
) {
    if let Move::Rule(lemma) | Move::Instance(lemma, _) = &candidate.change
        && unwitnessed.inventing(&lemma.definitions, |_, tests| {
            matches!(tests.test(&lemma.statement, SCREENING), TestResult::Failed(_))
        })
    {
        let kind = if witnessed.is_blind_to(&lemma.statement) { "idle-witness" } else { "witness" };
        candidate.weigh(("tests", kind), 1.0);
    }
}
