//! Term-tree features, and the clustering of definitions and theorems.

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
