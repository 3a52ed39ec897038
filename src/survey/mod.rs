//! The library for people to read: clusters, and what a look-up found.

mod clustered;
mod found;
mod json;
mod nearest;
mod page;
#[cfg(test)]
mod tests;
mod text;
mod words;

pub use clustered::{SimilarMembers, Survey};
pub use text::clusters_text;
pub use words::counted;
