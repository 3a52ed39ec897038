//! The theorems most like a goal: symbols and sketches rank them all, and clustering the best.

use rustc_hash::FxHashSet;

use super::likeness::{Likeness, Symbols, best};
use super::{Neighbour, Scope, Sources};
use crate::cluster::{DenseSketch, Item, Signatures, Sketch, Space, Thoroughness};
use crate::library::entries::{EntryKind, LibraryEntry, entries, identity, subjects};
use crate::library::index::name_key;
use crate::syntax::Term;
use crate::theory::{Origin, Statement};
use crate::tuning::sources as tuning;

/// One of the session's theorems, with the keys of its functions.
pub struct Profile {
    entry: LibraryEntry,
    functions: Vec<u32>,
    recency: f32,
}

impl Sources {
    pub(super) fn rank(&self, goal: &Statement, scope: Scope) -> Vec<Neighbour> {
        let formula = goal.formula();
        let sketch =
            Sketch::new(Item::Formula(&self.session, &formula), &mut Signatures::default());
        let mut ranked = match scope {
            Scope::Near => {
                let probe = DenseSketch::new(&sketch);
                [self.in_session(&formula, &probe), self.in_learned(&formula, &probe)].concat()
            }
            Scope::Books => self.in_index(&formula, &DenseSketch::new(&sketch.abridged())),
        };
        let by_score = |a: &Neighbour, b: &Neighbour| b.score.total_cmp(&a.score);
        ranked.sort_by(by_score);
        match self.likeness {
            Likeness::Clusters => self.cluster(&formula, &mut ranked),
            // No engine is to hold it against them that they were not clustered.
            _ => ranked.iter_mut().for_each(|it| (it.proximity, it.in_cluster) = (1.0, true)),
        }
        ranked.sort_by(by_score);
        ranked
    }

