//! The theorems or definitions most like one, by their shapes and the rare functions that they share.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cluster::likeness::{Likeness, Symbols, best};
use crate::cluster::{DenseSketch, Item, Signatures, Sketch};
use crate::library::entries::subjects;
use crate::library::index::name_key;
use crate::library::{ClusterMember, Library};
use crate::tuning::index::{SIMILAR_FROM_INDEX, SIMILAR_REPEATS};
use crate::tuning::sources::COPIES;

impl Library {
    /// The members and then the index's nearest, each with how like the subject it is, from 0 to 1.
    pub(super) fn with_nearest(
        &self,
        subject: &ClusterMember,
        members: Vec<ClusterMember>,
    ) -> Vec<(ClusterMember, f32)> {
        let sketch =
            |it: &ClusterMember| Sketch::new(it.item(), &mut Signatures::default()).abridged();
        let (own, probe) = (Symbols::new(self.keys(subject)), DenseSketch::new(&sketch(subject)));
        let overlap = |it| own.overlap(self.keys(it), probe.similarity(sketch(it).bytes()));
        let (mut overlaps, mut rows) = (Vec::from_iter(members.iter().map(overlap)), Vec::new());
        self.index.each_profile(subject.kind, |row| {
            overlaps.push(own.overlap(row.functions(), probe.similarity(row.sketch)));
            rows.push(row);
        });
        let scores = Likeness::Clusters.scores(&own, &overlaps);
        let (known_scores, scores) = scores.split_at(members.len());
        let mut ranked = best(scores, COPIES * SIMILAR_FROM_INDEX);
        let fame =
            |at: usize| (rows[at].hit.flags.is_exported(), self.index.users(rows[at].hit.book));
        ranked
            .sort_by(|&a, &b| scores[b].total_cmp(&scores[a]).then_with(|| fame(b).cmp(&fame(a))));
        // Some libraries are there in many releases.
        let (mut seen, mut repeats) = (FxHashSet::default(), FxHashMap::default());
        ranked.retain(|&at| {
            let count = || *repeats.entry(rows[at].sketch).and_modify(|it| *it += 1).or_insert(1);
            seen.insert((rows[at].name, rows[at].sketch)) && { count }() <= SIMILAR_REPEATS
        });
        let mut found: Vec<_> = members.into_iter().zip(known_scores.iter().copied()).collect();
        for at in ranked.into_iter().take(SIMILAR_FROM_INDEX) {
            let hit = rows[at].hit;
            let Some(entry) = self.index.decoded(subject.kind, vec![hit]).next() else { continue };
            let other = self.indexed(subject.kind, entry);
            let titles = [other.book.clone(), Some(self.index.full_name(hit.book)), None];
            // A learned book has the same with its lemmas, and the session's own may be its book's.
            let is_same = |known: &ClusterMember| {
                known.name.name() == other.name.name() && titles.contains(&known.book)
            };
            if !found.iter().map(|it| &it.0).chain([subject]).any(is_same) {
                found.push((other, scores[at]));
            }
        }
        found
    }

    /// Of the functions in its statement or body.
    fn keys(&self, member: &ClusterMember) -> impl Iterator<Item = u32> + use<> {
        let term = match member.item() {
            Item::Formula(_, formula) => Some(formula),
            Item::Definition(theory, name) => theory.function(name).and_then(|it| it.body.as_ref()),
        };
        let written =
            term.into_iter().flat_map(subjects).map(|it| self.index.spelling().written(it));
        Vec::from_iter(written.map(|name| name_key(name.name()))).into_iter()
    }
}
