//! The goals of a search: the theorem and every conjectured lemma, and what each would follow from.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{Plan, Reach};
use crate::logic::{Hint, Lemma, RuleClass, canonical, implies, sides, subsumes};
use crate::syntax::Term;
use crate::theory::Statement;

pub type GoalId = usize;
pub const THEOREM: GoalId = 0;

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Conjectured,
    /// ACL2 did not prove it at once.
    Resisting,
    /// By this plan, whose lemmas were all proved before.
    Proved(Plan),
    /// Refuted, or of no use because its proof does not replay.
    Dropped,
}

pub struct Goal {
    /// `None` for the theorem.
    pub lemma: Option<Arc<Lemma>>,
    pub statement: Statement,
    pub status: Status,
    /// Plans that ACL2 accepted with their lemmas assumed.
    pub solutions: Vec<Plan>,
    /// The goal that it was first conjectured for.
    pub parent: GoalId,
    /// The lowest cost that an engine gave it.
    pub cost: f32,
    /// Whether its first attempt is queued or made.
    pub started: bool,
    /// The cases on which ACL2's evaluator found it true.
    pub acl2_tests: usize,
    pub tried: FxHashSet<Plan>,
    /// The plans that failed, each with the farthest reach at which it did.
    pub failed: FxHashMap<Plan, Reach>,
    /// The first book that it was tried with, and that a prover therefore has ready.
    pub book: Option<Hint>,
    /// Whether one induction was enough for all its solutions.
    pub is_shallow: bool,
    /// Whether it has made the rewriter loop, so that it must not be tried along with others.
    pub loops: bool,
    /// Cheaper lemmas under way that would make this one needless.
    pub rivals: Vec<GoalId>,
    /// About how many steps a failing trial of it takes.
    pub usual_steps: u64,
    /// Hashes of the sets of checkpoints that attempts have ended in.
    pub endings: FxHashSet<u64>,
    /// Seconds spent on it, without and with its lemmas.
    pub own_seconds: f32,
    pub total_seconds: f32,
    /// How long its latest successful trial took.
    pub proof_time: Duration,
    /// Whether its failing attempts are so slow that a shallow one should go first.
    pub is_heavy: bool,
    /// The steps that a trial of it may take at first.
    pub steps: u64,
    /// The same for goals that differ only in rule class, or in the direction of an equation.
    claim: usize,
}

impl Goal {
    /// Above 1, its trials take several times as long as the engines' work on them.
    pub fn slowness(&self) -> f32 {
        self.usual_steps as f32 / 15_000.0
    }

    pub fn has_failed(&self, plan: &Plan, reach: Reach) -> bool {
        self.failed.get(plan).is_some_and(|&farthest| farthest >= reach)
    }

    pub fn note_failure(&mut self, plan: Plan, reach: Reach) {
        self.failed
            .entry(plan)
            .and_modify(|farthest| *farthest = reach.max(*farthest))
            .or_insert(reach);
    }
}

pub struct Graph {
    pub goals: Vec<Goal>,
    by_rule: FxHashMap<(Statement, RuleClass), GoalId>,
    claims: FxHashMap<Statement, usize>,
    /// The proved lemmas, oldest first.
    pub proved: Vec<GoalId>,
}

impl Graph {
    pub fn new(theorem: Statement, steps: u64) -> Graph {
        let mut graph = Graph {
            goals: Vec::new(),
            by_rule: FxHashMap::default(),
            claims: FxHashMap::default(),
            proved: Vec::new(),
        };
        graph.push(None, theorem, THEOREM, steps);
        graph
    }

    fn push(
        &mut self,
        lemma: Option<Arc<Lemma>>,
        statement: Statement,
        parent: GoalId,
        steps: u64,
    ) -> GoalId {
        let id = self.goals.len();
        let flipped = statement.conclusion.head().zip(sides(&statement.conclusion)).map(
            |(relation, [left, right])| {
                canonical(&Statement::new(
                    statement.hyps.clone(),
                    Term::app(relation, [right.clone(), left.clone()]),
                ))
            },
        );
        let known = flipped.and_then(|flipped| self.claims.get(&flipped).copied());
        let claim = *self.claims.entry(canonical(&statement)).or_insert(known.unwrap_or(id));
        self.goals.push(Goal {
            lemma,
            statement,
            status: Status::Conjectured,
            solutions: Vec::new(),
            parent,
            cost: f32::INFINITY,
            started: false,
            acl2_tests: 0,
            tried: FxHashSet::default(),
            failed: FxHashMap::default(),
            book: None,
            is_shallow: true,
            loops: false,
            rivals: Vec::new(),
            usual_steps: 0,
            endings: FxHashSet::default(),
            is_heavy: false,
            proof_time: Duration::ZERO,
            own_seconds: 0.0,
            total_seconds: 0.0,
            steps,
            claim,
        });
        id
    }

    /// The goal for this lemma, and whether it is new.
    pub fn intern(&mut self, lemma: &Arc<Lemma>, parent: GoalId, steps: u64) -> (GoalId, bool) {
        let key = (canonical(&lemma.statement), lemma.class);
        if let Some(&known) = self.by_rule.get(&key) {
            return (known, false);
        }
        let id = self.push(Some(lemma.clone()), lemma.statement.clone(), parent, steps);
        self.by_rule.insert(key, id);
        (id, true)
    }

