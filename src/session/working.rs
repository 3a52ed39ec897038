//! A failed command's text, and the edits that might repair it.

use std::ops::Range;

use super::commands::{Command, runnable};
use super::live::{Run, Session};
use super::outcome::{Failed, Submission};
use crate::acl2::driver::Culprit;
use crate::advice::Repair;
use crate::edit::site::{Site, alike};
use crate::edit::{self, Change, Edit, Exposure, Target};
use crate::syntax::{Form, SourceError, SourceFile, Value, sym};

/// A command as it now stands, in the whole of its text. Lemmas may have made it several.
pub struct Working {
    pub source: SourceFile,
    pub bytes: Range<usize>,
    /// Whether no proof follows it.
    pub is_last: bool,
    pub proves_skipped: bool,
    /// If the bytes are only events inside a command: the positions that lead from the top level of
    /// the text to the form that holds them.
    pub parent: Option<Vec<usize>>,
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
            parent: None,
        })
    }

    /// The forms among which its bytes are.
    fn forms(&self) -> &[Form] {
        let positions = self.parent.iter().flatten();
        positions.fold(&self.source.forms, |forms, &at| forms.get(at).map_or(&[], |it| &it.parts))
    }

    /// The positions that lead to the event with the failure, if our reader and ACL2 agree on it.
    fn path(&self, culprit: &Culprit) -> Option<Vec<usize>> {
        let forms = self.forms();
        let index =
            forms.partition_point(|form| form.span.start < self.bytes.start) + culprit.index;
        let form = forms.get(index).filter(|form| form.span.end <= self.bytes.end)?;
        let (ours, theirs) = (&form.value, &culprit.command);
        let is_disarmed = self.proves_skipped && form.operator() == b"SKIP-PROOFS";
        let agrees = |at| ours.nth(at).is_cons() || alike(ours.nth(at), theirs.nth(at));
        (ours.is_cons() && (is_disarmed || agrees(0)) && agrees(1)).then_some(())?;
        Some([self.parent.as_deref().unwrap_or_default(), &[index], &culprit.path].concat())
    }

    /// The event that ran the proof, then each event around it.
    pub fn sites(&self, culprit: &Culprit) -> Vec<Site<'_>> {
        let along = |path: Vec<usize>| Site::along(&self.source, path[0], &path[1..]);
        let mut sites = self.path(culprit).map(along).unwrap_or_default();
        sites.retain(|site| site.event.span.start >= self.bytes.start);
        sites
    }

    /// Only the event that ran the proof, if that is inside the command.
    pub fn narrowed(&self, failed: &Failed) -> Option<Working> {
        let mut parent = self.path(&failed.culprit).filter(|_| !failed.culprit.path.is_empty())?;
        let position = parent.pop()?;
        let mut inner = Working { parent: Some(parent), is_last: false, ..self.changed(&[])? };
        inner.take_up(position).then_some(inner)
    }

    /// Goes on to the next event beside these, if there is one.
    pub fn advance(&mut self) -> bool {
        self.take_up(self.forms().partition_point(|form| form.span.start < self.bytes.end))
    }

    /// With the gap before it, where its lemmas may go.
    fn take_up(&mut self, position: usize) -> bool {
        let forms = self.forms();
        let pair = position.checked_sub(1).and_then(|before| forms.get(before..=position));
        let Some([before, event]) = pair.filter(|pair| pair[1].value.is_cons()) else {
            return false;
        };
        self.bytes = before.span.end..event.span.end;
        true
    }

    /// Goes back to all of the command, which was `whole` before the edits.
    pub fn widen(&mut self, whole: &Working) {
        let end = whole.bytes.end + self.source.text.len() - whole.source.text.len();
        (self.bytes, self.is_last, self.parent) = (whole.bytes.start..end, whole.is_last, None);
    }

    /// The bytes of that event, or else of the command.
    pub fn place(&self, culprit: &Culprit) -> Range<usize> {
        let first = self.forms().iter().find(|form| form.span.start >= self.bytes.start);
        let whole = first.map_or(self.bytes.start, |form| form.span.start)..self.bytes.end;
        self.sites(culprit).first().map_or(whole, |site| site.event.span.clone())
    }

    /// The bytes of that event with its wrappers, or else of the command.
    pub fn unit(&self, failed: &Failed) -> Range<usize> {
        self.sites(&failed.culprit)
            .first()
            .map_or(self.bytes.clone(), |site| site.unit.span.clone())
    }

    pub fn edits(
        &self,
        failed: &Failed,
        repair: &Repair,
        hypothesis: Option<&Value>,
        exposure: Exposure,
    ) -> Vec<Edit> {
        let (sites, failure) = (self.sites(&failed.culprit), &*failed.failure);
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
            && !self.sites(&failed.culprit).is_empty()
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
            parent: self.parent.clone(),
            ..*self
        })
    }

    pub fn run(&self, session: &mut Session, how: Run) -> Submission {
        session.run(&runnable(&self.source, &self.bytes, self.proves_skipped), how)
    }
}
