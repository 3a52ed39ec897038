//! What is needed to choose among a theory's theorems without looking at them.

use serde::{Deserialize, Serialize};

use crate::cluster::{Signatures, Sketch};
use crate::theory::{Origin, Theorem, Theory};

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Index {
    pub entries: Vec<Entry>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// The theorem's place in its theory.
    pub place: usize,
    pub sketch: Sketch,
    /// Whether its proof is known to have used a lemma that is not ACL2's own.
    pub used_lemmas: bool,
}

impl Index {
    pub fn new(theory: &Theory, wanted: impl Fn(&Theorem) -> bool) -> Index {
        let mut signatures = Signatures::default();
        let is_lemma = |&name| theory.theorem(name).is_some_and(|l| l.origin != Origin::BuiltIn);
        let theorems = theory.theorems().iter().enumerate().filter(|(_, theorem)| wanted(theorem));
        let entries = theorems.map(|(place, theorem)| Entry {
            place,
            sketch: Sketch::new(theory, &theorem.formula, &mut signatures),
            used_lemmas: theorem.used.iter().flatten().any(is_lemma),
        });
        Index { entries: entries.collect() }
    }
}
