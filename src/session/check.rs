//! Takes a text through ACL2 a command at a time, and goes on after each repair.

use std::ops::Range;

use super::advisor::Advisor;
use super::blame::Unedited;
use super::case::{Case, CaseStep, Policy, State};
use super::checked::{CheckEnd, Checked, Observer, Problem};
use super::commands::{Command, command_at, runnable};
use super::finding::{Fate, Finding};
use super::live::{Error, Run, Session};
use super::mends::has_mends;
use super::outcome::{Failed, Submission};
use super::unskipping::unskip;
use super::working::Working;
use crate::acl2::protocol::{Ask, AssumedBooks, HasSkippedProofs, Manner, UndoneInFull};
use crate::advice::BreakageKind;
use crate::edit::{Change, Exposure, skipped};
use crate::inquiry::Notebook;
use crate::library::Wait;
use crate::settings::Settings;
use crate::syntax::SourceFile;

/// A command that the session has got past.
struct Done {
    command: Command,
    was_last: bool,
    /// Of the session, after it.
    depth: usize,
    result: Checked,
    /// Whether later commands see events of ours in it.
    exposes: bool,
}

/// What one check keeps from command to command.
#[derive(Default)]
struct Pass {
    /// The commands before this form are being run again, with their lemmas kept to their own proofs.
    confined: usize,
    /// The commands before this form have had their effects.
    reached: usize,
    /// The places of the findings that the observer has heard of.
    told: Vec<Range<usize>>,
    unedited: Unedited,
}

