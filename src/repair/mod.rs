//! Repairing files: loading one in ACL2, searching at each failure and editing the repairs in.

mod certify;
mod commands;
mod dependencies;
mod editor;
mod merge;
mod patch;
mod run;
mod site;
#[cfg(test)]
mod tests;

pub use certify::{Certification, Status};
pub use patch::diff;
pub use run::{Ending, Finding, Repaired};

use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use tokio_util::sync::CancellationToken;

use crate::acl2::{self, Driver, Failure, Launch, Outcome, Snapshot};
use crate::advice::Advice;
use crate::library::Library;
use crate::search;
use crate::syntax::{Source, SourceError};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Source(#[from] SourceError),
    #[error(transparent)]
    Acl2(#[from] acl2::Error),
    #[error("{place}: {problem}")]
    Load { place: String, problem: String },
    #[error("cannot write {path}: {problem}; it is unchanged")]
    Write { path: String, problem: String },
}

/// What repairs share, whichever file they are in.
pub struct Repairer<'a> {
    pub launch: Launch,
    pub search: search::Options,
    /// Set by the time that a search needs it.
    pub library: &'a OnceLock<Library>,
    /// The longest that ACL2's own attempt at a theorem may take.
    pub attempt: Option<Duration>,
    /// Whether a false theorem is replaced by its proved correction.
    pub accept_changed: bool,
}

/// Is told how a file's repair goes.
pub trait Observer {
    fn searching(&mut self, _failure: &Failure) {}

    fn found(&mut self, finding: Finding);
}

impl Repairer<'_> {
    /// An ACL2 in the file's folder that has run its portcullis commands.
    fn start(&self, source: &Source) -> Result<Driver, Error> {
        let portcullis = source.portcullis()?;
        let mut driver = Driver::start(&self.launch, folder_of(&source.path))?;
        if let Some(portcullis) = portcullis {
            // The first form of a book is read in the package ACL2.
            for text in [portcullis.commands(), b"(acl2::in-package \"ACL2\")"] {
                if let Some(problem) = problem(&driver.submit(text)) {
                    let place = portcullis.path.display().to_string();
                    return Err(Error::Load { place, problem });
                }
            }
        }
        if self.attempt.is_some() {
            driver.bound_attempts(self.attempt)?;
        }
        Ok(driver)
    }

    fn advise(&self, source: &Source, failure: &Failure, snapshot: &Snapshot) -> Advice {
        let reserved_names = site::defined_names(source);
        let options = search::Options { reserved_names, ..self.search.clone() };
        search::search(failure, snapshot, self.library.wait(), &options, &CancellationToken::new())
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// What went wrong, if anything.
fn problem(outcome: &Outcome) -> Option<String> {
    match outcome {
        Outcome::Passed | Outcome::Ended => None,
        Outcome::TheoremFailed(failure, _) => Some(match failure.name {
            Some(name) => format!("the proof of {name} fails"),
            None => "the proof of a thm fails".into(),
        }),
        Outcome::Failed(output) => Some(format!("ACL2 does not accept this:\n{}", output.trim())),
        Outcome::Died(output) => Some(format!("ACL2 ended unexpectedly:\n{}", output.trim())),
    }
}

/// Replaces the file that `original` was read from, unless someone has changed it since.
pub fn write(original: &Source, text: &[u8]) -> Result<(), Error> {
    let path = &original.path;
    let written = std::fs::read(path).and_then(|now| {
        if now != original.text {
            return Err(std::io::Error::other("it was edited during the repair"));
        }
        crate::settings::replace_file(path, text)
    });
    written.map_err(|error| Error::Write {
        path: path.display().to_string(),
        problem: error.to_string(),
    })
}
