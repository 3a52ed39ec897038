//! The goals of a search, and what each follows from. A goal is proved only by a plan whose lemmas
//! were proved before it, so nothing assumed, and no goal itself, is ever under a proof.

use std::ops::{Index, Range};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::{GoalId, Plan};
use crate::logic::{Lemma, RuleClass, canonical, is_commuted, sides, subsumes};
use crate::syntax::{Term, distinct};
use crate::theory::Statement;

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Conjectured,
    /// ACL2 did not prove it at once.
    Resisting,
    Proved(Plan),
    Refuted,
}

pub struct Goal {
    /// `None` for a root: one of the obligation's approaches, which has the same number.
    pub lemma: Option<Arc<Lemma>>,
    pub statement: Statement,
    pub status: Status,
    /// Plans that ACL2 accepted with their lemmas assumed.
    pub solutions: Vec<Plan>,
    /// The goal that a lemma was first conjectured for.
    pub parent: Option<GoalId>,
    /// The same for lemmas that differ only in rule class, or in the direction of an equation.
    claim: usize,
}

#[derive(Default)]
pub struct Graph {
    goals: Vec<Goal>,
    root_count: usize,
    by_rule: FxHashMap<(Statement, RuleClass), GoalId>,
    claims: FxHashMap<Statement, usize>,
    proved_lemmas: Vec<GoalId>,
}

impl Index<GoalId> for Graph {
    type Output = Goal;

    fn index(&self, goal: GoalId) -> &Goal {
        &self.goals[goal]
    }
}

impl Graph {
    pub fn new(roots: impl IntoIterator<Item = Statement>) -> Graph {
        let mut graph = Graph::default();
        for statement in roots {
            graph.root_count = graph.push(None, statement, None) + 1;
        }
        graph
    }

    fn push(
        &mut self,
        lemma: Option<Arc<Lemma>>,
        statement: Statement,
        parent: Option<GoalId>,
    ) -> GoalId {
        let id = self.goals.len();
        let conclusion = &statement.conclusion;
        let flipped = conclusion.head().zip(sides(conclusion)).map(|(relation, [left, right])| {
            let flipped = Term::app(relation, [right.clone(), left.clone()]);
            canonical(&Statement::new(statement.hyps.clone(), flipped))
        });
        let known = flipped.and_then(|flipped| self.claims.get(&flipped).copied());
        let claim = *self.claims.entry(canonical(&statement)).or_insert(known.unwrap_or(id));
        let (status, solutions) = (Status::Conjectured, Vec::new());
        self.goals.push(Goal { lemma, statement, status, solutions, parent, claim });
        id
    }

    /// The goal for this lemma, and whether it is new.
    pub fn intern(&mut self, lemma: &Arc<Lemma>, parent: GoalId) -> (GoalId, bool) {
        let key = (canonical(&lemma.statement), lemma.class);
        if let Some(&known) = self.by_rule.get(&key) {
            return (known, false);
        }
        let id = self.push(Some(lemma.clone()), lemma.statement.clone(), Some(parent));
        self.by_rule.insert(key, id);
        (id, true)
    }

    pub fn all(&self) -> Range<GoalId> {
        0..self.goals.len()
    }

    pub fn roots(&self) -> Range<GoalId> {
        0..self.root_count
    }

    pub fn lemmas(&self) -> Range<GoalId> {
        self.root_count..self.goals.len()
    }

    pub fn is_root(&self, goal: GoalId) -> bool {
        goal < self.root_count
    }

    /// Oldest first.
    pub fn proved_lemmas(&self) -> &[GoalId] {
        &self.proved_lemmas
    }

    /// The goal and those that it was conjectured for, up to a root.
    pub fn lineage(&self, goal: GoalId) -> impl Iterator<Item = GoalId> {
        std::iter::successors(Some(goal), |&goal| self[goal].parent)
    }

    /// Whether the lemma could serve the goal: it is not known false, and it begs no question.
    pub fn may_serve(&self, lemma: GoalId, goal: GoalId) -> bool {
        let begs = || self.lineage(goal).any(|above| self[above].claim == self[lemma].claim);
        self[lemma].status != Status::Refuted && (self.is_proved(lemma) || !begs())
    }

