//! How to cluster, and how hard to try.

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

/// How much work clustering may do.
#[derive(Clone, Copy, Debug)]
pub struct Thoroughness {
    pub(super) runs: usize,
    pub(super) definition_runs: usize,
    /// The most definitions that recurrent clustering takes in.
    pub(super) definitions: usize,
    /// The most times that it clusters them. With more layers than this, some go together.
    pub(super) rounds: usize,
}

impl Thoroughness {
    /// For a search, which has milliseconds to spare.
    pub const QUICK: Thoroughness =
        Thoroughness { runs: 16, definition_runs: 6, definitions: 48, rounds: 3 };
    /// For clusters that someone will read, with the paper's 200 runs.
    pub const THOROUGH: Thoroughness =
        Thoroughness { runs: 200, definition_runs: 20, definitions: usize::MAX, rounds: 6 };
}
