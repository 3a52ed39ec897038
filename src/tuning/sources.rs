//! How the models for a goal are ranked. `examples/retrieval.rs` measures a change with no prover.

/// Shape's share of a score; shared functions have the rest.
pub const SHAPE_SHARE: f32 = 0.4;
/// Any two theorems have much of their shape in common, so only a cosine near 1 counts.
pub const SHAPE_POWER: i32 = 4;
/// What the session's newest theorem gains: authors repeat themselves.
pub const RECENCY: f32 = 0.25;
/// Theorems after which that has halved.
pub const HALVING_AGE: f32 = 5.0;
/// What a theorem in the goal's cluster gains.
pub const IN_CLUSTER: f32 = 0.05;
/// The share of its score that another book's theorem keeps. Its hints were for another theory.
pub const BOOKS_SHARE: f32 = 0.75;
/// Theorems that are clustered with a goal, up to half of them chosen among those that used lemmas.
pub const CLUSTERED: usize = 28;
/// Theorems that are taken from the index. Each may take the decoding of a book.
pub const FROM_BOOKS: usize = 28;
/// Those of them whose text may show nothing of their proofs. What stands before a twin still helps.
pub const BARE_FROM_BOOKS: usize = 4;
/// How many times as many are looked at, since some are copies and many are bare.
pub const COPIES: usize = 16;

/// A source's vote for its premises is this power of its score.
pub const VOTE_POWER: i32 = 3;
/// The share of it that a name keeps if something else plays its part.
pub const UNCHANGED_VOTE: f32 = 0.5;

/// Theorems that may be written for the next. More are a library of their own.
pub const LONGEST_RUN: usize = 8;
/// Nodes. Laying one term over another takes up to the product of their sizes.
pub const LARGEST_ALIGNED: usize = 300;
/// How far below two statements their definitions are laid over one another.
pub const DEFINITION_LEVELS: usize = 2;