    /// Whether the lemma only says again what the goal, or one above it, concludes.
    pub fn restates(&self, lemma: &Statement, goal: GoalId) -> bool {
        let asserted = sides(&lemma.conclusion).filter(|[_, right]| *right == Term::T);
        let conclusions = [&lemma.conclusion].into_iter().chain(asserted.map(|[left, _]| left));
        // The type of a variable is a new thought, and so is something that only a hypothesis names.
        let denied = lemma.hyps.iter().map(Term::negated).filter(|_| lemma.conclusion.size() > 2);
        let is_pointwise = lemma.hyps.iter().all(|hyp| hyp.size() <= 3)
            && lemma.vars().len() > lemma.conclusion.vars().len();
        let literals: Vec<Term> =
            denied.chain(conclusions.filter(|_| !is_pointwise).cloned()).collect();
        self.lineage(goal).map(|above| &self[above].statement).any(|above| {
            // `(p x y)` says too little to be restated by every lemma that concludes `p`.
            let is_particular = above.hyps.is_empty()
                || above.conclusion.subterms().skip(1).any(|part| part.head().is_some());
            literals.iter().any(|literal| {
                (subsumes(&above.conclusion, literal) || is_commuted(&above.conclusion, literal))
                    && (is_particular || subsumes(literal, &above.conclusion))
            })
        })
    }

    pub fn proof(&self, goal: GoalId) -> Option<&Plan> {
        if let Status::Proved(plan) = &self[goal].status { Some(plan) } else { None }
    }

    pub fn is_proved(&self, goal: GoalId) -> bool {
        self.proof(goal).is_some()
    }

    pub fn is_open(&self, goal: GoalId) -> bool {
        matches!(self[goal].status, Status::Conjectured | Status::Resisting)
    }

    /// The goal's solutions that need no refuted lemma.
    pub fn viable_solutions(&self, goal: GoalId) -> impl Iterator<Item = &Plan> {
        self[goal].solutions.iter().filter(|plan| self.is_viable(plan))
    }

    pub fn is_viable(&self, plan: &Plan) -> bool {
        plan.goals().all(|lemma| self[lemma].status != Status::Refuted)
    }

    /// The proof of the same claim under another rule class, if there is one.
    pub fn twin_proof(&self, goal: GoalId) -> Option<&Plan> {
        let twin = self.proved_lemmas.iter().find(|&&other| self[other].claim == self[goal].claim);
        self.proof(*twin?)
    }

    /// The lemmas under a proved goal, each after those that it needs.
    pub fn support(&self, goal: GoalId) -> Vec<GoalId> {
        let below = self.proof(goal).into_iter().flat_map(Plan::goals);
        distinct(below.flat_map(|lemma| self.support(lemma).into_iter().chain([lemma])))
    }

    /// A proved lemma with the hints and the lemmas of its proof. `None` if it is open, or if it
    /// needs a function that the world lacks.
    pub fn with_proof(&self, goal: GoalId) -> Option<Arc<Lemma>> {
        let lemma = self[goal].lemma.as_deref().filter(|it| it.definitions.is_empty())?;
        let proof = self.proof(goal)?;
        let support =
            proof.lemmas.iter().map(|it| Some((self.with_proof(it.lemma)?, it.instance.clone())));
        let (support, hints) = (support.collect::<Option<_>>()?, proof.hints.clone());
        Some(Arc::new(Lemma { support, hints, ..lemma.clone() }))
    }

    pub fn resist(&mut self, goal: GoalId) {
        if self.is_open(goal) {
            self.goals[goal].status = Status::Resisting;
        }
    }

    /// ACL2's proof outweighs a test of ours that comes in after it.
    pub fn refute(&mut self, lemma: GoalId) {
        if self.is_open(lemma) {
            self.goals[lemma].status = Status::Refuted;
        }
    }

    /// Takes a plan that ACL2 accepted, and closes every goal that it leaves nothing to assume for.
    pub fn solve(&mut self, goal: GoalId, plan: Plan) {
        if !self[goal].solutions.contains(&plan) {
            self.goals[goal].solutions.push(plan);
        }
        self.propagate();
    }

    fn propagate(&mut self) {
        let closing = |graph: &Graph| {
            graph.all().filter(|&goal| graph.is_open(goal)).find_map(|goal| {
                let solutions = graph[goal].solutions.iter();
                let closed = solutions.filter(|plan| plan.goals().all(|it| graph.is_proved(it)));
                Some((
                    goal,
                    closed.min_by_key(|plan| plan.lemmas.len() + plan.hints.len())?.clone(),
                ))
            })
        };
        while let Some((goal, plan)) = closing(self) {
            self.goals[goal].status = Status::Proved(plan);
            self.proved_lemmas.extend((!self.is_root(goal)).then_some(goal));
        }
    }

    /// Takes another plan that ACL2 accepted for a proved goal, if it needs nothing new.
    pub fn simplify(&mut self, goal: GoalId, plan: Plan) {
        let support = self.support(goal);
        if self.is_proved(goal) && plan.goals().all(|lemma| support.contains(&lemma)) {
            self.goals[goal].status = Status::Proved(plan);
        }
    }

    /// Gives up a root's proof, to look for another.
    pub fn retract(&mut self, root: GoalId) {
        let goal = &mut self.goals[root];
        if let Status::Proved(plan) = std::mem::replace(&mut goal.status, Status::Resisting) {
            goal.solutions.retain(|other| !other.covers(&plan));
        }
        self.propagate();
    }
}
