//! Whether a command fails only because of what earlier repairs added.

use std::ops::Range;

use super::commands::runnable;
use super::finding::{Fate, Finding};
use super::live::{Run, Session, Shadow};
use super::outcome::Submission;
use crate::acl2::{Action, Waiver};
use crate::report;
use crate::syntax::SourceFile;

/// Follows a book as the user wrote it, with its failed proofs assumed.
#[derive(Default)]
pub struct Unedited(Option<Shadow>);

/// A command's bytes, and the proofs that failed in it.
pub type Ran<'a> = (&'a Range<usize>, &'a [Finding]);

impl Unedited {
    /// Whether the command, after the `earlier` ones without their repairs, needs no more than the
    /// repairs that it has got.
    pub fn gets_through<'a>(
        &mut self,
        session: &Session,
        source: &SourceFile,
        earlier: impl Iterator<Item = Ran<'a>>,
        (bytes, findings): Ran,
    ) -> bool {
        self.0 = self.0.take().or_else(|| session.shadow(false));
        let Some(shadow) = &mut self.0 else { return false };
        let waiver = |finding: &Finding| {
            let action = match (finding.fate, report::correction(&finding.advice)) {
                (Fate::Dropped, _) => Action::Drop,
                (Fate::Fixed, Some(change)) => Action::Restate(change.event.clone()),
                _ => Action::Assume,
            };
            Waiver::of(&finding.failure, action)
        };
        for (bytes, findings) in earlier.skip(shadow.texts_given()) {
            let waivers = Vec::from_iter(findings.iter().map(waiver));
            shadow.give(&runnable(source, bytes, false), &waivers);
        }
        let waivers = Vec::from_iter(findings.iter().filter(|it| !it.is_unsettled()).map(waiver));
        let outcome = shadow.session.run(&runnable(source, bytes, false), Run::trial(&waivers));
        shadow.keep(shadow.texts_given());
        matches!(outcome, Submission::Passed)
    }
}