    fn keys<'a>(&'a self, formula: &Term) -> impl Iterator<Item = u32> + use<'a> {
        let (spelling, functions) =
            (self.library.index.spelling(), Vec::from_iter(subjects(formula)));
        functions.into_iter().map(|name| name_key(spelling.written(name).name()))
    }

    fn profiles(&self) -> Vec<Profile> {
        let theorems = self.session.theorems();
        let entries = entries(&self.session, EntryKind::Theorems, |from| from != Origin::BuiltIn);
        let mut age = 0.0;
        let profile = |entry: LibraryEntry| {
            let theorem = &theorems[entry.place];
            let is_users = theorem.origin == Origin::User;
            let recency = if is_users { 1.0 / (1.0 + age / tuning::HALVING_AGE) } else { 0.0 };
            age += f32::from(is_users);
            Profile { functions: self.keys(&theorem.formula).collect(), entry, recency }
        };
        entries.into_iter().rev().map(profile).collect()
    }

    fn in_session(&self, goal: &Term, probe: &DenseSketch) -> Vec<Neighbour> {
        let (profiles, own) =
            (self.profiles.get_or_init(|| self.profiles()), Symbols::new(self.keys(goal)));
        let overlaps = profiles.iter().map(|Profile { entry, functions, recency }| {
            let shape = probe.similarity(entry.sketch.bytes());
            let mut overlap = own.overlap(functions.iter().copied(), shape);
            overlap.recency = *recency;
            overlap
        });
        let overlaps: Vec<_> = overlaps.collect();
        let scored = profiles.iter().zip(&overlaps).zip(self.likeness.scores(&own, &overlaps));
        let neighbour =
            |((profile, overlap), score): ((&Profile, &super::likeness::Overlap), _)| Neighbour {
                theory: self.session.clone(),
                place: profile.entry.place,
                book: None,
                score,
                proximity: overlap.shape.min(1.0),
                in_cluster: false,
                used_lemmas: profile.entry.used_lemmas,
            };
        scored.map(neighbour).collect()
    }

    fn in_learned(&self, goal: &Term, probe: &DenseSketch) -> Vec<Neighbour> {
        let own = Symbols::new(subjects(goal).map(|name| identity(&self.session, name)));
        let entries: Vec<_> = self.library.learned_theorems().collect();
        let overlaps = entries.iter().map(|(_, entry)| {
            own.overlap(entry.about.iter().copied(), probe.similarity(entry.sketch.bytes()))
        });
        let overlaps: Vec<_> = overlaps.collect();
        let scores = self.likeness.scores(&own, &overlaps);
        let ranked = best(&scores, usize::MAX);
        let chosen = shortlist(ranked, tuning::CLUSTERED, |&it| entries[it].1.used_lemmas);
        let neighbour = |at: usize| {
            let (book, entry) = entries[at];
            let theory = self.library.theory(book)?;
            (entry.place < theory.theorems().len()).then(|| Neighbour {
                theory,
                place: entry.place,
                book: Some(self.library.title(book).into()),
                score: scores[at],
                proximity: overlaps[at].shape.min(1.0),
                in_cluster: false,
                used_lemmas: entry.used_lemmas,
            })
        };
        chosen.into_iter().filter_map(neighbour).collect()
    }

    fn in_index(&self, goal: &Term, probe: &DenseSketch) -> Vec<Neighbour> {
        let (index, own) = (&self.library.index, Symbols::new(self.keys(goal)));
        let (mut rows, mut overlaps) = (Vec::new(), Vec::new());
        // A copy of the file in hand would take every place, with what the session shows anyway.
        let users = self.session.theorems().iter().filter(|it| it.origin == Origin::User);
        let users = FxHashSet::from_iter(users.map(|it| name_key(it.name.name())));
        index.each_theorem(|row| {
            if users.contains(&row.name) {
                return;
            }
            let shape = match self.likeness {
                Likeness::Clusters => probe.similarity(row.sketch),
                _ => 0.0,
            };
            overlaps.push(own.overlap(row.functions(), shape));
            rows.push(row);
        });
        let scores = self.likeness.scores(&own, &overlaps);
        // Some libraries are there in many releases.
        let mut seen = FxHashSet::default();
        let ranked = best(&scores, tuning::COPIES * tuning::FROM_BOOKS).into_iter();
        let mut room = tuning::BARE_FROM_BOOKS;
        let mut has_room = || room.checked_sub(1).map(|left| room = left).is_some();
        let chosen = ranked.filter(|&at| seen.insert((rows[at].name, rows[at].sketch)));
        let chosen = chosen.filter(|&at| rows[at].hit.flags.shows_proof() || has_room());
        let neighbour = |at: usize| {
            let hit = rows[at].hit;
            let theory = index.theory(hit.book)?;
            (hit.place < theory.theorems().len()).then(|| Neighbour {
                theory,
                place: hit.place,
                book: Some(index.title(hit.book)),
                score: tuning::BOOKS_SHARE * scores[at],
                proximity: overlaps[at].shape.min(1.0),
                in_cluster: false,
                used_lemmas: false,
            })
        };
        chosen.take(tuning::FROM_BOOKS).filter_map(neighbour).collect()
    }

    /// Clusters the goal with the best, which knows of definitions what no sketch does.
    fn cluster(&self, goal: &Term, ranked: &mut [Neighbour]) {
        let places = (0..ranked.len()).collect();
        let near = shortlist(places, tuning::CLUSTERED, |&at: &usize| ranked[at].used_lemmas);
        let others = near.iter().map(|&at| &ranked[at]);
        let others = others.map(|it| Item::Formula(&it.theory, &it.theorem().formula));
        let items: Vec<_> =
            [Item::Formula(&self.session, goal)].into_iter().chain(others).collect();
        let space = Space::new(&items, self.clustering, Thoroughness::QUICK);
        for (item, proximity, in_cluster) in space.around(0, &space.clusters()) {
            let neighbour = &mut ranked[near[item - 1]];
            (neighbour.proximity, neighbour.in_cluster) = (proximity as f32, in_cluster);
            neighbour.score += if in_cluster { tuning::IN_CLUSTER } else { 0.0 };
        }
    }
}

/// The first `limit` of `ranked`, but for passing over some so that half are `favoured`.
pub fn shortlist<T>(ranked: Vec<T>, limit: usize, favoured: impl Fn(&T) -> bool) -> Vec<T> {
    let reserved = ranked.iter().filter(|item| favoured(item)).take(limit.div_ceil(2)).count();
    let mut open = limit - reserved;
    let mut admits = |item: &T| favoured(item) || open.checked_sub(1).map(|n| open = n).is_some();
    ranked.into_iter().filter(|item| admits(item)).take(limit).collect()
}
