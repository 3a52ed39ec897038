//! Making a proof as small as it can be, and judging what is left.

use super::agenda::Agenda;
use super::graph::Graph;
use super::history::History;
use super::job::Trial;
use super::plan::{GoalId, Plan, Reach};
use crate::logic::{Hint, leftovers};
use crate::tuning::search as tuning;

/// The untried ways of proving the root, or a lemma under it, with one thing less; top down.
pub fn reductions(graph: &Graph, histories: &[History], root: GoalId) -> Vec<Trial> {
    let mut trials = Vec::new();
    for goal in [root].into_iter().chain(graph.support(root).into_iter().rev()) {
        let (Some(proof), history) = (graph.proof(goal), &histories[goal]) else { continue };
        let reach = match history.needed_reach {
            Some(Reach::Flat) => Reach::Flat,
            None | Some(Reach::Shallow) if history.slowness() > 1.0 => Reach::Shallow,
            _ => Reach::Usual,
        };
        let has_many = proof.hint_count() >= tuning::MANY_HINTS;
        let used =
            Some(proof.clone().enabling_only(&history.rules)).filter(|it| has_many && it != proof);
        let smaller = used.into_iter().chain(proof.reductions()).chain(inlined(graph, proof));
        let may_do = |plan: &Plan| {
            let lacks_as_much = |other: &Plan| other.lemmas == plan.lemmas && other.covers(plan);
            !history.has_failed(plan, reach) && !history.too_small.iter().any(lacks_as_much)
        };
        trials.extend(smaller.filter(may_do).map(|plan| Trial {
            goal,
            plan,
            reach,
            steps: history.step_limit,
            probe: None,
            tests_first: false,
        }));
    }
    trials
}

/// A lemma that follows at once from its own lemmas may give way to them.
fn inlined(graph: &Graph, proof: &Plan) -> impl Iterator<Item = Plan> {
    proof.goals().filter_map(|lemma| {
        let below = &graph.proof(lemma)?.lemmas;
        let has_only_rules = !below.is_empty() && below.iter().all(|it| it.instance.is_none());
        let rest = proof.clone().without_lemma(lemma);
        has_only_rules.then(|| below.iter().cloned().fold(rest, Plan::with_lemma))
    })
}

/// How much a reader would hold against the root's proof.
pub fn clumsiness(graph: &Graph, agenda: &Agenda, root: GoalId) -> usize {
    let lemmas = graph.support(root);
    let of_lemma = |&lemma: &GoalId| {
        let (statement, (usual, oddest)) = (&graph[lemma].statement, tuning::ODD_COSTS);
        let only_uses =
            graph.proof(lemma).is_some_and(|it| it.lemmas.is_empty() && it.rests_on_instances());
        tuning::LEMMA_POINTS
            + tuning::COPY_POINTS * usize::from(only_uses)
            + statement.size().saturating_sub(tuning::HANDY_SIZE)
            + tuning::LEFTOVER_POINTS * leftovers(statement)
            + (tuning::COST_POINTS * (agenda.cost(lemma).clamp(usual, oddest) - usual)) as usize
    };
    let of_hint = |hint: &Hint| match hint {
        Hint::Scheme(_) => tuning::SCHEME_POINTS,
        _ => tuning::HINT_POINTS,
    };
    let proofs = lemmas.iter().chain([&root]).filter_map(|&goal| graph.proof(goal));
    lemmas.iter().map(of_lemma).chain(proofs.flat_map(|plan| &plan.hints).map(of_hint)).sum()
}
