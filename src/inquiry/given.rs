//! The lemmas and hints that the user hands to a search, as ACL2 reads them.

use std::sync::Arc;

use super::problem::Problem;
use crate::sources::Neighbour;
use crate::syntax::{Reader, Value, list, sym};
use crate::theory::{Theorem, Theory};

/// The candidates as the proof of a theorem that is the goal itself. Theirs are skipped, in a fork.
pub fn read(problem: &Problem, text: &[u8]) -> Result<Neighbour, String> {
    let Problem { failure, acl2, obligation, .. } = problem;
    let forms = Reader::new(text, &failure.package).map(|form| Ok(form?.value.clone()));
    let forms: Result<Vec<Value>, crate::syntax::ReadError> = forms.collect();
    let mut events = forms.map_err(|error| format!("the candidates cannot be read: {error}"))?;
    events.retain(|event| event.head() != Some(sym!("IN-PACKAGE")));
    let admitted =
        list![sym!("SKIP-PROOFS"), Value::cons(sym!("PROGN").into(), Value::list(events))];
    let events = [&acl2.prelude[..], &[admitted]].concat();
    let read = acl2.provers.theory(&events, &obligation.roots(), 1);
    let mut theory: Theory =
        read.map_err(|_| "ACL2 does not take the candidates, even with their proofs skipped")?;
    let is_goal = |theorem: &Theorem| Some(theorem.name) == failure.name;
    let place = theory.theorems().iter().position(is_goal).unwrap_or_else(|| {
        theory.add_theorem(Theorem::stated(sym!("ACL2ML-GOAL"), failure.goal.clone()));
        theory.theorems().len() - 1
    });
    let (theory, book) = (Arc::new(theory), None);
    Ok(Neighbour {
        theory,
        place,
        book,
        score: 1.0,
        proximity: 1.0,
        in_cluster: true,
        used_lemmas: true,
    })
}
