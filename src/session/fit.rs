//! Finds the edit of a command that ACL2 admits.

use std::ops::Range;
use std::time::Duration;

use super::commands::runnable;
use super::live::{Failed, Session, Submission};
use crate::acl2::Waiver;
use crate::advice::{Kind, Repair};
use crate::edit::site::{Site, alike};
use crate::edit::{self, Edit, Target};
use crate::syntax::{SourceFile, Value};

/// A poor edit may send a proof round in circles. It gets this, and a few times what it took to fail.
const LEAST_TRIAL_TIME: Duration = Duration::from_secs(30);
/// How many other proofs are passed over to see whether a deferred guard proof goes through.
const MOST_PASSED_OVER: usize = 8;

/// A command as it now stands, in the whole of its text. Lemmas may have made it several.
pub struct Working {
    pub source: SourceFile,
    pub bytes: Range<usize>,
    /// Whether no proof follows it.
    pub is_last: bool,
    pub proves_skipped: bool,
}

impl Working {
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

    pub fn edits(&self, failed: &Failed, repair: &Repair, hypothesis: Option<&Value>) -> Vec<Edit> {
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
        })
    }

    /// Whether the command is just the theorem that failed, whose repair the search has replayed.
    pub fn is_bare_theorem(&self, failed: &Failed) -> bool {
        let is_bare = |site: &Site| {
            let bare =
                if site.local { &site.unit.parts[site.unit.parts.len() - 1] } else { site.unit };
            site.alone && site.is_plain() && bare.span == site.event.span
        };
        self.sites(failed).first().is_some_and(is_bare)
    }

    pub fn edited(&self, edit: &Edit) -> Option<Working> {
        let text = edit::applied(&self.source.text, &edit.changes);
        let end = (self.bytes.end + text.len()).checked_sub(self.source.text.len())?;
        Some(Working {
            source: self.source.edited(text).ok()?,
            bytes: self.bytes.start..end,
            ..*self
        })
    }

    pub fn run(
        &self,
        session: &mut Session,
        waivers: &[Waiver],
        bound: Option<Duration>,
    ) -> Submission {
        session.submit_with(
            &runnable(&self.source, &self.bytes, self.proves_skipped),
            waivers,
            bound,
        )
    }
}

/// An edit that gets ACL2 past a failure.
pub struct Fitted {
    pub edit: Edit,
    pub working: Working,
    /// The command passed, or failed further on.
    pub outcome: Submission,
}

/// The first of the edits that ACL2 admits; if a limit or its death ends the trials, that outcome.
pub fn first_admitted(
    session: &mut Session,
    (working, waivers): (&Working, &[Waiver]),
    (failed, repair): (&Failed, &Repair),
    edits: Vec<Edit>,
) -> Result<Fitted, Option<Box<Submission>>> {
    let bound = Some(LEAST_TRIAL_TIME + 4 * failed.time);
    let start = working.sites(failed).first().map_or(0, |site| site.unit.span.start);
    let mut refused = Vec::new();
    for edit in edits {
        let Some(edited) = working.edited(&edit) else { continue };
        let is_progress = |next: &Failed| {
            let mut added = repair.additions.iter().chain(&repair.sequel).map(|it| &it.event);
            let is_ours = next.failure.kind == Kind::Theorem
                && next
                    .failure
                    .name
                    .is_some_and(|name| added.any(|event| defines(event, &name.into())));
            !is_ours
                && !Waiver::of(&failed.failure, false).covers(&next.failure)
                && edited.place(next).end > start
        };
        let mut outcome = edited.run(session, waivers, bound);
        // A later proof may rightly be slow.
        if matches!(&outcome, Submission::Failed(next) if is_progress(next) && next.failure.cut_short && next.time >= LEAST_TRIAL_TIME)
            && !session.has_own_bound()
        {
            outcome = edited.run(session, waivers, None);
        }
        let is_admitted = match &outcome {
            Submission::Passed | Submission::Ended => true,
            Submission::Failed(next) if failed.failure.kind == Kind::Guard && is_progress(next) => {
                // The edit may have put the guard proof off until after this one.
                edited.place(next).start > start + grown(&edit)
                    || gets_through(session, &edited, waivers, next, is_progress)
            }
            Submission::Failed(next) => is_progress(next),
            Submission::Refused(_) => false,
            Submission::Died(_) | Submission::Stopped(_) => return Err(Some(outcome.into())),
        };
        if is_admitted {
            return Ok(Fitted { edit, working: edited, outcome });
        }
        if let Submission::Refused(message) = outcome {
            refused.push((message, edit, edited));
        }
    }
    // The command may have an error of its own further on, which it meets with the proof assumed too.
    refused.retain(|(message, ..)| !message.is_empty());
    refused.first().ok_or(None)?;
    let (waivers, depth) =
        ([waivers, &[Waiver::of(&failed.failure, false)]].concat(), session.depth());
    let outcome = working.run(session, &waivers, None);
    session.undo_to(depth);
    let is_its_own =
        |message: &String| matches!(&outcome, Submission::Refused(own) if own == message);
    let (_, edit, working) =
        refused.into_iter().find(|(message, ..)| is_its_own(message)).ok_or(None)?;
    Ok(Fitted { edit, working, outcome })
}

fn grown(edit: &Edit) -> usize {
    edit.changes.iter().map(|change| change.text.len()).sum()
}

fn defines(event: &Value, name: &Value) -> bool {
    let is_definition =
        |node: &Value| node.head().is_some_and(|head| head.name().starts_with(b"DEF"));
    event.nodes().any(|node| is_definition(node) && node.nth(1) == name)
}

/// Whether the command passes once its other failures, from `next` on, are assumed.
fn gets_through(
    session: &mut Session,
    working: &Working,
    waivers: &[Waiver],
    next: &Failed,
    is_other: impl Fn(&Failed) -> bool,
) -> bool {
    let (mut waivers, depth) = (waivers.to_vec(), session.depth());
    waivers.push(Waiver::of(&next.failure, false));
    for _ in 0..MOST_PASSED_OVER {
        match working.run(session, &waivers, None) {
            Submission::Failed(next) if is_other(&next) => {
                waivers.push(Waiver::of(&next.failure, false))
            }
            outcome => {
                session.undo_to(depth);
                return outcome.problem().is_none();
            }
        }
    }
    false
}
