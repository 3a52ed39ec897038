//! The one queue of a search. An entry's priority is worked out when one is chosen, since it
//! depends on what has been proved, refuted and spent since the entry was made.

use super::graph::{Graph, Status};
use super::history::{History, Idea};
use super::job::{NodeId, Thought};
use super::plan::{GoalId, Plan, Reach};
use crate::logic::{Hint, implies, sides, subsumes};
use crate::syntax::Term;
use crate::theory::Statement;
use crate::tuning::search as tuning;

#[derive(Clone)]
pub enum Action {
    Think(Thought),
    Try(Try),
    /// Try all the reducing rules conjectured at a node together; ACL2 says which ones it used.
    Bundle(NodeId),
    /// Try the goal with the rules that are proved by then, and perhaps a hint.
    Afresh(Option<Hint>),
}

#[derive(Clone, Default)]
pub struct Try {
    pub plan: Plan,
    /// The node that it builds on.
    pub from: Option<NodeId>,
    /// The number of the candidate that it came from, for the trace.
    pub candidate: Option<usize>,
    /// `None` leaves the choice to the moment of the trial.
    pub reach: Option<Reach>,
    /// A larger plan that is known to work, if this one is its trimmed form.
    pub untrimmed: Option<Plan>,
    pub probe: Probe,
    pub idea: Idea,
}

/// A trial of the plan's newest rule on one checkpoint.
#[derive(Clone, Default, PartialEq)]
pub enum Probe {
    #[default]
    None,
    Due(Term),
    Passed,
}

#[derive(Clone)]
pub struct Entry {
    pub goal: GoalId,
    /// The goal whose urgency it has: its own, or for a lemma's first attempt its user's.
    pub sponsor: GoalId,
    pub cost: f32,
    /// The lemmas that it takes for granted.
    pub assumes: Vec<GoalId>,
    pub action: Action,
}

/// What counts against working on a goal.
#[derive(Default)]
struct Standing {
    /// The lowest that an engine, or for a root the obligation, gave it.
    cost: Option<f32>,
    /// Lemmas under way that would make this one needless.
    rivals: Vec<GoalId>,
    /// Likely lemmas that were at work in its trials, though they finished none.
    helpers: Vec<GoalId>,
    /// Without and with the work on its lemmas.
    own_work: u64,
    total_work: u64,
}

#[derive(Default)]
pub struct Agenda {
    entries: Vec<Entry>,
    standings: Vec<Standing>,
}

impl Try {
    pub fn of(plan: Plan) -> Try {
        Try { plan, ..Try::default() }
    }
}

impl Action {
    /// What counts against the action, from how ACL2 has fared on its goal: the logarithm of the work
    /// that it should take, over the chance that is left to its kind of idea.
    fn delay(&self, history: &History) -> f32 {
        let slowness = |steps: u64| {
            if steps > tuning::SLOW_STEPS {
                (steps as f32 / tuning::SLOW_STEPS as f32).ln()
            } else {
                0.0
            }
        };
        let (usual, flat) = (slowness(history.usual_steps), slowness(history.flat_steps));
        let (idea, work) = match self {
            Action::Try(Try { reach: Some(reach @ Reach::Far(_)), .. }) => {
                let longer = tuning::FARTHER * (reach.next_level() - 2) as f32;
                (Idea::None, tuning::SLOW_FAR_TRIAL * usual + longer)
            }
            Action::Try(Try { reach: Some(Reach::Usual), idea, .. }) => {
                let vain = if *idea == Idea::Deeper { history.failures_of(*idea) } else { 0 };
                (
                    Idea::None,
                    tuning::SLOW_FAR_TRIAL * usual + tuning::DEEPER_AGAIN * (vain as f32).ln_1p(),
                )
            }
            Action::Try(Try { reach: None, plan, idea, .. }) if plan.rests_on_instances() => {
                (*idea, tuning::SLOW_TRIAL * flat - tuning::FLAT_GAIN * (usual - flat).max(0.0))
            }
            Action::Try(Try { probe: Probe::Due(_), idea, .. }) if history.probes(*idea) => {
                (*idea, 0.0)
            }
            Action::Try(Try { probe: Probe::Passed, .. }) => (Idea::None, 0.0),
            Action::Try(Try { idea, .. }) => (*idea, tuning::SLOW_TRIAL * usual),
            Action::Afresh(_) => (Idea::Retry, tuning::SLOW_TRIAL * usual),
            Action::Bundle(_) => (Idea::Bundle, tuning::SLOW_TRIAL * usual),
            Action::Think(Thought::Watch(..)) => (Idea::None, tuning::SLOW_TRIAL * usual),
            Action::Think(_) => (Idea::None, 0.0),
        };
        work + tuning::DOUBT
            * (history.failures_of(idea) as f32 / tuning::FAVOURED_IDEAS as f32).ln_1p()
    }
}