    /// The goal and those that it was conjectured for, up to the theorem.
    fn lineage(&self, goal: GoalId) -> impl Iterator<Item = GoalId> {
        std::iter::successors(Some(goal), |&goal| {
            (goal != THEOREM).then(|| self.goals[goal].parent)
        })
    }

    /// Whether the lemma could serve the goal: it is not known false, and it begs no question.
    pub fn may_serve(&self, lemma: GoalId, goal: GoalId) -> bool {
        let begs =
            || self.lineage(goal).any(|above| self.goals[above].claim == self.goals[lemma].claim);
        self.goals[lemma].status != Status::Dropped && (self.is_proved(lemma) || !begs())
    }

    /// Whether the lemma only says again what the goal, or one above it, concludes.
    pub fn restates(&self, lemma: &Statement, goal: GoalId) -> bool {
        let asserted = sides(&lemma.conclusion)
            .filter(|[_, right]| *right == Term::T)
            .map(|[left, _]| left.clone());
        let literals: Vec<Term> = lemma
            .hyps
            .iter()
            .map(Term::negated)
            .chain([lemma.conclusion.clone()])
            .chain(asserted)
            .collect();
        self.lineage(goal).map(|above| &self.goals[above].statement).any(|above| {
            // `(p x y)` says too little to be restated by every lemma that concludes `p`.
            let is_particular =
                above.conclusion.subterms().skip(1).any(|part| part.head().is_some())
                    || above.hyps.is_empty();
            literals.iter().any(|literal| {
                subsumes(&above.conclusion, literal)
                    && (is_particular || subsumes(literal, &above.conclusion))
            })
        })
    }

    /// Ranks a lemma that has failed its first attempt against the others that have.
    pub fn find_rivals(&mut self, lemma: GoalId) {
        let resisting = (1..self.goals.len())
            .filter(|&other| other != lemma && self.goals[other].status == Status::Resisting);
        for other in resisting.collect::<Vec<_>>() {
            let is_cheaper = self.goals[lemma].cost < self.goals[other].cost;
            let (better, worse) = if is_cheaper { (lemma, other) } else { (other, lemma) };
            if implies(&self.goals[better].statement, &self.goals[worse].statement) {
                self.goals[worse].rivals.push(better);
            }
        }
    }

    pub fn proof(&self, goal: GoalId) -> Option<&Plan> {
        if let Status::Proved(plan) = &self.goals[goal].status { Some(plan) } else { None }
    }

    pub fn is_proved(&self, goal: GoalId) -> bool {
        self.proof(goal).is_some()
    }

    pub fn is_open(&self, goal: GoalId) -> bool {
        matches!(self.goals[goal].status, Status::Conjectured | Status::Resisting)
    }

    pub fn is_viable(&self, plan: &Plan) -> bool {
        plan.goals().all(|lemma| self.goals[lemma].status != Status::Dropped)
    }

    /// The proof of the same claim under another rule class, if there is one.
    pub fn twin_proof(&self, goal: GoalId) -> Option<&Plan> {
        self.proved
            .iter()
            .find(|&&other| self.goals[other].claim == self.goals[goal].claim)
            .and_then(|&other| self.proof(other))
    }

    pub fn charge(&mut self, goal: GoalId, seconds: f32) {
        self.goals[goal].own_seconds += seconds;
        for above in self.lineage(goal).collect::<Vec<_>>() {
            self.goals[above].total_seconds += seconds;
        }
    }

    /// Marks as proved every goal with a solution whose lemmas are all proved.
    pub fn propagate(&mut self) {
        let closing = |graph: &Graph| {
            (0..graph.goals.len()).filter(|&goal| graph.is_open(goal)).find_map(|goal| {
                let closed = graph.goals[goal]
                    .solutions
                    .iter()
                    .filter(|plan| plan.goals().all(|lemma| graph.is_proved(lemma)));
                Some((
                    goal,
                    closed.min_by_key(|plan| plan.lemmas.len() + plan.hints.len())?.clone(),
                ))
            })
        };
        while let Some((goal, plan)) = closing(self) {
            self.goals[goal].status = Status::Proved(plan);
            self.proved.extend((goal != THEOREM).then_some(goal));
        }
    }

    /// Gives up the theorem's proof, which did not replay.
    pub fn retract_theorem(&mut self) {
        if let Status::Proved(plan) =
            std::mem::replace(&mut self.goals[THEOREM].status, Status::Resisting)
        {
            self.goals[THEOREM].solutions.retain(|other| !other.covers(&plan));
        }
    }

    /// The lemmas under a proved goal, each after those that it needs.
    pub fn support(&self, goal: GoalId) -> Vec<GoalId> {
        let mut order = Vec::new();
        for lemma in self.proof(goal).into_iter().flat_map(Plan::goals) {
            order.extend(self.support(lemma));
            order.push(lemma);
        }
        crate::syntax::distinct(order)
    }
}
