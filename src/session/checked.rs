//! What a check of a whole text tells as it goes, and what it comes to.

use std::ops::Range;

use super::finding::Finding;
use crate::acl2::{AssumedBook, CallError, Failure};
use crate::edit::Change;
use crate::syntax::SourceFile;

/// An error that is no failed proof.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The bytes of the command, or the one at which the text stops reading.
    pub place: Range<usize>,
    pub message: String,
}

impl Problem {
    pub fn is_of_syntax(&self, source: &SourceFile) -> bool {
        self.place.start >= source.end()
    }

    /// The message after its file and line.
    pub fn located(&self, source: &SourceFile) -> String {
        let fault = source.unreadable.as_ref().filter(|_| self.is_of_syntax(source));
        let column = fault.map(|error| format!(":{}", error.column)).unwrap_or_default();
        format!("{}{column}: {}", source.place(self.place.start), self.message)
    }
}

/// Is told how a check goes.
pub trait Observer {
    /// The command with these bytes is about to run.
    fn running(&mut self, _bytes: &Range<usize>) {}

    fn searching(&mut self, _failure: &Failure) {}

    fn found(&mut self, finding: &Finding);

    fn refused(&mut self, _problem: &Problem) {}

    fn warned(&mut self, _warning: &str) {}

    /// The library is about to be loaded, which may draw a progress bar of its own.
    fn loading(&mut self) {}
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum CheckEnd {
    /// Every command was run.
    #[default]
    Complete,
    /// The last finding or problem ended the check; the text from this byte on was not looked at.
    Resisted { unchecked: Option<usize> },
    /// One of the session's limits was reached.
    Stopped(CallError),
}

/// All ranges are in the text as it was given.
#[derive(Clone, Default)]
pub struct Checked {
    pub findings: Vec<Finding>,
    pub problems: Vec<Problem>,
    /// The fixes that the check went on with, and the removal of needless `skip-proofs`.
    pub changes: Vec<Change>,
    /// Those that one command's fixes make to later commands, until the check has ended.
    pub(super) later: Vec<Change>,
    /// How many `skip-proofs` were not looked into.
    pub skipped: usize,
    /// How many the changes take away.
    pub unskipped: usize,
    /// How many commands were left unfinished, since they would have had an effect.
    pub unfinished: usize,
    /// The included books that ACL2 took on trust.
    pub books: Vec<AssumedBook>,
    pub ending: CheckEnd,
}

impl Checked {
    pub(super) fn extend(&mut self, more: &Checked) {
        self.findings.extend_from_slice(&more.findings);
        self.problems.extend_from_slice(&more.problems);
        self.changes.extend_from_slice(&more.changes);
        self.later.extend_from_slice(&more.later);
        self.skipped += more.skipped;
        self.unskipped += more.unskipped;
        self.unfinished += more.unfinished;
        self.ending = more.ending.clone();
    }
}
