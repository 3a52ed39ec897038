//! Lemmas that a learned book already has.

use rustc_hash::FxHashMap;

use super::collection::Library;
use super::entries::{LibraryEntry, identity};
use crate::syntax::{Symbol, Term, Value};
use crate::theory::{Origin, Theory};

/// How many candidates may be decoded for each that is asked for.
const TRIES: usize = 3;

/// A theorem that including a learned book would bring.
#[derive(Clone, Debug)]
pub struct KnownLemma {
    pub book: String,
    /// The `include-book` form.
    pub include: Value,
    pub name: Symbol,
    pub formula: Term,
}

impl Library {
    /// Learned, non-local theorems about these functions of the session, with the same names and
    /// the same definitions. The best are about the rarest of them, and about little else.
    pub fn lemmas_about(
        &self,
        session: &Theory,
        functions: &[Symbol],
        limit: usize,
    ) -> Vec<KnownLemma> {
        let entries = || self.learned_theorems();
        let mut mentions: FxHashMap<u32, u32> =
            functions.iter().map(|&name| (identity(session, name), 0)).collect();
        for function in entries().flat_map(|(_, entry)| &entry.about) {
            mentions.entry(*function).and_modify(|count| *count += 1);
        }
        let score = |entry: &LibraryEntry| {
            let counts = entry.about.iter().filter_map(|function| mentions.get(function));
            let rarity: f32 = counts.clone().map(|&count| 1.0 / (count as f32 + 2.0).ln()).sum();
            rarity / (1 + entry.about.len() - counts.count()).pow(2) as f32
        };
        let scored = entries().map(|(book, entry)| (score(entry), book, entry.place));
        let mut ranked: Vec<_> = scored.filter(|&(score, ..)| score > 0.0).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let lemmas = ranked.into_iter().take(limit.saturating_mul(TRIES));
        lemmas
            .filter_map(|(_, book, place)| self.usable(session, book, place))
            .take(limit)
            .collect()
    }

    /// The lemma, unless the session has its name already or defines a function under it otherwise.
    fn usable(&self, session: &Theory, book: usize, place: usize) -> Option<KnownLemma> {
        let theory = self.theory(book)?;
        let lemma = theory.theorems().get(place)?;
        let under = theory.reach(lemma.formula.functions(), |f| f.origin != Origin::BuiltIn);
        let clashes = under.into_iter().any(|(name, _)| {
            let both = theory.function(name).zip(session.function(name));
            both.is_some_and(|(theirs, ours)| {
                theirs.formals != ours.formals || theirs.body != ours.body
            })
        });
        let taken = session.theorem(lemma.name).is_some_and(|theorem| theorem.in_world);
        let summary = &self.books[book].summary;
        (!clashes && !taken).then(|| KnownLemma {
            book: summary.name.clone(),
            include: summary.include_form(),
            name: lemma.name,
            formula: lemma.formula.clone(),
        })
    }
}
