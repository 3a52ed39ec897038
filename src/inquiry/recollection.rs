//! An included book shows what its theorems say. The store of proofs adds what their proofs used, and
//! the local lemmas among that, so that they are models for analogy and for choosing premises.

use crate::acl2::protocol::FromLisp;
use crate::acl2::{Digest, Fact};
use crate::proof_store::ProofStore;
use crate::syntax::{Term, Value, distinct, list, sym};
use crate::theory::{Origin, Theorem, Theory};

pub fn with_stored_proofs(theory: Theory, store: Option<&ProofStore>) -> Theory {
    let included = theory.theorems().iter().filter(|it| it.origin == Origin::Included);
    let digests = store.map(|store| Digest::named(store, included.map(|it| it.name)));
    let Some(digests) = digests.filter(|it| !it.is_empty()) else { return theory };
    let mut known = Theory::default();
    theory.functions().iter().for_each(|it| known.add_function(it.clone()));
    for theorem in theory.theorems() {
        let is_its_own = |digest: &&Digest| {
            digest.fact(theorem.name).and_then(|it| Term::from_lisp(&it.formula)).as_ref()
                == Some(&theorem.formula)
        };
        let Some(digest) = digests.get(&theorem.name).filter(is_its_own) else {
            known.add_theorem(theorem.clone());
            continue;
        };
        let lemmas = digest.facts.iter().filter(|it| !it.is_function() && it.book != Value::T);
        let lemmas = lemmas.filter(|it| it.name != theorem.name);
        lemmas
            .clone()
            .filter_map(|it| lost_lemma(&theory, it))
            .for_each(|it| known.add_theorem(it));
        let used = Some(lemmas.map(|it| it.name).collect());
        let hints = if theorem.hints.is_nil() { enabling(digest) } else { theorem.hints.clone() };
        known.add_theorem(Theorem { used, hints, ..theorem.clone() });
    }
    known
}

/// One of the proof's own book that the theory lacks, though it has its functions.
fn lost_lemma(theory: &Theory, fact: &Fact) -> Option<Theorem> {
    let is_lost =
        fact.book.is_nil() && fact.formula.is_cons() && theory.theorem(fact.name).is_none();
    let formula = Term::from_lisp(&fact.formula).filter(|_| is_lost)?;
    let classes = fact.classes.iter().filter_map(Value::as_symbol).collect();
    let is_about_it = formula.functions().into_iter().all(|it| theory.function(it).is_some());
    is_about_it.then(|| Theorem { classes, in_world: false, ..Theorem::stated(fact.name, formula) })
}

/// What the proof used that was not enabled outside it, however its author asked for that.
fn enabling(digest: &Digest) -> Value {
    let names = Value::list(distinct(digest.hinted.iter().map(|rune| rune.nth(1).clone())));
    let theory = Value::cons(sym!("ENABLE").into(), names.clone());
    if names.is_nil() {
        names
    } else {
        list![list![Value::string("Goal"), sym!(:"IN-THEORY"), theory]]
    }
}
