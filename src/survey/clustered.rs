//! Theorems or definitions from the session and the library, clustered.

use std::sync::Arc;

use crate::cluster::{Cluster, MAX_BLOCK, Params, Space, Thoroughness};
use crate::library::entries::{self, EntryKind, name_key};
use crate::library::index::BookId;
use crate::library::{ClusterMember, Library, by_likeness};
use crate::syntax::Symbol;
use crate::theory::{Origin, Theory};
use crate::tuning::index::LEAST_MATE_SHARE;
use crate::tuning::sources::SHAPE_POWER;

/// In a corpus too large to cluster whole for one question, this many of the nearest stand for it.
const NEIGHBOURHOOD: usize = 300;
/// How many of the nearest outside its cluster are shown for a theorem or definition.
const NEAREST_OTHERS: usize = 5;

/// Theorems or definitions, clustered. The space and the clusters know them by place in `members`.
pub struct Survey {
    pub kind: EntryKind,
    pub params: Params,
    pub members: Vec<ClusterMember>,
    pub space: Space,
    pub clusters: Vec<Cluster>,
}

/// A survey as seen from one member.
pub struct SimilarMembers {
    pub survey: Survey,
    pub subject: usize,
    /// The rest of its cluster, each with its similarity to the subject, the closest first.
    pub mates: Vec<(usize, f64)>,
    pub others: Vec<(usize, f64)>,
}

impl Survey {
    /// Of the session's own events and the library's.
    pub fn new(
        library: &Library,
        session: &Arc<Theory>,
        kind: EntryKind,
        params: Params,
    ) -> Survey {
        let own = entries::entries(session, kind, |origin| origin == Origin::User);
        Survey::of(library.members(session, kind, library.located(&own, kind)), kind, params)
    }

    fn of(members: Vec<ClusterMember>, kind: EntryKind, params: Params) -> Survey {
        let items: Vec<_> = members.iter().map(ClusterMember::item).collect();
        let space = Space::new(&items, params, Thoroughness::THOROUGH);
        Survey { kind, params, clusters: space.clusters(), space, members }
    }

    /// The clusters of two or more, the largest first.
    pub fn groups(&self) -> impl Iterator<Item = &Cluster> {
        self.clusters.iter().filter(|cluster| cluster.members.len() > 1)
    }

    /// The members that have no stable mate.
    pub fn alone(&self) -> impl Iterator<Item = usize> {
        let singles = self.clusters.iter().filter(|cluster| cluster.members.len() == 1);
        singles.map(|cluster| cluster.members[0].0)
    }
}

impl SimilarMembers {
    /// Clusters `subject` with the session's own events, the learned ones and the index's nearest.
    pub fn new(
        library: &Library,
        session: &Arc<Theory>,
        subject: ClusterMember,
        params: Params,
    ) -> SimilarMembers {
        let kind = subject.kind;
        let own = entries::entries(session, kind, |origin| origin == Origin::User);
        let mut located = library.located(&own, kind);
        if located.len() > MAX_BLOCK {
            located = by_likeness(subject.item(), located);
            located.truncate(NEIGHBOURHOOD);
        }
        let members = library.members(session, kind, located);
        let (mut members, scores): (Vec<_>, Vec<_>) =
            library.with_nearest(&subject, members).into_iter().unzip();
        let is_subject =
            |member: &ClusterMember| (member.name, &member.book) == (subject.name, &subject.book);
        let subject = members.iter().position(is_subject).unwrap_or_else(|| {
            members.push(subject);
            members.len() - 1
        });
        let survey = Survey::of(members, kind, params);
        let mut around = survey.space.around(subject, &survey.clusters);
        // A twin is as good as what shares its functions, though it may share none.
        let score = |member: usize, shape: f64| shape.powi(SHAPE_POWER).max(scores[member].into());
        around.iter_mut().for_each(|it| it.1 = score(it.0, it.1).min(1.0));
        around.sort_by(|a, b| b.1.total_cmp(&a.1));
        let least = around.first().map_or(0.0, |nearest| LEAST_MATE_SHARE * nearest.1);
        around.iter_mut().for_each(|it| it.2 &= it.1 >= least);
        let those = |wanted| around.iter().filter(move |a| a.2 == wanted).map(|a| (a.0, a.1));
        let others = those(false).take(NEAREST_OTHERS).collect();
        SimilarMembers { mates: those(true).collect(), others, subject, survey }
    }

    /// The subject, then its mates.
    pub fn cluster(&self) -> Vec<usize> {
        [self.subject].into_iter().chain(self.mates.iter().map(|mate| mate.0)).collect()
    }
}

impl Library {
    /// The theorems and functions with this name, in any case or package: the session's, then the
    /// learned books'.
    pub fn named(&self, session: &Arc<Theory>, name: &[u8]) -> Vec<ClusterMember> {
        let of_kind = |kind| {
            let own = entries::entries(session, kind, |_| true);
            let mut located = self.located(&own, kind);
            let key = name_key(name);
            located.retain(|(_, entry)| entry.name_key == key);
            self.members(session, kind, located)
        };
        let mut found: Vec<_> =
            [EntryKind::Theorems, EntryKind::Definitions].into_iter().flat_map(of_kind).collect();
        found.retain(|member| member.name.name().eq_ignore_ascii_case(name));
        found.sort_by_key(|member| member.book.is_some());
        found
    }

    /// The same in the index, those of the lightest books first.
    pub fn named_in_index(&self, name: &[u8]) -> Vec<ClusterMember> {
        let of_kind =
            |kind| self.index.named(kind, name).into_iter().map(move |it| self.indexed(kind, it));
        [EntryKind::Theorems, EntryKind::Definitions].into_iter().flat_map(of_kind).collect()
    }

    pub(super) fn indexed(
        &self,
        kind: EntryKind,
        (book, theory, name): (BookId, Arc<Theory>, Symbol),
    ) -> ClusterMember {
        ClusterMember { theory, name, book: Some(self.index.title(book)), kind }
    }
}

impl ClusterMember {
    /// The lemmas that its proof is known to have used: its own book's first, and none of ACL2's.
    pub fn lemmas(&self) -> Vec<Symbol> {
        let used = self.theory.theorem(self.name).and_then(|theorem| theorem.used.as_ref());
        let used = used.into_iter().flatten().filter_map(|&name| self.theory.theorem(name));
        let from = |origin| used.clone().filter(move |lemma| lemma.origin == origin);
        from(Origin::User).chain(from(Origin::Included)).map(|lemma| lemma.name).collect()
    }
}
