//! The world's theorems: enabling them, and using their instances.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::conjecture::Effort;
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{Candidate, Hint, Impasse, World, equated, instance_of, instances, trigger};
use crate::sources::Scope;
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::hints::steering as tuning;

/// For each name in the hints of like theorems, its share of their votes.
pub type Votes = FxHashMap<Symbol, f32>;

pub const METHOD: Method =
    Method::reading("theorems", |_| vec![Turn::whole(Effort::Quick, 0.0)], propose).widening();

fn propose(world: &World, request: &Request) -> Ideas {
    let (impasse, votes) = (request.impasse, votes(request, Scope::Near, tuning::VOTERS));
    let found = theorems(world, impasse, &impasse.terms(tuning::FOCI), &votes, |_| true);
    Ideas::from(found).after(tuning::WORK_PER_FACT * world.facts.len() as u64)
}

/// Of the nearest theorems that have hints.
pub fn votes(request: &Request, scope: Scope, voters: usize) -> Votes {
    let (goal, sources) = (&request.impasse.goal, &request.precedents.sources);
    let near = sources.theorems(goal, scope);
    let hinted = near.iter().filter(|it| !it.theorem().hints.is_nil());
    sources.premises(goal, hinted.take(voters * request.impasse.width())).into_iter().collect()
}

