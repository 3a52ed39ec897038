//! The commands that learn books, manage them and show their clusters.

mod learn;
mod manage;
mod view;

use std::ffi::OsString;
use std::time::Duration;

use super::{Status, show};
use crate::acl2::Launch;
use crate::library::{LearnError, Learner};
use crate::settings;
use crate::syntax::to_latin1;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Learn books, so that later failures can draw on their proofs
    Learn(learn::Learn),
    /// List the learned libraries, remove them, or switch them on and off
    Library(manage::Manage),
    /// Show the cluster of a theorem or function
    Similar(view::SimilarArgs),
    /// Show the clusters of a file, or of the learned libraries
    Clusters(view::ClustersArgs),
}

impl Command {
    pub fn run(self) -> Status {
        match self {
            Command::Learn(learn) => learn.run(),
            Command::Library(manage) => manage.run(),
            Command::Similar(similar) => similar.run(),
            Command::Clusters(clusters) => clusters.run(),
        }
    }
}

/// How books are loaded.
#[derive(clap::Args)]
struct Loading {
    /// The ACL2 to run [default: $ACL2ML_ACL2, else acl2]
    #[arg(long, value_name = "PROGRAM")]
    acl2: Option<OsString>,
    /// Give up on a book that takes longer than this to load
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = settings::parse_seconds)]
    timeout: Duration,
}

impl Loading {
    fn learner(&self) -> Result<Learner, LearnError> {
        Learner::new(Launch::new(self.acl2.clone()), self.timeout)
    }
}

/// Prints lines that are in ACL2's characters.
fn show_lines(lines: &[String]) -> std::io::Result<()> {
    show(&to_latin1(&(lines.join("\n") + "\n")))
}

fn show_json(json: &serde_json::Value) -> std::io::Result<()> {
    show(format!("{json:#}\n").as_bytes())
}
