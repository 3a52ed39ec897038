//! What each feature of a candidate adds to its cost. `scripts/bench/train_ranker.py` writes the weights.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// What it is a feature of, and its name. Neither is ever a function's or a book's.
pub type Feature = (&'static str, &'static str);

fn rows() -> impl Iterator<Item = Option<(Feature, f32)>> {
    include_str!("ranker.tsv").lines().map(|row| {
        let (subject, rest) = row.split_once('\t')?;
        let (name, weight) = rest.split_once('\t')?;
        Some(((subject, name), weight.parse().ok()?))
    })
}

pub fn weight(feature: Feature) -> f32 {
    static WEIGHTS: LazyLock<FxHashMap<Feature, f32>> =
        LazyLock::new(|| rows().flatten().collect());
    WEIGHTS.get(&feature).copied().unwrap_or(0.0)
}

#[test]
fn every_row_is_a_feature_with_a_finite_weight() {
    for row in rows() {
        let (feature, written) = row.unwrap();
        assert!(written.is_finite() && weight(feature) == written, "{feature:?}");
    }
}
