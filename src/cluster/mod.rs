//! Term-tree features, and the clustering of definitions and theorems.
//!
//! A term becomes a [`matrix`], a matrix becomes [`features`], and the groupings that last over
//! many runs of one of the [`algorithms`] are the [`stable`] clusters. A defined function counts
//! for what [`recurrent`] clustering makes of its definition, never for its name.

mod algorithms;
mod analogy;
mod builtin;
mod explain;
mod features;
mod matrix;
mod recurrent;
mod signature;
mod sketch;
mod space;
mod stable;
#[cfg(test)]
pub(crate) mod tests;

pub use analogy::{counterparts, rank_lemmas};
pub use explain::Shared;
pub use matrix::without_lets;
pub use signature::{Signatures, stable_hash};
pub use sketch::{Probe, Sketch};
pub use space::{Effort, Item, Space};
pub use stable::{Cluster, MAX_BLOCK};

#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    clap::ValueEnum,
    serde::Serialize,
    serde::Deserialize,
)]
#[serde(rename_all = "kebab-case")]
pub enum Algorithm {
    #[default]
    KMeans,
    Em,
    FarthestFirst,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params {
    pub algorithm: Algorithm,
    /// From 1, for few large clusters, to 5, for many small ones.
    pub granularity: u8,
}

impl Default for Params {
    fn default() -> Params {
        Params { algorithm: Algorithm::default(), granularity: 3 }
    }
}

impl Params {
    /// How many clusters to ask for. The paper's `n / (10 - g)` is 0 or 1 in a young session, so a
    /// square root, which it overtakes at 49 objects by default, is the floor.
    pub fn cluster_count(self, objects: usize) -> usize {
        let granularity = usize::from(self.granularity.clamp(1, 5));
        let young = (objects * granularity / 3).isqrt();
        (objects / (10 - granularity)).max(young).max(1)
    }
}