impl Agenda {
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    pub fn remove(&mut self, index: usize) -> Entry {
        self.entries.remove(index)
    }

    pub fn retain(&mut self, keep: impl FnMut(&Entry) -> bool) {
        self.entries.retain(keep);
    }

    /// Adds to the cost of each untried candidate whose plan has these hints.
    pub fn put_off(&mut self, hints: &Plan, extra: f32) {
        for entry in &mut self.entries {
            if matches!(&entry.action, Action::Try(it) if it.idea != Idea::None && it.plan.covers(hints))
            {
                entry.cost += extra;
            }
        }
    }

    /// Makes room for a new goal.
    pub fn enrol(&mut self) {
        self.standings.push(Standing::default());
    }

    pub fn cost(&self, goal: GoalId) -> f32 {
        self.standings[goal].cost.unwrap_or(f32::INFINITY)
    }

    pub fn offer_cost(&mut self, goal: GoalId, cost: f32) {
        self.standings[goal].cost = Some(self.cost(goal).min(cost));
    }

    pub fn own_work(&self, goal: GoalId) -> u64 {
        self.standings[goal].own_work
    }

    /// With the work on its lemmas.
    pub fn total_work(&self, goal: GoalId) -> u64 {
        self.standings[goal].total_work
    }

    pub fn charge(&mut self, graph: &Graph, goal: GoalId, work: u64) {
        self.standings[goal].own_work += work;
        graph.lineage(goal).for_each(|above| self.standings[above].total_work += work);
    }

    /// Moves up a lemma's first attempt, now that another goal wants it as well.
    pub fn hurry(&mut self, lemma: GoalId, sponsor: GoalId, cost: f32) {
        let first = self.entries.iter_mut().find(|it| it.goal == lemma && it.sponsor != lemma);
        if let Some(entry) = first.filter(|entry| cost < entry.cost) {
            (entry.sponsor, entry.cost) = (sponsor, cost);
        }
    }

    /// A proof that takes several lemmas has no solution until the last is conjectured, and the first
    /// may need lemmas of its own.
    pub fn note_helper(&mut self, goal: GoalId, lemma: GoalId) {
        let is_likely = self.cost(lemma) <= tuning::LIKELY_HELPER && tuning::HELPERS.is_on();
        let helpers = &mut self.standings[goal].helpers;
        helpers.extend((is_likely && !helpers.contains(&lemma)).then_some(lemma));
    }

    /// Ranks a lemma that has failed its first attempt against the others that have. Returns each
    /// pair of a lemma and one that would make it needless.
    pub fn find_rivals(&mut self, graph: &Graph, lemma: GoalId) -> Vec<(GoalId, GoalId)> {
        let mut found = Vec::new();
        for other in
            graph.lemmas().filter(|&it| it != lemma && graph[it].status == Status::Resisting)
        {
            let is_cheaper = self.cost(lemma) < self.cost(other);
            let (cheap, dear) = if is_cheaper { (lemma, other) } else { (other, lemma) };
            let outdoes = |&(special, general): &(GoalId, GoalId)| {
                self.cost(general) <= self.cost(special) + tuning::RIVAL_MARGIN
                    && supersedes(&graph[general].statement, &graph[special].statement)
            };
            if let Some((special, general)) =
                [(dear, cheap), (cheap, dear)].into_iter().find(outdoes)
            {
                self.standings[special].rivals.push(general);
                found.push((special, general));
            }
        }
        found
    }

    /// The priority and place of each entry that could matter to a root. Lower goes first.
    pub fn priorities(&self, graph: &Graph, histories: &[History]) -> Vec<(f32, usize)> {
        let urgency = self.urgencies(graph);
        let burden: Vec<f32> = graph.all().map(|goal| self.burden(graph, goal)).collect();

        let priority = |entry: &Entry| {
            let assumed: f32 = entry.assumes.iter().map(|&lemma| risk(graph, lemma)).sum();
            let burden = if entry.sponsor == entry.goal { burden[entry.goal] } else { 0.0 };
            let slowness = entry.action.delay(&histories[entry.goal]);
            urgency[entry.sponsor] + burden + entry.cost + assumed + slowness
                - self.longing(graph, histories, entry)
        };
        let live = self.entries.iter().enumerate().filter(|(_, entry)| graph.is_open(entry.goal));
        live.map(|(place, entry)| (priority(entry), place)).filter(|it| it.0.is_finite()).collect()
    }

