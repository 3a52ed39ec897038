//! Takes a text through ACL2 a command at a time, and goes on after each repair.

use std::ops::Range;

use super::advisor::Advisor;
use super::case::{Case, CaseStep, Policy, State};
use super::commands::{Command, command_at, runnable};
use super::finding::{Fate, Finding};
use super::live::{Error, Session, Submission};
use crate::acl2::protocol::{Ask, HasSkippedProofs};
use crate::acl2::{CallError, Failure};
use crate::edit::{Change, skipped};
use crate::inquiry::Notebook;
use crate::library::Wait;
use crate::settings::Settings;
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
    /// How many `skip-proofs` were not looked into.
    pub skipped: usize,
    /// How many the changes take away.
    pub unskipped: usize,
    pub ending: CheckEnd,
}

impl Checked {
    fn extend(&mut self, more: &Checked) {
        self.findings.extend_from_slice(&more.findings);
        self.problems.extend_from_slice(&more.problems);
        self.changes.extend_from_slice(&more.changes);
        self.skipped += more.skipped;
        self.unskipped += more.unskipped;
        self.ending = more.ending.clone();
    }
}

/// A command that the session has got past.
struct Done {
    command: Command,
    was_last: bool,
    /// Of the session, after it.
    depth: usize,
    result: Checked,
}

pub struct Checker {
    /// Its limits hold for a check. Anything else that is submitted to it is undone by the next.
    pub session: Session,
    settings: Settings,
    policy: Policy,
    /// For the index of the community books.
    wait: Wait,
    /// Loaded at the first failure of each check.
    advisor: Option<Advisor>,
    text: Vec<u8>,
    done: Vec<Done>,
}

impl Checker {
    pub fn new(session: Session, settings: Settings, policy: Policy, wait: Wait) -> Checker {
        Checker {
            session,
            settings,
            policy,
            wait,
            advisor: None,
            text: Vec::new(),
            done: Vec::new(),
        }
    }

    /// Commands that are as in the last check are not run again, nor told to the observer.
    pub fn check(
        &mut self,
        source: &SourceFile,
        observer: &mut dyn Observer,
    ) -> Result<Checked, Error> {
        self.undo_changed(source);
        self.advisor = None;
        let mut checked = Checked::default();
        self.done.iter().for_each(|done| checked.extend(&done.result));
        let mut next = self.done.last().map_or(0, |done| done.command.forms.end);
        while let Some(command) = command_at(source, next) {
            next = command.forms.end;
            let mut result = Checked::default();
            let goes_on = self.run(source, &command, observer, &mut result)?;
            checked.extend(&result);
            if !goes_on {
                break;
            }
            let (was_last, depth) = (is_last(source, &command), self.session.depth());
            self.done.push(Done { command, was_last, depth, result });
        }
        let has_waived = checked.findings.iter().any(|finding| finding.fate != Fate::Fixed);
        if checked.skipped == 0 && !has_waived && checked.ending == CheckEnd::Complete {
            // A macro may have done it, or `set-ld-skip-proofsp`.
            checked.skipped = usize::from(self.session.ask(&HasSkippedProofs {})?);
        }
        if let Some(error) = &source.unreadable {
            let problem =
                Problem { place: error.offset..error.offset + 1, message: error.cause.to_string() };
            observer.refused(&problem);
            checked.problems.push(problem);
        }
        Ok(checked)
    }

    fn undo_changed(&mut self, source: &SourceFile) {
        let same = self.text.iter().zip(&source.text).take_while(|(old, new)| old == new).count();
        let stands = |done: &&Done| {
            let Done { command, was_last, .. } = done;
            command.bytes.end <= same
                && command_at(source, command.forms.start).as_ref() == Some(command)
                && *was_last == is_last(source, command)
        };
        self.done.truncate(self.done.iter().take_while(stands).count());
        self.session.undo_to(self.done.last().map_or(0, |done| done.depth));
        self.text.clone_from(&source.text);
    }

