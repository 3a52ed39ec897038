//! The functions that may play the part of others.

use rustc_hash::FxHashSet;

use super::Sources;
use super::likeness::{Likeness, Symbols, best};
use crate::cluster;
use crate::library::entries::subjects;
use crate::library::index::{Mate, name_key};
use crate::syntax::Symbol;
use crate::theory::Theory;
use crate::tuning::index::CLUSTERED_DEFINITIONS;

impl Sources {
    /// The keys of the functions that this one calls.
    fn callees(&self, theory: &Theory, function: Symbol) -> Vec<u32> {
        let body = theory.function(function).and_then(|it| it.body.as_ref());
        let spelling = self.library.index.spelling();
        body.into_iter()
            .flat_map(subjects)
            .map(|it| name_key(spelling.written(it).name()))
            .collect()
    }

    /// The books' functions that take as many arguments as this one of `theory`, the likest first.
    pub fn mates(&self, theory: &Theory, function: Symbol) -> Vec<Mate> {
        let index = &self.library.index;
        if self.likeness == Likeness::Clusters {
            return index.mates(theory, function, self.clustering);
        }
        let arity = theory.function(function).map_or(0, |it| it.formals.len());
        let own = Symbols::new(self.callees(theory, function).into_iter());
        let (mut names, mut overlaps) = (Vec::new(), Vec::new());
        index.each_subject(arity, |row| {
            names.push(row.name);
            overlaps.push(own.overlap(row.functions(), 0.0));
        });
        let (scores, mut seen) = (self.likeness.scores(&own, &overlaps), FxHashSet::default());
        let ranked = best(&scores, usize::MAX).into_iter().filter(|&at| seen.insert(names[at]));
        let mate = |at: usize| Mate { name: names[at], similarity: scores[at], in_cluster: true };
        ranked.take(CLUSTERED_DEFINITIONS).map(mate).collect()
    }

    /// For each of `from`, which are functions of `source`, those among `to`, which are `target`'s,
    /// the likest first, each with a similarity from 0 to 1.
    pub fn counterparts(
        &self,
        (source, from): (&Theory, &[Symbol]),
        (target, to): (&Theory, &[Symbol]),
    ) -> Vec<(Symbol, Vec<(Symbol, f64)>)> {
        if self.likeness == Likeness::Clusters {
            return cluster::counterparts(source, from, target, to, self.clustering);
        }
        let ranked = |&name: &Symbol| {
            let own = Symbols::new(self.callees(source, name).into_iter());
            let overlap = |&other| own.overlap(self.callees(target, other).into_iter(), 0.0);
            let scores = self.likeness.scores(&own, &Vec::from_iter(to.iter().map(overlap)));
            let ranked = best(&scores, usize::MAX).into_iter();
            (name, ranked.map(|at| (to[at], scores[at].into())).collect())
        };
        from.iter().map(ranked).collect()
    }
}
