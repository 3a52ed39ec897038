//! The engines, each a source of candidate lemmas or hints.

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    clap::ValueEnum,
    serde::Serialize,
    serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Engine {
    /// Mutate the lemmas of similar theorems
    Analogy,
    /// Generalise the goal and its checkpoints
    Generalize,
    /// Look for facts about the terms that are stuck
    Explore,
    /// Try hints, induction schemes and arithmetic books
    Hints,
}

impl Engine {
    pub const ALL: [Engine; 4] =
        [Engine::Analogy, Engine::Generalize, Engine::Explore, Engine::Hints];
}
