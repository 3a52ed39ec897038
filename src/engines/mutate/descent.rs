//! The goal is its own source. A development says one thing at each level of its call graph, so
//! the goal, and the theorems before it, are said again of the functions below.

use super::pairs::{Transfer, transfers};
use crate::advice::Source;
use crate::conjecture::{Draft, Effort, Tests, candidates, recognizers, variable_types};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::engines::shared::completion::{completed, context, is_known};
use crate::engines::shared::mutation::Mutator;
use crate::engines::shared::reconstruction::Mapping;
use crate::engines::shared::stuck::{Stuck, stuck_terms};
use crate::logic::{Impasse, World, covers, sides, trigger};
use crate::syntax::{Bindings, Symbol, Term, distinct};
use crate::theory::Statement;
use crate::tuning::analogy::descent::*;

pub const METHOD: Method = Method::conjecturing("descent", jobs, propose);

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    Turn::both(JOBS)
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let (impasse, effort) = (request.impasse, request.job.effort);
    let (stuck, thorough) = (stuck_terms(impasse), usize::from(effort == Effort::Thorough));
    let (mut said, mut unsolved) = (Vec::new(), Vec::new());
    let transfers = transfers(world, request, &stuck);
    for transfer in transfers.iter().take(TRANSFERS[thorough]) {
        let lemma = transfer
            .claims()
            .iter()
            .find_map(|claim| lemma(world, tests, impasse, &stuck, transfer, claim));
        match lemma {
            Some(lemma) => said.push((transfer, lemma, 0.0)),
            None => unsolved.extend(sides(&transfer.statement.conclusion).map(|_| transfer)),
        }
    }
    let mut mutator = Mutator::default();
    for transfer in unsolved.into_iter().take(MUTATIONS[thorough]) {
        let others =
            transfer.statement.conclusion.functions().into_iter().filter(|&it| world.is_opaque(it));
        let mut mapping: Mapping = others.map(|name| (name, name)).collect();
        mapping.insert(transfer.from.name, transfer.to.name);
        let mutants = mutator.mutate(world, tests, &transfer.statement, &mapping, impasse, effort);
        said.extend(mutants.into_iter().map(|(lemma, cost, _)| (transfer, lemma, MUTATED + cost)));
    }
    let mut found = Vec::new();
    for (transfer, lemma, cost) in said.into_iter().filter(|it| !is_known(world, impasse, &it.1)) {
        let step = match transfer.theorem {
            None => "carried the goal over to a function that it calls",
            Some(_) => "carried a theorem over to another function",
        };
        let mut draft = Draft::new(lemma, step, transfer.cost + cost).oriented();
        draft.source = transfer.theorem.map(|lemma| Source { theorem: None, lemma, book: None });
        let focus = stuck
            .iter()
            .find(|it| it.term.head() == Some(transfer.to.name))
            .map_or(0, |it| it.focus);
        found.extend(
            impasse
                .foci
                .get(focus)
                .map(|focus| candidates(world, tests, draft, focus))
                .unwrap_or_default(),
        );
    }
    found.into()
}

/// The claim may assume what its source did, of any of the new call's variables; that its own
/// conclusion holds of them, since many functions only preserve a property; and what is known
/// where the new function is stuck.
fn lemma(
    world: &World,
    tests: &mut Tests,
    impasse: &Impasse,
    stuck: &[Stuck],
    transfer: &Transfer,
    claim: &Statement,
) -> Option<Statement> {
    let place = locate(&claim.conclusion, transfer.to.name, stuck);
    // Variables for one and the same stuck term are one variable.
    let bindings = place.iter().flat_map(|(_, bindings)| bindings);
    let first = |term: &Term| bindings.clone().find(|it| it.1 == *term).map(|it| Term::Var(it.0));
    let merged: Bindings =
        bindings.clone().filter_map(|(name, term)| Some((*name, first(term)?))).collect();
    let Statement { hyps, conclusion } = claim.map(|term| term.substitute(&merged));
    if tests.is_spent() || sides(&conclusion).is_some_and(|[left, right]| left == right) {
        return None;
    }
    let call = conclusion.subterms().find(|term| term.head() == Some(transfer.to.name))?;
    let variables = &call.vars().into_iter().map(Term::Var).collect::<Vec<_>>();
    let is_property = sides(&conclusion).is_none() && *call != conclusion;
    let preserved = variables.iter().filter(|_| is_property).map(|it| conclusion.replace(call, it));
    let moved = hyps.iter().chain(&impasse.goal.hyps).flat_map(|hyp| {
        let only = <[Symbol; 1]>::try_from(hyp.vars()).ok();
        only.into_iter().flat_map(move |[own]| {
            variables.iter().map(move |to| hyp.substitute(&[(own, to.clone())]))
        })
    });
    let mut pool: Vec<Term> = hyps.iter().cloned().chain(preserved).collect();
    if let Some((focus, bindings)) = &place {
        pool.extend(context(world, tests, impasse, &impasse.foci[*focus].statement, bindings));
    }
    let cases = tests.natural_cases(&Statement::new(Vec::new(), conclusion.clone()));
    pool.extend(moved.chain(variable_types(
        world,
        tests,
        &recognizers(world, [&impasse.goal]),
        &cases,
    )));
    let said = conclusion.vars();
    pool.retain(|hyp| {
        covers(&said, hyp) && hyp.head().is_some() && !hyp.contains(trigger(&conclusion))
    });
    completed(tests, &conclusion, pool)
}

/// The focus at which the claim's calls of a function are all stuck, and what its variables are there.
fn locate(claim: &Term, function: Symbol, stuck: &[Stuck]) -> Option<(usize, Bindings)> {
    let calls = claim.subterms().filter(|term| term.head() == Some(function));
    let left = Some(trigger(claim))
        .filter(|left| stuck.iter().any(|it| left.matches(&it.term, &mut Bindings::new())));
    let (mut focus, mut bindings, mut taken) = (None, Bindings::new(), Vec::new());
    for call in distinct(left.into_iter().chain(calls)) {
        let mut others = stuck
            .iter()
            .filter(|it| focus.is_none_or(|focus| it.focus <= focus) && !taken.contains(&&it.term));
        let (found, extended) = others.find_map(|it| {
            let mut extended = bindings.clone();
            call.matches(&it.term, &mut extended).then_some((it, extended))
        })?;
        (focus, bindings) = (focus.or(Some(found.focus)), extended);
        taken.push(&found.term);
    }
    Some((focus?, bindings))
}
