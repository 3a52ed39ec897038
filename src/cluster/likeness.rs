//! The three ways to judge how good a model something is.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::tuning::sources as tuning;

/// The other two are yardsticks for what clustering is worth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Likeness {
    /// Shape and clusters, as well as all that `symbols` goes by.
    #[default]
    Clusters,
    /// Shared functions, the rare ones most, and how lately it was proved.
    Symbols,
    /// A seeded random choice.
    Random,
}

/// The functions of a subject, by their keys.
pub struct Symbols(Vec<u32>);

/// What one candidate has in common with the subject.
#[derive(Clone, Copy)]
pub struct Overlap {
    /// A bit for each of the subject's functions that it has.
    shared: u32,
    others: u16,
    /// The cosine of their sketches.
    pub shape: f32,
    /// 1 for the session's newest theorem, and 0 for any book's.
    pub recency: f32,
}

impl Symbols {
    pub fn new(keys: impl Iterator<Item = u32>) -> Symbols {
        Symbols(keys.take(u32::BITS as usize).collect())
    }

    pub fn overlap(&self, keys: impl Iterator<Item = u32>, shape: f32) -> Overlap {
        let mut overlap = Overlap { shared: 0, others: 0, shape, recency: 0.0 };
        for key in keys {
            match self.0.iter().position(|&own| own == key) {
                Some(place) => overlap.shared |= 1 << place,
                None => overlap.others = overlap.others.saturating_add(1),
            }
        }
        overlap
    }
}

fn bits(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}

impl Likeness {
    /// The score of each candidate. A function counts for more the fewer of them have it.
    pub fn scores(self, subject: &Symbols, overlaps: &[Overlap]) -> Vec<f32> {
        if self == Likeness::Random {
            let seed = FxBuildHasher.hash_one(&subject.0);
            let mut chance = <rand::rngs::SmallRng as rand::SeedableRng>::seed_from_u64(seed);
            return overlaps.iter().map(|_| rand::Rng::random(&mut chance)).collect();
        }
        let mut counts = vec![0usize; subject.0.len()];
        overlaps.iter().flat_map(|it| bits(it.shared)).for_each(|place| counts[place] += 1);
        let rarity = |&count: &usize| (overlaps.len() as f32 / (1 + count) as f32).ln_1p();
        let weights: Vec<f32> = counts.iter().map(rarity).collect();
        let whole: f32 = weights.iter().sum();
        let usual = whole / weights.len().max(1) as f32;
        let score = |it: &Overlap| {
            let shared: f32 = bits(it.shared).map(|place| weights[place]).sum();
            let own = shared + usual * f32::from(it.others);
            let symbols = if shared > 0.0 { shared / (whole * own).sqrt() } else { 0.0 };
            let shape_share = if self == Likeness::Clusters { tuning::SHAPE_SHARE } else { 0.0 };
            (1.0 - shape_share) * symbols
                + shape_share * it.shape.powi(tuning::SHAPE_POWER)
                + tuning::RECENCY * it.recency
        };
        overlaps.iter().map(score).collect()
    }
}

/// The places of the `limit` best scores, the best first; of two alike, the earlier.
pub fn best(scores: &[f32], limit: usize) -> Vec<usize> {
    let order = |a: &usize, b: &usize| scores[*b].total_cmp(&scores[*a]).then(a.cmp(b));
    let mut places: Vec<usize> = (0..scores.len()).collect();
    if limit < places.len() {
        places.select_nth_unstable_by(limit, order);
        places.truncate(limit);
    }
    places.sort_unstable_by(order);
    places
}