/// Disabled rules that would fire, and instances of theorems that speak of the stuck terms,
/// of those that are wanted.
pub fn theorems(
    world: &World,
    impasse: &Impasse,
    terms: &[&Term],
    votes: &Votes,
    is_wanted: impl Fn(Symbol) -> bool,
) -> Vec<Candidate> {
    let top_level: Vec<&Statement> = impasse
        .foci
        .iter()
        .filter(|focus| focus.top_level)
        .map(|focus| &focus.statement)
        .take(tuning::MOST_USE_FOCI)
        .collect();
    let steps = impasse.foci.iter().filter(|focus| !focus.top_level).take(tuning::MOST_USE_FOCI);
    let steps: Vec<&Statement> = steps.map(|focus| &focus.statement).collect();
    let heads: Vec<Symbol> = distinct(terms.iter().filter_map(|term| term.head()));
    let (mut enables, mut uses, mut late_uses) = (Vec::new(), Vec::new(), Vec::new());
    for (age, (name, fact)) in world.facts.iter().rev().enumerate().filter(|it| is_wanted(it.1.0)) {
        let theorem = world.theory.theorem(*name);
        if theorem.is_some_and(|it| it.enabled && it.classes == [sym!(:"CONGRUENCE")]) {
            continue;
        }
        let functions = fact.functions();
        let opaque: Vec<&Symbol> =
            functions.iter().filter(|&&function| world.is_opaque(function)).collect();
        let shared = opaque.iter().filter(|function| heads.contains(function)).count();
        let equating = top_level.iter().find_map(|checkpoint| equated(fact, checkpoint));
        let vote = votes.get(name).copied().unwrap_or(0.0);
        if shared == 0
            && vote == 0.0
            && equating.is_none()
            && (!opaque.is_empty()
                || age > tuning::OLDEST_PRIMITIVE_FACT * impasse.width()
                || theorem.is_some_and(|it| it.origin == Origin::BuiltIn && it.enabled))
        {
            continue;
        }
        let distance = match theorem.map_or(Origin::User, |theorem| theorem.origin) {
            Origin::User => (age as f32 / tuning::AGE_PER_COST).min(tuning::OLD),
            _ => tuning::INCLUDED,
        };
        let distance = (distance - tuning::VOTED * vote.sqrt()).max(0.0);
        uses.extend(equating.map(|it| (Hint::Use(*name, it), tuning::EQUATING + distance)));
        let distance = distance + tuning::FOREIGN_FUNCTION * (opaque.len() - shared) as f32;
        let trigger = trigger(&fact.conclusion);
        let fires = trigger.head().is_some()
            && terms.iter().any(|term| instance_of(trigger, term).is_some());
        let is_enabled = theorem.is_some_and(|it| impasse.has_enabled(*name, it.enabled));
        if fires && !is_enabled && theorem.is_some_and(|it| !it.classes.is_empty()) {
            enables.push((
                Hint::Enable(vec![*name]),
                tuning::ENABLE_RULE + tuning::RULE_DISTANCE * distance,
            ));
        }
        let is_active = theorem.is_some_and(|theorem| {
            is_enabled
                && [sym!(:"REWRITE"), sym!(:"TYPE-PRESCRIPTION")]
                    .iter()
                    .any(|it| theorem.classes.contains(it))
        });
        // An author who wants no rule of a theorem means to use it.
        let is_for_use =
            theorem.is_some_and(|it| it.origin == Origin::User && it.classes.is_empty());
        let saved = if is_for_use { tuning::MEANT_FOR_USE } else { 0.0 };
        let ground = fact.vars().is_empty().then(|| {
            let mut calls =
                fact.terms().flat_map(Term::subterms).filter(|it| world.is_opaque_call(it));
            let is_present = calls.any(|call| terms.contains(&call));
            (Default::default(), if is_present { 1.0 } else { tuning::GROUND_SCORE })
        });
        let matched = top_level
            .iter()
            .flat_map(|checkpoint| instances(world, fact, checkpoint).into_iter().take(2));
        for (rank, (bindings, score)) in matched.chain(ground).enumerate() {
            let cost = tuning::USE.at(rank)
                + distance
                + tuning::UNMATCHED * (1.0 - score)
                + if is_active { tuning::ACTIVE } else { 0.0 };
            uses.push((Hint::Use(*name, bindings), (cost - saved).max(tuning::LEAST_USE)));
        }
        if is_for_use && shared > 0 {
            let best =
                steps.iter().filter_map(|step| instances(world, fact, step).into_iter().next());
            let (late, scores): (Vec<Hint>, Vec<f32>) = best
                .filter(|it| it.1 >= tuning::LEAST_LATE_SCORE)
                .map(|(bindings, score)| (Hint::LateUse(*name, bindings), score))
                .unzip();
            let unmatched = scores.first().map(|score| tuning::UNMATCHED * (1.0 - score));
            let cost = unmatched.map(|it| tuning::USE.first + tuning::LATE + distance + it - saved);
            late_uses.extend(cost.map(|cost| (Hint::Together(late), cost.max(tuning::LEAST_USE))));
        }
    }
    uses.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut seen = FxHashSet::default();
    uses.retain(|(hint, _)| seen.insert(hint.clone()));
    enables.sort_by(|a, b| a.1.total_cmp(&b.1));
    enables.truncate(tuning::MOST_RULES * impasse.width());
    uses.truncate(tuning::MOST_USES * impasse.width());
    late_uses.sort_by(|a, b| a.1.total_cmp(&b.1));
    late_uses.truncate(tuning::MOST_RULES * impasse.width());
    // Facts often help only together. Those that do not are dropped afterwards.
    let closed = world.disabled(heads.into_iter().filter(|&it| is_wanted(it)));
    let opening = (!closed.is_empty()).then_some((Hint::Enable(closed), tuning::ENABLE_ALL));
    let best = &uses[..uses.len().min(tuning::USES_TOGETHER * impasse.width())];
    let groups = [
        best.to_vec(),
        enables.clone(),
        [opening.as_slice(), &enables].concat(),
        [opening.as_slice(), best].concat(),
    ];
    let together = groups
        .into_iter()
        .filter(|group| group.len() > 1 && tuning::COMBINATIONS.is_on())
        .map(|group| {
            let cost = group.iter().map(|it| it.1).sum::<f32>() / group.len() as f32;
            (Hint::Together(group.into_iter().map(|it| it.0).collect()), cost + tuning::TOGETHER)
        });
    let together: Vec<_> = together.collect();
    [enables, uses, late_uses, together]
        .concat()
        .into_iter()
        .map(|(hint, cost)| Candidate::hint(hint, cost))
        .collect()
}
