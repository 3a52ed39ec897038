//! A failed command's text, and the edits that might repair it.

use std::ops::Range;

use super::commands::{Command, runnable};
use super::live::{Run, Session};
use super::outcome::{Failed, Submission};
use crate::advice::Repair;
use crate::edit::site::{Site, alike};
use crate::edit::{self, Change, Edit, Exposure, Target};
use crate::syntax::{SourceError, SourceFile, Value, sym};

/// A command as it now stands, in the whole of its text. Lemmas may have made it several.
pub struct Working {
    pub source: SourceFile,
    pub bytes: Range<usize>,
    /// Whether no proof follows it.
    pub is_last: bool,
    pub proves_skipped: bool,
}

impl Working {
    pub fn of(
        source: &SourceFile,
        command: &Command,
        ends_with_text: bool,
        proves_skipped: bool,
    ) -> Result<Working, SourceError> {
        Ok(Working {
            source: source.edited(source.text.clone())?,
            bytes: command.bytes.clone(),
            is_last: ends_with_text && command.forms.end == source.forms.len(),
            proves_skipped,
        })
    }

    /// The index of the top-level form with the failure, if our reader and ACL2 agree on it.
    fn index(&self, failed: &Failed) -> Option<usize> {
        let forms = &self.source.forms;
        let index =
            forms.partition_point(|form| form.span.start < self.bytes.start) + failed.culprit.index;
        let form = forms.get(index).filter(|form| form.span.end <= self.bytes.end)?;
        let (ours, theirs) = (&form.value, &failed.culprit.command);
        let is_disarmed = self.proves_skipped && form.operator() == b"SKIP-PROOFS";
        let agrees = |at| ours.nth(at).is_cons() || alike(ours.nth(at), theirs.nth(at));
        (ours.is_cons() && (is_disarmed || agrees(0)) && agrees(1)).then_some(index)
    }

    /// The event that ran the proof, then each event around it.
    pub fn sites(&self, failed: &Failed) -> Vec<Site<'_>> {
        self.index(failed)
            .map(|index| Site::along(&self.source, index, &failed.culprit.path))
            .unwrap_or_default()
    }

    /// The bytes of that event, or else of the command.
    pub fn place(&self, failed: &Failed) -> Range<usize> {
        let first = self.source.forms.iter().find(|form| form.span.start >= self.bytes.start);
        let whole = first.map_or(self.bytes.start, |form| form.span.start)..self.bytes.end;
        self.sites(failed).first().map_or(whole, |site| site.event.span.clone())
    }

    /// The bytes of that event with its wrappers, or else of the command.
    pub fn unit(&self, failed: &Failed) -> Range<usize> {
        self.sites(failed).first().map_or(self.bytes.clone(), |site| site.unit.span.clone())
    }

    pub fn edits(
        &self,
        failed: &Failed,
        repair: &Repair,
        hypothesis: Option<&Value>,
        exposure: Exposure,
    ) -> Vec<Edit> {
        let (sites, failure) = (self.sites(failed), &*failed.failure);
        let Some(outermost) = sites.last() else { return Vec::new() };
        let rest = self.source.forms.last().map(|form| form.span.end);
        edit::edits(&Target {
            source: &self.source,
            is_last: self.is_last && rest == Some(outermost.unit.span.end),
            sites,
            package: &failure.package,
            kind: failure.kind,
            name: failure.name,
            failed: &failure.event,
            theory_shift: &failed.culprit.theory_shift,
            repair,
            hypothesis,
            exposure,
        })
    }

    /// Whether the command is just the theorem that failed, whose repair the search has replayed.
    pub fn is_bare_theorem(&self, failed: &Failed) -> bool {
        // As ACL2 read it, since a package may have a macro of its own by any of these names.
        let command = &failed.culprit.command;
        let event = if command.head() == Some(sym!("LOCAL")) { command.nth(1) } else { command };
        [sym!("DEFTHM"), sym!("DEFTHMD"), sym!("THM")].map(Some).contains(&event.head())
            && !self.sites(failed).is_empty()
    }

    pub fn edited(&self, edit: &Edit) -> Option<Working> {
        self.changed(&edit.changes)
    }

    pub fn changed(&self, changes: &[Change]) -> Option<Working> {
        let text = edit::applied(&self.source.text, changes);
        let end = (self.bytes.end + text.len()).checked_sub(self.source.text.len())?;
        Some(Working {
            source: self.source.edited(text).ok()?,
            bytes: self.bytes.start..end,
            ..*self
        })
    }

    pub fn run(&self, session: &mut Session, how: Run) -> Submission {
        session.run(&runnable(&self.source, &self.bytes, self.proves_skipped), how)
    }
}
