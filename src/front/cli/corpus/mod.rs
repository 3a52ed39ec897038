//! The commands that index and learn books, look things up in them and show their clusters.

mod common;
mod find;
mod index;
mod installed;
mod learn;
mod manage;
mod view;

use super::Exit;

#[derive(clap::Subcommand)]
pub enum CorpusVerb {
    /// Index the installed books and your projects, which a failure also does by itself
    Index(index::Args),
    /// List the theorems of all the books that have a subterm like PATTERN
    #[command(
        after_help = "Exit status: 0 if some theorem matches, 1 if none does, 2 for a bad call or a missing ACL2."
    )]
    Find(find::Args),
    /// Learn books, so that later failures can draw on their proofs
    Learn(learn::Learn),
    /// List the learned libraries, remove them, or switch them on and off
    Library(manage::Manage),
    /// Show the cluster of a theorem or function
    Similar(view::SimilarArgs),
    /// Show the clusters of a file, or of the learned libraries
    Clusters(view::ClustersArgs),
}

impl CorpusVerb {
    pub fn run(self) -> Exit {
        match self {
            CorpusVerb::Index(index) => index.run(),
            CorpusVerb::Find(find) => find.run(),
            CorpusVerb::Learn(learn) => learn.run(),
            CorpusVerb::Library(manage) => manage.run(),
            CorpusVerb::Similar(similar) => similar.run(),
            CorpusVerb::Clusters(clusters) => clusters.run(),
        }
    }
}
