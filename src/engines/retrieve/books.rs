//! Which books to include, for the rules that would fire.

use rustc_hash::FxHashMap;

use crate::conjecture::Tests;
use crate::engines::shared::stuck::source;
use crate::library::index::{BookId, Hit, Index};
use crate::logic::{Candidate, Hint};
use crate::syntax::distinct;
use crate::tuning::analogy::books::*;

/// A rule that would fire, with all the places where it is proved.
pub struct Useful<'a> {
    pub hits: &'a [Hit],
    /// Which stuck term it is for.
    pub place: usize,
    pub worth: f32,
}

struct BookOffer {
    book: BookId,
    /// The useful rules that including it enables, by their places, the best first.
    rules: Vec<(usize, Hit)>,
    /// Its cost apart from those.
    handicap: f32,
}

/// `useful` has the best first.
fn offers(index: &Index, useful: &[Useful]) -> Vec<BookOffer> {
    let mut holders: FxHashMap<BookId, Vec<(usize, Hit)>> = FxHashMap::default();
    let mut books = Vec::new();
    for (place, rule) in useful.iter().enumerate() {
        for &hit in rule.hits.iter().filter(|hit| hit.flags.is_exported() && hit.flags.is_enabled())
        {
            holders.entry(hit.book).or_default().push((place, hit));
            books.push(hit.book);
        }
    }
    // A library's rules are often in its parts, and only work together.
    books.extend(index.libraries(LEAST_USERS).filter(|_| !holders.is_empty()));
    let offer = |book| {
        let weight = index.weight(book).filter(|&weight| weight <= HEAVIEST)?;
        // What it merely happens to load is better had from its own library.
        let brought = index.brings(book)?;
        let brought: Vec<_> = brought.iter().filter(|&&part| index.is_beside(part, book)).collect();
        let mut rules: Vec<_> =
            brought.into_iter().filter_map(|it| holders.get(it)).flatten().copied().collect();
        rules.sort_by_key(|rule| rule.0);
        rules.dedup_by_key(|rule| rule.0);
        let fame = PER_USERS * ((1 + index.users(book).min(MOST_USERS)) as f32).ln();
        let handicap = INCLUDE
            + PER_DOUBLING * (1.0 + weight as f32 / LIGHT).log2()
            + PER_MEGABYTE * weight as f32 / 1e6
            - fame;
        (!rules.is_empty()).then_some(BookOffer { book, rules, handicap })
    };
    distinct(books).into_iter().filter_map(offer).collect()
}

/// Each further book is chosen for what those before it lack.
pub fn includes(tests: &mut Tests, index: &Index, useful: &[Useful]) -> Vec<Candidate> {
    let (mut offers, mut found) = (offers(index, useful), Vec::new());
    let mut worths: Vec<f32> = useful.iter().map(|rule| rule.worth).collect();
    while found.len() < PROPOSED {
        let costs = offers.iter().map(|offer| cost(offer, useful, &worths)).enumerate();
        let Some((best, cost)) = costs.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        let BookOffer { book, rules, .. } = offers.remove(best);
        rules.iter().for_each(|&(rule, _)| worths[rule] *= ALREADY_OFFERED);
        let Some(theorem) = index.theorem(rules[0].1) else { break };
        // A book keeps its first hint, so that the search knows it again.
        let hint = tests.finally(("book", book), |_| {
            Hint::Include(index.include_form(book), Some(source(index, rules[0].1, &theorem)))
        });
        found.push(Candidate::hint(hint, cost + PER_RANK * found.len() as f32));
    }
    found
}

/// One rule for a term is what counts, and more for the same term add little.
fn cost(offer: &BookOffer, useful: &[Useful], worths: &[f32]) -> f32 {
    let mut shares: FxHashMap<usize, f32> = FxHashMap::default();
    let worth = offer.rules.iter().map(|&(rule, _)| {
        let share = shares.entry(useful[rule].place).or_insert(1.0);
        worths[rule] * std::mem::replace(share, *share * SAME_TERM)
    });
    offer.handicap - PER_WORTH * worth.sum::<f32>().ln()
}
