//! Clusters for people to read.

mod clustered;
mod json;
mod page;
mod text;

pub use clustered::{Similar, Survey};
pub use text::clusters_text;

pub use super::neighbours::Member;
pub use super::words::counted;