    /// A book is a long shot at first, but what all else has failed at may only lack a library.
    fn longing(&self, graph: &Graph, histories: &[History], entry: &Entry) -> f32 {
        if !(graph.is_root(entry.goal)
            && matches!(entry.action, Action::Try(Try { idea: Idea::Book, .. })))
        {
            return 0.0;
        }
        let tried = histories[entry.goal].failures_of(Idea::Book);
        tuning::UNTRIED_BOOK * fatigue(self.total_work(entry.goal)) / (1 + tried) as f32
    }

    fn burden(&self, graph: &Graph, goal: GoalId) -> f32 {
        let is_credible = |lemma: GoalId| {
            let is_tested = graph[lemma].lemma.as_ref().is_some_and(|it| it.tests > 0);
            graph.is_proved(lemma) || is_tested && self.cost(lemma) <= tuning::CREDIBLE
        };
        let waiting =
            graph.viable_solutions(goal).map(|plan| match plan.goals().all(is_credible) {
                true => tuning::WAITING_FOR_CREDIBLE,
                false => tuning::WAITING,
            });
        fatigue(self.own_work(goal)) + waiting.fold(0.0, f32::max)
    }

    /// How far each goal is from mattering to a root; infinite if no solution needs it and it has helped none.
    fn urgencies(&self, graph: &Graph) -> Vec<f32> {
        let of_root = |goal| if graph.is_root(goal) { self.cost(goal) } else { f32::INFINITY };
        let mut urgency: Vec<f32> = graph.all().map(of_root).collect();
        let mut pending: Vec<GoalId> = graph.roots().collect();
        while let Some(goal) = pending.pop() {
            let needed = graph.viable_solutions(goal).flat_map(|plan| {
                let resisting = plan.goals().filter(|&it| graph[it].status == Status::Resisting);
                let fellows = tuning::FELLOW_RESISTING * resisting.count().saturating_sub(1) as f32;
                plan.goals().map(move |lemma| (lemma, fellows))
            });
            let helpers = self.standings[goal].helpers.iter().map(|&lemma| (lemma, tuning::HELPER));
            for (lemma, extra) in needed.chain(helpers).filter(|it| graph.is_open(it.0)) {
                let through_goal = urgency[goal] + extra + self.distance(graph, lemma);
                if through_goal < urgency[lemma] {
                    urgency[lemma] = through_goal;
                    pending.push(lemma);
                }
            }
        }
        urgency
    }

    /// How much less urgent a lemma is than a goal that needs it; always above 0.
    fn distance(&self, graph: &Graph, lemma: GoalId) -> f32 {
        let Standing { rivals, total_work, .. } = &self.standings[lemma];
        let (least, most) = tuning::LEMMA_BOUNDS;
        let is_rivalled = rivals.iter().any(|&rival| graph.is_open(rival));
        tuning::LEMMA_SHARE * (self.cost(lemma) - tuning::USUAL_LEMMA).clamp(least, most)
            + fatigue(*total_work)
            + if is_rivalled { tuning::RIVALLED } else { 0.0 }
    }
}

/// Whether the first says all that the second does, or is a rule for more terms, with no more conditions.
fn supersedes(general: &Statement, special: &Statement) -> bool {
    let lefts = sides(&general.conclusion).zip(sides(&special.conclusion));
    let is_wider =
        lefts.is_some_and(|([own, _], [other, _])| subsumes(own, other) && !subsumes(other, own));
    implies(general, special) || is_wider && general.hyps.len() <= special.hyps.len()
}

/// What it costs to build on a lemma.
fn risk(graph: &Graph, lemma: GoalId) -> f32 {
    match graph[lemma].status {
        Status::Proved(_) => 0.0,
        Status::Conjectured => tuning::ASSUMES_CONJECTURE,
        Status::Resisting => tuning::ASSUMES_RESISTING,
        Status::Refuted => f32::INFINITY,
    }
}

fn fatigue(work: u64) -> f32 {
    tuning::FATIGUE * (work as f32 / tuning::FATIGUE_WORK as f32).ln_1p()
}