    /// Returns whether the next command should be run.
    fn run(
        &mut self,
        source: &SourceFile,
        command: &Command,
        observer: &mut dyn Observer,
        result: &mut Checked,
    ) -> Result<bool, Error> {
        observer.running(&command.bytes);
        let wrappers = skipped::wrappers(source, &command.bytes);
        let mut proves_skipped = self.policy.proves_skipped && !wrappers.is_empty();
        let mut outcome = self.session.submit(&runnable(source, &command.bytes, proves_skipped));
        if proves_skipped && matches!(outcome, Submission::Refused(_)) {
            // It may be wrong in a way that only shows when its proofs are tried.
            proves_skipped = false;
            outcome = self.session.submit(&runnable(source, &command.bytes, false));
        }
        result.skipped = if proves_skipped { 0 } else { wrappers.len() };
        let state = match outcome {
            Submission::Passed if proves_skipped => {
                result.changes.extend(wrappers.iter().flat_map(|it| skipped::removal(source, it)));
                result.unskipped = wrappers.len();
                State::Over(Submission::Passed)
            }
            Submission::Failed(failed) => {
                let ends_with_text = self.policy.ends_with_text && source.is_finished();
                let policy = Policy { proves_skipped, ends_with_text, ..self.policy };
                let mut case =
                    Case::new(source, command, failed, self.advisor(source, observer), policy)?;
                let (budget, cancel) =
                    (self.settings.search.budget, self.session.limits.cancel.clone());
                let mut watch = |step: CaseStep| match step {
                    CaseStep::Searching(failure) => observer.searching(failure),
                    CaseStep::Found(finding) => observer.found(finding),
                };
                result.findings =
                    case.advise_all(Some(&mut self.session), budget, &cancel, &mut watch);
                (result.changes, result.unskipped) = case.changes();
                case.into_state()
            }
            other => State::Over(other),
        };

        let unchecked = unchecked(source, command, result.findings.last());
        result.ending = match (state, self.session.limits.reached()) {
            (State::Over(Submission::Passed), _) => return Ok(true),
            (State::Over(Submission::Ended), _) => CheckEnd::Complete,
            (State::Over(Submission::Stopped(reason)), _) | (_, Some(reason)) => {
                CheckEnd::Stopped(reason)
            }
            (State::Failing(_), _) if self.policy.keeps_going => return Ok(true),
            (State::Failing(_), _) => CheckEnd::Resisted { unchecked },
            (State::Over(outcome), _) => {
                let forms = &source.forms[command.forms.clone()];
                let place = forms[0].span.start..forms[forms.len() - 1].span.end;
                let problem = Problem { place, message: outcome.problem().unwrap_or_default() };
                observer.refused(&problem);
                result.problems.push(problem);
                if self.policy.keeps_going {
                    return Ok(true);
                }
                CheckEnd::Resisted { unchecked }
            }
        };
        Ok(false)
    }

    fn advisor(&mut self, source: &SourceFile, observer: &mut dyn Observer) -> Advisor {
        let load = || {
            observer.loading();
            let (advisor, warnings) = Advisor::new(
                &self.settings,
                &Notebook::default(),
                Some(&source.path),
                &mut self.session,
                self.wait,
            );
            warnings.iter().for_each(|warning| observer.warned(warning));
            advisor
        };
        self.advisor.get_or_insert_with(load).clone()
    }
}

fn is_last(source: &SourceFile, command: &Command) -> bool {
    command.forms.end == source.forms.len() && source.is_finished()
}

/// Where the first event starts that comes after the last failure of the command.
fn unchecked(source: &SourceFile, command: &Command, last: Option<&Finding>) -> Option<usize> {
    let end = last.map_or(command.bytes.end, |finding| finding.place.end);
    let mut forms = &source.forms[command.forms.start..];
    let mut next = None;
    while !forms.is_empty() {
        let later = forms.iter().find(|form| form.span.start >= end && form.value.is_cons());
        next = later.map(|form| form.span.start).or(next);
        let around = forms.iter().find(|form| form.span.start < end && end < form.span.end);
        forms = around.map_or(&[], |form| &form.parts);
    }
    next
}
