//! Questions to the index. Each is one pass over one column.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::catalogue::{BookId, Index};
use super::pattern::{self, FlatPattern, PatternNode, name_key};
use super::rows::{Column, Flags, Row, Rule, rules_of};
use super::sought::Sought;
use crate::cluster::{self, DenseSketch, Item, Params, Signatures, Sketch};
use crate::library::entries::EntryKind;
use crate::syntax::{Symbol, Term, distinct};
use crate::theory::{Theorem, Theory};
use crate::tuning::index::{CLUSTERED_DEFINITIONS, LEAST_LIKENESS};

/// A theorem, one of its rules, or a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hit {
    pub book: BookId,
    pub place: usize,
    part: usize,
    pub flags: Flags,
}

/// A function of the books that is defined like one of the session's.
#[derive(Clone, Copy, Debug)]
pub struct Mate {
    /// The [`name_key`] of its name.
    pub name: u32,
    pub similarity: f32,
    pub in_cluster: bool,
}

/// A rule that matches some terms.
#[derive(Clone, Debug)]
pub struct Matching {
    /// Wherever the same rule is proved, as far as its row shows.
    pub hits: Vec<Hit>,
    /// The places of the terms.
    pub terms: Vec<usize>,
    /// The [`name_key`] of each call in its trigger.
    pub calls: Vec<u32>,
    /// How many constants and repeated variables its trigger has.
    pub fixed: usize,
}

/// A rule as a source for analogy. Functions are known by their [`name_key`]s.
pub struct Analogue<'a> {
    pub hit: Hit,
    /// The same for rules that conclude the same of different functions.
    pub shape: u32,
    /// The calls in its trigger, outermost and leftmost first.
    pub calls: &'a [u32],
    /// Its other defined functions.
    pub companions: &'a [u32],
    /// For a trigger of two calls: the outer one's arity, the inner one's place in it, and its arity.
    pub frame: Option<[usize; 3]>,
}

/// What a theorem or definition is ranked by.
pub struct Profile<'a> {
    pub hit: Hit,
    /// The [`name_key`] of its name.
    pub name: u32,
    functions: &'a [[u8; 4]],
    pub sketch: &'a [u8],
}

impl<'a> Profile<'a> {
    fn new(book: BookId, row: &Row<'a>) -> Profile<'a> {
        let (functions, sketch) = row.profile();
        Profile { hit: Hit::new(book, row), name: row.key(), functions, sketch }
    }

    /// Their [`name_key`]s.
    pub fn functions(&self) -> impl Iterator<Item = u32> {
        self.functions.iter().copied().map(u32::from_le_bytes)
    }
}

impl Hit {
    fn new(book: BookId, row: &Row) -> Hit {
        Hit { book, place: row.place as usize, part: row.part.into(), flags: row.flags }
    }
}

fn sketches(kind: EntryKind) -> Column {
    if kind == EntryKind::Theorems { Column::TheoremSketches } else { Column::DefinitionSketches }
}

impl Index {
    pub fn theorem(&self, hit: Hit) -> Option<Theorem> {
        self.theory(hit.book)?.theorems().get(hit.place).cloned()
    }

    pub fn rule(&self, hit: Hit) -> Option<(Theorem, Rule)> {
        let theorem = self.theorem(hit)?;
        let rule = rules_of(&theorem).into_iter().nth(hit.part)?;
        Some((theorem, rule))
    }

    /// Of the places where one theorem is proved, the best to name: exported, from a book that
    /// others use and that is light.
    pub fn handiest(&self, hits: &[Hit]) -> Option<Hit> {
        let burden = |hit: &Hit| {
            self.weight(hit.book)
                .map_or(u64::MAX, |it| it / (1 + self.users(hit.book) as u64).isqrt())
        };
        hits.iter()
            .copied()
            .min_by_key(|hit| (!hit.flags.is_exported(), !hit.flags.is_enabled(), burden(hit)))
    }

    /// The rules whose triggers match one of the terms, and whose hypotheses call only functions
    /// that are `known`.
    pub fn rules_for(&self, terms: &[&Term], known: impl Fn(u32) -> bool) -> Vec<Matching> {
        let mut by_head: FxHashMap<PatternNode, Vec<(usize, FlatPattern)>> = FxHashMap::default();
        for (place, term) in terms.iter().enumerate() {
            let flat = FlatPattern::new(term, self.spelling());
            by_head.entry(flat.nodes()[0]).or_default().push((place, flat));
        }
        let (mut found, mut places) = (Vec::<Matching>::new(), FxHashMap::default());
        self.scan(Column::Triggers, |book, row| {
            let Some(terms) = row.nodes().first().and_then(|head| by_head.get(head)) else {
                return;
            };
            let (trigger, companions) = pattern::split(row.nodes());
            let assumed = companions.iter().filter(|&&node| pattern::arity(node) == 1);
            if !assumed.filter_map(|&node| pattern::function(node)).all(&known) {
                return;
            }
            let matched = terms.iter().filter(|(_, term)| pattern::matches(trigger, term.nodes()));
            let terms: Vec<usize> = matched.map(|(place, _)| *place).collect();
            if terms.is_empty() {
                return;
            }
            let place = *places.entry((row.key(), row.data)).or_insert(found.len());
            if place == found.len() {
                let calls: Vec<u32> =
                    trigger.iter().copied().filter_map(pattern::function).collect();
                let variables =
                    distinct(trigger.iter().filter(|&&node| pattern::is_variable(node))).len();
                found.push(Matching {
                    hits: Vec::new(),
                    terms,
                    fixed: trigger.len() - calls.len() - variables,
                    calls,
                });
            }
            found[place].hits.push(Hit::new(book, &row));
        });
        found
    }

