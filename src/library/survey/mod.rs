//! Clusters for people to read.

mod clustered;
mod json;
mod nearest;
mod page;
mod text;

pub use clustered::{SimilarMembers, Survey};
pub use text::clusters_text;

pub use super::members::ClusterMember;
pub use super::words::counted;
