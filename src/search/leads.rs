//! Which lemmas are worth showing of a search that found no proof.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::agenda::Agenda;
use super::graph::Graph;
use super::plan::{GoalId, Plan, Usage};

pub struct Prospect {
    pub lemma: GoalId,
    /// Whether ACL2 proved the user's goal with just this lemma assumed.
    pub finishes: bool,
}

/// Lemmas that would finish the proof, then those that would with others, then those of
/// `advancing`, which left a root with less to prove. Anything else would be noise.
pub fn prospects(
    graph: &Graph,
    agenda: &Agenda,
    advancing: &[GoalId],
    users: Option<GoalId>,
) -> Vec<Prospect> {
    let finishes = |lemma: GoalId| {
        let alone = Plan::default().with_lemma(Usage::rule(lemma));
        users.is_some_and(|root| graph[root].solutions.contains(&alone))
    };
    let solutions = graph.roots().flat_map(|root| graph.viable_solutions(root));
    let helping: FxHashSet<GoalId> = solutions.flat_map(Plan::goals).collect();
    let is_useful = |lemma: &GoalId| helping.contains(lemma) || advancing.contains(lemma);
    let is_sound = |&lemma: &GoalId| graph.roots().all(|root| graph.may_serve(lemma, root));
    let mut ranked: Vec<GoalId> = graph.lemmas().filter(is_useful).filter(is_sound).collect();
    let tier = |lemma| (!finishes(lemma), !helping.contains(&lemma), !graph.is_proved(lemma));
    ranked.sort_by(|&a, &b| tier(a).cmp(&tier(b)).then(agenda.cost(a).total_cmp(&agenda.cost(b))));
    // Lemmas of one size about the same functions are variations of one idea.
    let mut ideas = BTreeSet::new();
    ranked.retain(|&lemma| {
        let statement = &graph[lemma].statement;
        ideas.insert((statement.size(), BTreeSet::from_iter(statement.functions())))
    });
    ranked.into_iter().map(|lemma| Prospect { lemma, finishes: finishes(lemma) }).collect()
}
