//! What kind of value the author had in mind for each variable, and random values of that kind.
//!
//! A shape is only a guess: it makes natural cases likely, and nothing depends on its being right.

mod grammar;
mod graph;
mod infer;
mod makers;
mod mutate;
mod plant;
mod sample;
mod tables;

pub use grammar::{ShapeId, Shapes};
pub use infer::Inference;
pub use makers::{Maker, plainest};
pub use plant::Mark;
pub use sample::{Sampler, Style};
