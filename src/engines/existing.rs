//! A theorem that exists is enabled or used, and never proved again.

use crate::logic::{
    Candidate, Hint, Impasse, Lemma, Move, World, instance_of, specialisation, trigger,
    with_free_variables,
};
use crate::syntax::{Bindings, Symbol, Term, distinct};
use crate::theory::{Origin, Theorem};
use crate::tuning::hints::steering::USES_TOGETHER;

/// Makes a hint of a candidate whose lemma the world has.
pub fn prefer_existing(world: &World, impasse: &Impasse, candidate: &mut Candidate) {
    let (Move::Rule(lemma) | Move::Instance(lemma, _)) = &candidate.change else { return };
    let hint = world.facts.iter().rev().find_map(|(name, fact)| {
        let theorem = world.theory.theorem(*name).filter(|it| it.origin != Origin::BuiltIn)?;
        let own = specialisation(fact, &lemma.statement)?;
        match &candidate.change {
            Move::Instance(_, bindings) => Some(Hint::Use(*name, composed(&own, bindings))),
            _ if theorem.classes.is_empty() => uses(impasse, *name, &own, lemma),
            _ => enabling(impasse, theorem, trigger(&fact.conclusion), lemma),
        }
    });
    if let Some(hint) = hint {
        candidate.change = Move::hint(hint);
    }
}

fn composed(first: &Bindings, then: &Bindings) -> Bindings {
    first.iter().map(|(name, term)| (*name, term.substitute(then))).collect()
}

/// A rule that goes the other way is no copy.
fn enabling(impasse: &Impasse, theorem: &Theorem, left: &Term, lemma: &Lemma) -> Option<Hint> {
    instance_of(left, trigger(&lemma.statement.conclusion))?;
    (!impasse.has_enabled(theorem.name, theorem.enabled)).then(|| Hint::Enable(vec![theorem.name]))
}

/// The theorem wherever the lemma would have fired on a checkpoint.
fn uses(impasse: &Impasse, name: Symbol, own: &Bindings, lemma: &Lemma) -> Option<Hint> {
    let left = trigger(&lemma.statement.conclusion);
    let is_late = impasse.foci.first().is_some_and(|it| !it.top_level);
    let foci = impasse.foci.iter().filter(|it| it.top_level != is_late);
    let hint = if is_late { Hint::LateUse } else { Hint::Use };
    let instances = foci.map(|it| &it.statement).flat_map(|checkpoint| {
        let matched =
            checkpoint.terms().flat_map(Term::subterms).filter_map(|it| instance_of(left, it));
        let whole = matched.flat_map(|it| with_free_variables(&lemma.statement, checkpoint, it));
        whole.filter(|it| !checkpoint.hyps.contains(&lemma.statement.conclusion.substitute(it)))
    });
    let uses = instances.map(|it| hint(name, composed(own, &it)));
    let uses: Vec<Hint> = distinct(uses).into_iter().take(USES_TOGETHER).collect();
    (!uses.is_empty()).then_some(Hint::Together(uses))
}