enum Next {
    GoOn,
    Stop,
    /// The command fails because of earlier repairs.
    Confine,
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
    /// With the number of the commands before it.
    last_failure: Option<(usize, Failed)>,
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
            last_failure: None,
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
        let (mut pass, mut last) = (Pass::default(), None);
        while let Some(command) =
            command_at(source, self.done.last().map_or(0, |done| done.command.forms.end))
        {
            let mut result = Checked::default();
            match self.run(source, &command, &mut pass, observer, &mut result)? {
                Next::GoOn => {
                    let (was_last, depth) = (is_last(source, &command), self.session.depth());
                    let exposes = command.forms.start >= pass.confined
                        && result.findings.iter().any(Finding::adds_events);
                    self.done.push(Done { command, was_last, depth, result, exposes });
                }
                Next::Stop => {
                    last = Some(result);
                    break;
                }
                Next::Confine => {
                    let place = source.place(source.forms[command.forms.start].span.start);
                    observer.warned(&format!(
                        "{place}: the lemmas above would upset this, so each is kept to its own proof"
                    ));
                    (pass.confined, pass.unedited) = (command.forms.start, Unedited::default());
                    self.keep(self.done.iter().take_while(|done| !done.exposes).count());
                }
            }
        }
        let mut checked = Checked::default();
        self.done.iter().map(|done| &done.result).chain(&last).for_each(|it| checked.extend(it));
        let reached = self.done.len() + usize::from(last.is_some());
        let next = |command: &Command| command_at(source, command.forms.end);
        let unreached = std::iter::successors(command_at(source, 0), next).nth(reached);
        let start = unreached.map_or(source.end(), |command| command.bytes.start);
        checked.changes.extend(checked.later.drain(..).filter(|it| it.range.start >= start));
        if !matches!(checked.ending, CheckEnd::Stopped(_)) {
            // A dead ACL2 has been reported already.
            checked.books = self.session.ask(&AssumedBooks {}).unwrap_or_default();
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

    pub fn last_failure(&self) -> Option<&Failed> {
        self.last_failure.as_ref().map(|(_, failed)| failed)
    }

    /// Undoes what a check of this text would, and returns whether no trace of that is left.
    pub fn can_go_on_with(&mut self, source: &SourceFile) -> bool {
        self.undo_changed(source);
        self.session.ask(&UndoneInFull { number: self.session.depth() }) == Ok(true)
    }

    fn undo_changed(&mut self, source: &SourceFile) {
        let same = self.text.iter().zip(&source.text).take_while(|(old, new)| old == new).count();
        let stands = |done: &&Done| {
            let Done { command, was_last, .. } = done;
            // The edit for a new name reaches into the rest of the text.
            let renames = done.result.findings.iter().flat_map(|it| &it.advice.causes);
            command.bytes.end <= same
                && !renames
                    .into_iter()
                    .any(|it| matches!(it.kind, BreakageKind::NameTaken | BreakageKind::Renamed))
                && command_at(source, command.forms.start).as_ref() == Some(command)
                && *was_last == is_last(source, command)
        };
        self.keep(self.done.iter().take_while(stands).count());
        self.text.clone_from(&source.text);
    }

    /// What the commands so far need changed in those that follow them.
    fn later_changes(&self) -> impl Iterator<Item = Change> {
        self.done.iter().flat_map(|done| done.result.later.iter().cloned())
    }

    /// Undoes all but the first commands.
    fn keep(&mut self, count: usize) {
        self.done.truncate(count);
        self.last_failure.take_if(|(before, _)| *before >= count);
        self.session.undo_to(self.done.last().map_or(0, |done| done.depth));
    }

    /// Runs the user's own text, and then if asked with the proofs that it skips. Returns whether
    /// the outcome is of those.
    fn submit(
        &mut self,
        source: &SourceFile,
        bytes: &Range<usize>,
        manner: Manner,
    ) -> (Submission, bool) {
        let (depth, own) = (self.session.depth(), runnable(source, bytes, false));
        let outcome = self.session.run(&own, manner.into());
        if !self.policy.proves_skipped
            || skipped::wrappers(source, bytes).is_empty()
            || !matches!(outcome, Submission::Passed | Submission::Failed(_))
        {
            return (outcome, false);
        }
        self.session.undo_to(depth);
        match self.session.run(&runnable(source, bytes, true), Run::trial(&[])) {
            // It may be wrong in a way that only shows when its proofs are tried.
            Submission::Refused(_) | Submission::Wants(_) => {
                (self.session.run(&own, Run::trial(&[])), false)
            }
            outcome => (outcome, true),
        }
    }

    fn run(
        &mut self,
        source: &SourceFile,
        command: &Command,
        pass: &mut Pass,
        observer: &mut dyn Observer,
        result: &mut Checked,
    ) -> Result<Next, Error> {
        observer.running(&command.bytes);
        let is_trial = self.policy.is_trial || command.forms.start < pass.reached;
        pass.reached = pass.reached.max(command.forms.end);
        let depth = self.session.depth();
        let carried: Vec<Change> =
            self.later_changes().filter(|it| command.bytes.contains(&it.range.start)).collect();
        let renamed = match carried.is_empty() {
            true => None,
            false => Working::of(source, command, false, false)?.changed(&carried),
        };
        let (text, bytes) =
            renamed.as_ref().map_or((source, &command.bytes), |it| (&it.source, &it.bytes));
        let (outcome, proves_skipped) =
            self.submit(text, bytes, if is_trial { Manner::Trial } else { Manner::Real });
        result.changes.clone_from(&carried);
        result.skipped =
            if proves_skipped { 0 } else { skipped::wrappers(source, &command.bytes).len() };
        let may_blame = self.done.iter().any(|done| done.exposes);
        let tell = |finding: &Finding, observer: &mut dyn Observer| {
            if !(is_trial && pass.told.contains(&finding.place)) {
                observer.found(finding);
            }
        };
        // An unsettled proof may turn out to be our fault, so it and what follows it wait to be told.
        let mut untold: Vec<Finding> = Vec::new();
        let needs_work = match &outcome {
            Submission::Refused(denial) if denial.is_known() => {
                let earlier =
                    self.done.iter().map(|it| (&it.command.bytes, &it.result.findings[..]));
                // A book that a repair included may be what took the name.
                if may_blame
                    && pass.unedited.gets_through(
                        &self.session,
                        source,
                        earlier,
                        (&command.bytes, &[]),
                    )
                {
                    return Ok(Next::Confine);
                }
                has_mends(
                    &renamed.map_or_else(|| Working::of(source, command, false, false), Ok)?,
                    denial,
                )
            }
            Submission::Passed => proves_skipped && !carried.is_empty(),
            other => matches!(other, Submission::Failed(_)),
        };
        let state = match outcome {
            Submission::Passed if proves_skipped && !needs_work => {
                self.session.undo_to(depth);
                let working = Working::of(source, command, false, true)?;
                let (removals, outcome) = unskip(&mut self.session, &working, &[], |_| true);
                (result.unskipped, result.changes) = (removals.len() / 2, removals);
                State::Over(outcome)
            }
            outcome if needs_work => {
                let ends_with_text = self.policy.ends_with_text && source.is_finished();
                let is_confined = command.forms.start < pass.confined;
                let exposure = if is_confined { Exposure::Proof } else { self.policy.exposure };
                let policy = Policy { proves_skipped, ends_with_text, exposure, ..self.policy };
                let mut case =
                    Case::new(source, command, outcome, self.advisor(source, observer), policy)?;
                case.carry(&carried);
                let (budget, cancel) =
                    (self.settings.search.budget, self.session.limits.cancel.clone());
                let mut watch = |step: CaseStep| match step {
                    CaseStep::Searching(failure) => observer.searching(failure),
                    CaseStep::Found(it) if may_blame && it.is_unsettled() || !untold.is_empty() => {
                        untold.push(it.clone())
                    }
                    CaseStep::Found(finding) => tell(finding, observer),
                };
                result.findings =
                    case.advise_all(Some(&mut self.session), budget, &cancel, &mut watch);
                self.last_failure = case.last_failure.take().map(|it| (self.done.len(), it));
                case.unskip(&mut self.session, depth);
                (result.changes, result.unskipped) = case.changes();
                let own = result.changes.partition_point(|it| it.range.start <= command.bytes.end);
                result.later = result.changes.split_off(own);
                case.into_state()
            }
            other => State::Over(other),
        };
        let is_refused = matches!(state, State::Over(Submission::Refused(_)));
        let earlier = self.done.iter().map(|it| (&it.command.bytes, &it.result.findings[..]));
        let own = (&command.bytes, &result.findings[..]);
        let is_ours = may_blame
            && (is_refused || !untold.is_empty())
            && pass.unedited.gets_through(&self.session, source, earlier, own);
        let told = result.findings.len() - if is_ours { untold.len() } else { 0 };
        untold.iter().filter(|_| !is_ours).for_each(|finding| tell(finding, observer));
        pass.told.extend(result.findings[..told].iter().map(|finding| finding.place.clone()));
        Ok(if is_ours {
            Next::Confine
        } else {
            self.conclude(source, command, state, observer, result)
        })
    }

    fn conclude(
        &self,
        source: &SourceFile,
        command: &Command,
        state: State,
        observer: &mut dyn Observer,
        result: &mut Checked,
    ) -> Next {
        let forms = &source.forms[command.forms.clone()];
        let place = forms[0].span.start..forms[forms.len() - 1].span.end;
        match (state, self.session.limits.reached()) {
            (State::Over(Submission::Passed), _) => return Next::GoOn,
            (State::Over(Submission::Ended), _) => return Next::Stop,
            (State::Over(Submission::Stopped(reason)), _) | (_, Some(reason)) => {
                result.ending = CheckEnd::Stopped(reason);
                return Next::Stop;
            }
            (State::Failing(_) | State::Unaccepted, _) => {}
            (State::Over(outcome), _) => {
                let problem = Problem { place, message: outcome.problem().unwrap_or_default() };
                // The text is not at fault for what we keep it from doing.
                if matches!(outcome, Submission::Wants(_)) {
                    observer.warned(&problem.located(source));
                    result.unfinished += 1;
                } else {
                    observer.refused(&problem);
                    result.problems.push(problem);
                }
            }
        }
        if self.policy.keeps_going {
            return Next::GoOn;
        }
        let unchecked = unchecked(source, command, result.findings.last());
        result.ending = CheckEnd::Resisted { unchecked };
        Next::Stop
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