    /// Calls `each` with every rule whose trigger has at most `most_calls` calls.
    pub fn each_rule(&self, most_calls: usize, mut each: impl FnMut(Analogue)) {
        let mut keys = Vec::new();
        self.scan(Column::Triggers, |book, row| {
            let (trigger, companions) = pattern::split(row.nodes());
            keys.clear();
            keys.extend(row.nodes().iter().copied().filter_map(pattern::function));
            let (calls, companions) = keys.split_at(keys.len().saturating_sub(companions.len()));
            if calls.len() <= most_calls && !trigger.is_empty() {
                let inner = trigger.iter().skip(1).position(|&it| pattern::function(it).is_some());
                let arity = |place: usize| pattern::arity(trigger[place]);
                each(Analogue {
                    frame: inner
                        .filter(|_| calls.len() == 2)
                        .map(|it| [arity(0), it, arity(it + 1)]),
                    hit: Hit::new(book, &row),
                    shape: row.key() >> 8,
                    calls,
                    companions,
                });
            }
        });
    }

    /// The theorems that are sought, each with its size and that of the part that matched.
    pub fn containing(&self, sought: &Sought) -> Vec<(Hit, usize, usize)> {
        let mut found = Vec::new();
        self.scan(Column::Statements, |book, row| {
            let part = sought.size_in(row.key(), row.nodes());
            found.extend(part.map(|part| (Hit::new(book, &row), row.nodes().len(), part)));
        });
        found
    }

    /// The theorems or definitions with this name, in any package, each with its book's theory.
    pub fn named(&self, kind: EntryKind, name: &[u8]) -> Vec<(BookId, Arc<Theory>, Symbol)> {
        let (key, mut found) = (name_key(name), Vec::new());
        self.scan(sketches(kind), |book, row| {
            found.extend((row.key() == key).then(|| Hit::new(book, &row)))
        });
        found.sort_by_key(|hit| {
            (!hit.flags.is_exported(), self.weight(hit.book).unwrap_or(u64::MAX))
        });
        self.decoded(kind, found).filter(|it| it.2.name() == name).collect()
    }

    /// Calls `each` with every theorem or definition.
    pub fn each_profile<'a>(&'a self, kind: EntryKind, mut each: impl FnMut(Profile<'a>)) {
        self.scan(sketches(kind), |book, row| each(Profile::new(book, &row)));
    }

    /// Each with its book's theory and its name.
    pub fn decoded(
        &self,
        kind: EntryKind,
        hits: Vec<Hit>,
    ) -> impl Iterator<Item = (BookId, Arc<Theory>, Symbol)> {
        hits.into_iter().filter_map(move |hit| {
            let theory = self.theory(hit.book)?;
            let (name, _) = kind.at(&theory, hit.place)?;
            Some((hit.book, theory, name))
        })
    }

    /// The functions of the books that take as many arguments as this one of the session and are
    /// defined most like it: its cluster first, and the closest first.
    pub fn mates(&self, session: &Theory, function: Symbol, params: Params) -> Vec<Mate> {
        let arity = session.function(function).map_or(0, |it| it.formals.len());
        let own =
            Sketch::new(Item::Definition(session, function), &mut Signatures::default()).abridged();
        let (probe, mut scored) = (DenseSketch::new(&own), Vec::new());
        self.each_subject(arity, |row| {
            let similarity = probe.similarity(row.sketch);
            scored.extend((similarity >= LEAST_LIKENESS).then_some((similarity, row)));
        });
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut names = FxHashSet::default();
        scored.retain(|(_, row)| names.len() < CLUSTERED_DEFINITIONS && names.insert(row.name));
        let others: Vec<&[u8]> = scored.iter().map(|(_, row)| row.sketch).collect();
        let together = cluster::sketch_mates(own.bytes(), &others, params);
        let mates = scored.iter().zip(together).map(|((similarity, row), in_cluster)| Mate {
            name: row.name,
            similarity: similarity.min(1.0),
            in_cluster,
        });
        let mut mates: Vec<Mate> = mates.collect();
        mates.sort_by_key(|mate| !mate.in_cluster);
        mates
    }

    /// Calls `each` with the definitions of this arity that have theorems about them.
    pub fn each_subject<'a>(&'a self, arity: usize, mut each: impl FnMut(Profile<'a>)) {
        self.scan(Column::DefinitionSketches, |book, row| {
            if usize::from(row.part) == arity && row.flags.is_exported() {
                each(Profile::new(book, &row));
            }
        });
    }

    pub fn each_theorem<'a>(&'a self, each: impl FnMut(Profile<'a>)) {
        self.each_profile(EntryKind::Theorems, each);
    }
}
