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
mod item;
pub mod likeness;
mod matrix;
mod params;
mod recurrent;
mod signature;
mod sketch;
mod space;
mod stable;
#[cfg(test)]
pub(crate) mod tests;
mod values;

pub use analogy::{counterparts, rank_lemmas};
pub use builtin::is_basic;
pub use explain::Shared;
pub use item::Item;
pub use matrix::without_lets;
pub use params::{Algorithm, Params, Thoroughness};
pub use signature::{Signatures, stable_hash};
pub use sketch::{DenseSketch, Sketch, sketch_mates};
pub use space::Space;
pub use stable::{Cluster, MAX_BLOCK};
