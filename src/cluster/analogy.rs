//! What the analogy engine asks of clustering.

use super::item::Item;
use super::params::{Params, Thoroughness};
use super::space::Space;
use crate::syntax::Symbol;
use crate::theory::{Origin, Theorem, Theory};

/// A lemma this like a better one would only lead to the same candidates.
const NEAR_DUPLICATE: f64 = 0.92;
/// A proof by an arithmetic book uses dozens of lemmas, of which only the best are worth ordering.
const CLUSTERED_LEMMAS: usize = 10;

/// For each of `from` (functions of `source`), the functions among `to` (of `target`) that may
/// play its part: its definition's cluster-mates first, then the rest, the closest first, each
/// with a similarity in `0..=1`.
pub fn counterparts(
    source: &Theory,
    from: &[Symbol],
    target: &Theory,
    to: &[Symbol],
    params: Params,
) -> Vec<(Symbol, Vec<(Symbol, f64)>)> {
    let sources = from.iter().map(|&name| Item::Definition(source, name));
    let targets = to.iter().map(|&name| Item::Definition(target, name));
    let space =
        Space::new(&sources.chain(targets).collect::<Vec<_>>(), params, Thoroughness::QUICK);
    let clusters = space.clusters();
    let ranked = |item| {
        let others = space.around(item, &clusters).into_iter();
        others.filter_map(|(other, near, _)| Some((to[other.checked_sub(from.len())?], near)))
    };
    from.iter().enumerate().map(|(item, &name)| (name, ranked(item).collect())).collect()
}

/// The lemmas that `theorem` used, apart from ACL2's own, in the order to try them as sources:
/// the most promising of each cluster, then their mates, then near-duplicates, and last the
/// library rules that have nothing to do with its functions.
pub fn rank_lemmas(source: &Theory, theorem: Symbol, params: Params) -> Vec<Symbol> {
    let Some(theorem) = source.theorem(theorem) else { return Vec::new() };
    let used = theorem.used.iter().flatten().filter_map(|&name| source.theorem(name));
    let used = used.filter(|lemma| lemma.origin != Origin::BuiltIn && lemma.name != theorem.name);
    let under = source.reach(theorem.formula.functions(), |f| f.origin != Origin::BuiltIn);
    let mut lemmas: Vec<_> = used.map(|lemma| (promise(source, &under, lemma), lemma)).collect();
    lemmas.sort_by(|a, b| b.0.total_cmp(&a.0));
    let promising = lemmas.iter().take(CLUSTERED_LEMMAS).take_while(|lemma| lemma.0 > 0.0);
    let items: Vec<_> = promising.map(|(_, lemma)| Item::Formula(source, &lemma.formula)).collect();
    let mut order: Vec<usize> = (0..lemmas.len()).collect();
    // With fewer, no finding could change the order.
    if items.len() > 2 {
        let space = Space::new(&items, params, Thoroughness::QUICK);
        let clusters = space.clusters();
        order[..items.len()].sort_by_cached_key(|&lemma| {
            let around = space.around(lemma, &clusters).into_iter();
            let better = around.filter(|&(other, ..)| other < lemma);
            better.map(|(_, near, mate)| (near >= NEAR_DUPLICATE, mate)).max().unwrap_or_default()
        });
    }
    order.into_iter().map(|lemma| lemmas[lemma].1.name).collect()
}

/// A lemma promises more the more it is about the nearest of the functions `under` the theorem,
/// and if it was written for the occasion and not taken from a book.
fn promise(source: &Theory, under: &[(Symbol, usize)], lemma: &Theorem) -> f64 {
    let is_users = |name| source.function(name).is_some_and(|f| f.origin != Origin::BuiltIn);
    let mentioned = lemma.formula.functions();
    let shared = under.iter().filter(|(name, _)| mentioned.contains(name) && is_users(*name));
    let nearness: f64 = shared.map(|&(_, distance)| 1.0 / (1.0 + distance as f64)).sum();
    nearness + f64::from(lemma.origin == Origin::User)
}
