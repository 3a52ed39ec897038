//! Takes a file through ACL2 a command at a time, and goes on after each repair.

use super::commands::{Command, command_at};
use super::patch::{Patch, patch};
use super::site::{alike, locate};
use super::{Error, Observer, Repairer, problem};
use crate::acl2::{Failure, Outcome, Snapshot};
use crate::advice::{Advice, Correction, Refutation, Verdict};
use crate::report::Record;
use crate::syntax::{Source, Value, line_and_column};

/// What the search made of one failed theorem.
pub struct Finding {
    pub advice: Advice,
    pub record: Record,
    /// Whether there is a repair that must be put in by hand, since a macro made the theorem.
    pub is_unplaced: bool,
}

pub struct Repaired {
    /// The file with the repairs that had a clear place and that ACL2 admitted there.
    pub text: Vec<u8>,
    /// The number of those repairs.
    pub placed: usize,
    /// The number of repairs that are not in `text`.
    pub unplaced: usize,
    pub ending: Ending,
}

pub enum Ending {
    /// Every command passed or was repaired.
    Complete,
    /// A theorem is false or stays open.
    Resisted,
    /// A repair that held in the theorem's context did not let the file go on.
    Stuck {
        place: String,
        problem: String,
    },
    Broken(Error),
}

/// A repair that is in the working text, and has not yet been admitted there.
struct Pending {
    is_clear: bool,
    /// The last top-level form that it touched.
    last_form: usize,
    place: String,
}

struct Run<'a> {
    repairer: &'a Repairer<'a>,
    original: &'a Source,
    /// The file with every repair so far.
    working: Source,
    pending: Option<Pending>,
    /// The events that were repaired or added since a command last passed in full.
    treated: Vec<Value>,
    result: Repaired,
}

impl Repairer<'_> {
    /// Repairs each failing theorem in turn, until one resists. Unless `wants_text`, a repair at
    /// the very end is not admitted again, and so is not in the text returned.
    pub fn repair(
        &self,
        original: &Source,
        wants_text: bool,
        observer: &mut dyn Observer,
    ) -> Result<Repaired, Error> {
        let text = original.text.clone();
        let mut run = Run {
            repairer: self,
            original,
            working: Source::new(&original.path, text.clone())?,
            pending: None,
            treated: Vec::new(),
            result: Repaired { text, placed: 0, unplaced: 0, ending: Ending::Complete },
        };
        run.result.ending = run.load(wants_text, observer).unwrap_or_else(Ending::Broken);
        Ok(run.result)
    }
}

impl Run<'_> {
    fn load(&mut self, wants_text: bool, observer: &mut dyn Observer) -> Result<Ending, Error> {
        let mut driver = self.repairer.start(self.original)?;
        let mut next = 0;
        while let Some(command) = command_at(&self.working, next) {
            match driver.submit(&self.working.text[command.bytes.clone()]) {
                Outcome::Passed => {
                    next = command.forms.end;
                    if self.pending.as_ref().is_some_and(|pending| pending.last_form < next) {
                        self.confirm();
                        self.treated.clear();
                    }
                }
                Outcome::Ended => break,
                Outcome::TheoremFailed(failure, snapshot) if !self.is_treated(&failure.event) => {
                    self.confirm();
                    let Some(patch) = self.treat(&command, &failure, &snapshot, observer) else {
                        return Ok(Ending::Resisted);
                    };
                    if patch.is_last && !(wants_text && patch.is_clear) {
                        self.result.unplaced += 1;
                        break;
                    }
                    self.adopt(&command, patch)?;
                }
                outcome => {
                    let problem = problem(&outcome).unwrap_or_default();
                    // An error later in the same `encapsulate` cannot be told from one of ours.
                    if let Some(Pending { place, is_clear, .. }) = self.pending.take() {
                        self.result.unplaced += 1;
                        let unclear = "its place is unclear, so the rest was not checked";
                        let problem = if is_clear { problem } else { unclear.into() };
                        return Ok(Ending::Stuck { place, problem });
                    }
                    return Err(Error::Load { place: self.place(&command), problem });
                }
            }
        }
        Ok(Ending::Complete)
    }

    /// Whether `event` has the name and statement of one that a repair should have settled.
    fn is_treated(&self, event: &Value) -> bool {
        let parts = if event.nth(1).is_cons() { 1..=1 } else { 1..=2 };
        self.treated.iter().any(|old| parts.clone().all(|at| alike(old.nth(at), event.nth(at))))
    }

    /// ACL2 has got past the pending repair.
    fn confirm(&mut self) {
        match self.pending.take() {
            // After a repair that is not saved, later ones may depend on it.
            Some(pending) if pending.is_clear && self.result.unplaced == 0 => {
                self.result.text.clone_from(&self.working.text);
                self.result.placed += 1;
            }
            Some(_) => self.result.unplaced += 1,
            None => {}
        }
    }

    /// Searches, reports, and returns the edit if there is a repair to go on with.
    fn treat(
        &mut self,
        command: &Command,
        failure: &Failure,
        snapshot: &Snapshot,
        observer: &mut dyn Observer,
    ) -> Option<Patch> {
        observer.searching(failure);
        let (source, index) = (&self.working, command.forms.start);
        let mut advice = self.repairer.advise(source, failure, snapshot);
        let site = locate(source, index, &failure.event);
        let repair = match &mut advice.verdict {
            Verdict::Proved(repair) => Some((repair, false)),
            Verdict::False(Refutation {
                correction: Some(Correction { repair: Some(repair), .. }),
                ..
            }) if self.repairer.accept_changed => Some((repair, true)),
            _ => None,
        };
        let patch = repair.map(|(repair, restated)| {
            let added = repair.additions.iter().map(|addition| &addition.event);
            self.treated.extend(added.chain([&failure.event, &repair.event]).cloned());
            patch(source, index, site, repair, &advice.package, restated)
        });

        let mut record = Record::new(&advice);
        record.file = Some(source.path.display().to_string());
        record.line = Some(self.line(site.map_or(&source.forms[index], |it| it.event).span.start));
        let own_text = patch.as_ref().and_then(|patch| patch.theorem.clone());
        if let Some((last, own_text)) = record.events.last_mut().zip(own_text) {
            *last = own_text;
        }
        let is_unplaced = patch.as_ref().is_some_and(|patch| !patch.is_clear);
        observer.found(Finding { advice, record, is_unplaced });
        patch
    }

    fn adopt(&mut self, command: &Command, patch: Patch) -> Result<(), Error> {
        let patched = Source::new(&self.working.path, patch.text)?;
        let last_form = command.forms.start + patched.forms.len() - self.working.forms.len();
        let place = self.place(command);
        self.pending = Some(Pending { is_clear: patch.is_clear, last_form, place });
        self.working = patched;
        Ok(())
    }

    /// The line in the user's file of a byte of the working text that is past every edit.
    fn line(&self, offset: usize) -> usize {
        let lines = |source: &Source, offset| line_and_column(&source.text, offset).0;
        let line = lines(&self.working, offset) + lines(self.original, usize::MAX);
        line.saturating_sub(lines(&self.working, usize::MAX)).max(1)
    }

    fn place(&self, command: &Command) -> String {
        let start = self.working.forms[command.forms.start].span.start;
        format!("{}:{}", self.working.path.display(), self.line(start))
    }
}
