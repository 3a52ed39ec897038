//! One command that has failed, taken through each of its failures in turn.

use std::ops::Range;
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

use super::advisor::Advisor;
use super::assumed::name_assumptions;
use super::commands::Command;
use super::finding::{Fate, Finding};
use super::live::{Error, Run, Session};
use super::mending::Mended;
use super::outcome::{Failed, Submission};
use super::unskipping::unskip;
use super::working::Working;
use crate::acl2::{Action, Failure, Waiver};
use crate::advice::{StopReason, Unsettled, Verdict};
use crate::edit::{Change, Exposure, Revision, site, skipped};
use crate::inquiry::{Inquiry, Options};
use crate::report::Circumstances;
use crate::syntax::SourceFile;

/// How many other repairs are looked for when one cannot be written.
const MOST_OTHER_REPAIRS: usize = 2;
/// A command with this many failures may have many more.
const STEPWISE_AFTER: usize = 2;
/// More failures than this in one command mean that the repairs undo one another.
const MOST_FAILURES: usize = 2000;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Policy {
    /// Go on past a proof that is not repaired: assume it if it is open, and drop it if it is false.
    pub keeps_going: bool,
    /// Try the proofs under `skip-proofs` too.
    pub proves_skipped: bool,
    /// Go on with the changed event, where ACL2 proves one.
    pub accepts_changed: bool,
    /// Whether no command will follow the text's last, so that nothing needs keeping from it.
    pub ends_with_text: bool,
    /// Whether to take the search's own replay for a bare theorem at the end, and not run its text.
    pub trusts_replay: bool,
    pub exposure: Exposure,
    /// Whether the text has had its effects already, or was never reached.
    pub is_trial: bool,
}

pub enum State {
    Failing(Failed),
    /// ACL2 refuses the command, and the change with which it would not has only been offered.
    Unaccepted,
    /// The command has no further proof to work on.
    Over(Submission),
}

impl From<Submission> for State {
    fn from(outcome: Submission) -> State {
        match outcome {
            Submission::Failed(failed) => State::Failing(failed),
            other => State::Over(other),
        }
    }
}

pub enum CaseStep<'a> {
    Searching(&'a Failure),
    Found(&'a Finding),
}

/// How far the work on a command has come.
#[derive(Clone, Default)]
pub(super) struct Progress {
    pub draft: Revision,
    pub waivers: Vec<Waiver>,
    /// Where the waived events are, in the text as it was given.
    waived: Vec<Range<usize>>,
    failures: usize,
    /// To the commands that follow: the uses of a name that was changed.
    pub later: Vec<Change>,
    /// Those in the draft that only mend an event whose proof then fails.
    pub unproved: Vec<Change>,
}

impl Progress {
    /// What is to be written of this draft, or of a later one.
    pub fn changes(&self, draft: &Revision) -> Vec<Change> {
        let own = draft.changes().iter().filter(|it| !self.unproved.contains(it));
        let mut changes: Vec<Change> = own.chain(&self.later).cloned().collect();
        changes.sort_by_key(|it| it.range.start);
        changes
    }
}

pub struct Case {
    pub(super) advisor: Advisor,
    pub(super) policy: Policy,
    pub(super) working: Working,
    pub(super) progress: Progress,
    pub(super) state: State,
    /// Of the present failure. It is kept, so that it can go on from where it stopped.
    pub(super) inquiry: Option<Inquiry>,
    pub(super) mended: Option<Mended>,
    /// How many `skip-proofs` the changes take away.
    unskipped: usize,
    /// The last that was advised on.
    pub last_failure: Option<Failed>,
}

impl Case {
    /// For a command of `source` that has just failed, or been refused.
    pub fn new(
        source: &SourceFile,
        command: &Command,
        outcome: Submission,
        mut advisor: Advisor,
        policy: Policy,
    ) -> Result<Case, Error> {
        advisor.options.reserved_names = site::defined_names(source);
        let working = Working::of(source, command, policy.ends_with_text, policy.proves_skipped)?;
        Ok(Case {
            advisor,
            policy,
            working,
            progress: Progress::default(),
            state: outcome.into(),
            inquiry: None,
            mended: None,
            unskipped: 0,
            last_failure: None,
        })
    }

    /// Says that the command was run with these changes, which follow from an earlier command's.
    pub(super) fn carry(&mut self, changes: &[Change]) {
        if let Some(working) = self.working.changed(changes).filter(|_| !changes.is_empty()) {
            self.progress.draft.add(&self.working.source.text, changes);
            self.working = working;
        }
    }

    /// Runs the command as a trial, for a case whose outcome was in another ACL2.
    pub fn run_again(&mut self, session: &mut Session) {
        let outcome = self.working.run(session, Run::trial(&[]));
        if matches!(outcome, Submission::Refused(_)) {
            self.state = outcome.into();
        }
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// Whether [`Case::advise`] can do without a session.
    pub fn is_self_sufficient(&self) -> bool {
        let is_trusted = self.policy.trusts_replay && self.working.is_last;
        matches!(&self.state, State::Failing(failed) if is_trusted && self.working.is_bare_theorem(failed))
    }

    /// The next search starts afresh, with these.
    pub fn reconsider(&mut self, mut advisor: Advisor) {
        advisor.options.reserved_names = std::mem::take(&mut self.advisor.options.reserved_names);
        (self.advisor, self.inquiry) = (advisor, None);
    }

    /// Works on the present failure, if there is one, and gets past it if the verdict and the policy
    /// allow. If not, another call searches on. `session` must be where the command would run; with
    /// none, no edit is tried.
    pub fn advise(
        &mut self,
        mut session: Option<&mut Session>,
        budget: Duration,
        cancel: &CancellationToken,
    ) -> Option<Finding> {
        let State::Failing(failed) = &self.state else { return None };
        let (failed, start) = (failed.clone(), Instant::now());
        self.last_failure = Some(failed.clone());
        let waivers = session.iter().flat_map(|it| it.waivers()).chain(&self.progress.waivers);
        let waivers: Vec<Waiver> = waivers.cloned().collect();
        let mut finding = self.search(&failed, &waivers, budget, cancel);
        let mut objection = self.fix(session.as_deref_mut(), &failed, &waivers, &mut finding);
        let options = self.advisor.options.clone();
        let mut declined = finding.clone();
        for _ in 0..MOST_OTHER_REPAIRS {
            let left = budget.saturating_sub(start.elapsed());
            if left.is_zero() || !self.rule_out(&declined, objection) {
                break;
            }
            declined = self.search(&failed, &waivers, left, cancel);
            self.inquiry = None;
            if !matches!(declined.advice.verdict, Verdict::Proved(_)) {
                break;
            }
            objection = self.fix(session.as_deref_mut(), &failed, &waivers, &mut declined);
            if declined.fate == Fate::Fixed {
                declined.advice.elapsed = start.elapsed();
                finding = declined;
                break;
            }
        }
        self.advisor.options = options;
        if finding.fate != Fate::Fixed
            && !cancel.is_cancelled()
            && let Some(session) = session
        {
            self.waive(session, &failed, &mut finding);
        }
        Some(finding)
    }

    fn search(
        &mut self,
        failed: &Failed,
        waivers: &[Waiver],
        budget: Duration,
        cancel: &CancellationToken,
    ) -> Finding {
        let Advisor { options, library, notebook } = self.advisor.clone();
        let options = Options { command: failed.culprit.command.clone(), ..options };
        let (failure, snapshot) = (failed.failure.clone(), failed.snapshot.clone());
        let begin = || Inquiry::new(failure.clone(), snapshot, library, notebook, options);
        let mut inquiry = self.inquiry.take().unwrap_or_else(begin);
        let mut advice = inquiry.search(budget, cancel);
        // What a waiver has left out is no change of the user's.
        advice.causes.retain(|cause| {
            waivers.iter().all(|it| it.name != Some(cause.name) || it.action == Action::Assume)
        });
        let mut circumstances = Circumstances::default();
        if !matches!(advice.verdict, Verdict::False(_)) {
            circumstances.obstacle.clone_from(&failure.setting.obstacle);
        }
        if matches!(&advice.verdict, Verdict::Proved(repair) if repair.events() == [failure.event.clone()])
            && circumstances.obstacle.is_some()
        {
            let (reason, leads, correction) = (StopReason::Obstacle, Vec::new(), None);
            advice.verdict = Verdict::Open(Unsettled { reason, leads, correction });
        }
        let nested = failure.clique.nested_call().filter(|_| failure.kind.admits_functions());
        circumstances.nested_call = nested.map(crate::syntax::readable);
        let is_proved = matches!(advice.verdict, Verdict::Proved(_));
        let fate = if is_proved { Fate::Unplaced } else { Fate::Stopped };
        let place = self.progress.draft.origin(&self.working.place(&failed.culprit));
        let mut finding = Finding { failure, advice, circumstances, place, fix: None, fate };
        name_assumptions(&mut finding, &inquiry, waivers);
        self.inquiry = finding.is_open().then_some(inquiry);
        finding
    }

    /// Advises until the command passes or a failure stands. `watch` hears of each step.
    pub fn advise_all(
        &mut self,
        mut session: Option<&mut Session>,
        budget: Duration,
        cancel: &CancellationToken,
        watch: &mut dyn FnMut(CaseStep),
    ) -> Vec<Finding> {
        let (mut findings, mut may_step) = (Vec::new(), self.working.parent.is_none());
        loop {
            let is_due = may_step
                && self.progress.failures >= STEPWISE_AFTER
                && self.inquiry.is_none()
                && matches!(self.state, State::Failing(_));
            if let Some(session) = session.as_deref_mut().filter(|_| is_due) {
                let stepwise = self.advise_stepwise(session, budget, cancel, watch);
                may_step = stepwise.is_some();
                findings.extend(stepwise.into_iter().flatten());
                match findings.last() {
                    Some(Finding { fate: Fate::Stopped, .. }) if may_step => break,
                    _ => continue,
                }
            }
            let failures = self.progress.failures;
            let deadline = session.as_ref().and_then(|session| session.limits.deadline);
            let left = deadline.map_or(budget, |end| end.saturating_duration_since(Instant::now()));
            let finding = self.step(session.as_deref_mut(), budget.min(left), cancel, watch);
            findings.extend(finding.inspect(|finding| watch(CaseStep::Found(finding))));
            if let Some(session) = session.as_deref_mut()
                && findings.pop_if(|last| deadline.is_none() && may_only_be_slow(last)).is_some()
            {
                let outcome =
                    self.working.run(session, Run::trial(&self.progress.waivers).patient());
                self.go_on(outcome);
            }
            if self.progress.failures == failures {
                break;
            }
        }
        findings
    }

    /// Works on the present failure or refusal.
    fn step(
        &mut self,
        mut session: Option<&mut Session>,
        budget: Duration,
        cancel: &CancellationToken,
        watch: &mut dyn FnMut(CaseStep),
    ) -> Option<Finding> {
        if let Some(finding) = session.as_deref_mut().and_then(|it| self.mend(it, budget)) {
            return Some(finding);
        }
        let State::Failing(failed) = &self.state else { return None };
        watch(CaseStep::Searching(&failed.failure));
        match (self.mended.take(), session) {
            (Some(mended), Some(session)) => self.advise_mended(session, mended, budget, cancel),
            (_, session) => self.advise(session, budget, cancel),
        }
    }

    fn waive(&mut self, session: &mut Session, failed: &Failed, finding: &mut Finding) {
        let place = self.working.place(&failed.culprit);
        let is_skipped = self.policy.proves_skipped
            && self.wrappers().any(|wrapper| overlap(&wrapper.span, &place));
        let is_proved = finding.fate == Fate::Unplaced;
        let is_new = !self.progress.waivers.iter().any(|waiver| waiver.covers(&failed.failure));
        if !(is_new
            && matches!(self.state, State::Failing(_))
            && (self.policy.keeps_going || is_skipped || is_proved))
        {
            return;
        }
        // A broken guard changes nothing in the logic, and its callers' guards can still be checked.
        let is_false =
            matches!(finding.advice.verdict, Verdict::False(_)) && failed.failure.kind.is_logical();
        let action = match (is_false, is_skipped) {
            (false, _) => Action::Assume,
            // It stays in the file, so what is written must go through beside it.
            (true, true) => Action::AssumeFalse,
            (true, false) => Action::Drop,
        };
        if !is_proved {
            finding.fate = if action == Action::Drop { Fate::Dropped } else { Fate::Assumed };
        }
        self.progress.waivers.push(Waiver::of(&failed.failure, action));
        self.progress.waived.push(finding.place.clone());
        let outcome = self.working.run(session, Run::trial(&self.progress.waivers));
        self.go_on(outcome);
    }

    pub(super) fn go_on(&mut self, outcome: Submission) {
        (self.inquiry, self.progress.failures) = (None, self.progress.failures + 1);
        self.state = match outcome {
            Submission::Failed(_) if self.progress.failures >= MOST_FAILURES => {
                State::Over(outcome)
            }
            Submission::Refused(denial) if self.progress.failures >= MOST_FAILURES => {
                State::Over(Submission::Refused(denial.output.into()))
            }
            _ => outcome.into(),
        };
    }

    fn wrappers(&self) -> impl Iterator<Item = &crate::syntax::Form> {
        skipped::wrappers(&self.working.source, &self.working.bytes).into_iter()
    }

    /// Takes away each `skip-proofs` with nothing unproved left in it, if the command has passed.
    /// `depth` is that of the session before it.
    pub(super) fn unskip(&mut self, session: &mut Session, depth: usize) {
        if !(self.policy.proves_skipped && matches!(self.state, State::Over(Submission::Passed))) {
            return;
        }
        session.undo_to(depth);
        let is_needless = |span: &Range<usize>| {
            let origin = self.progress.draft.origin(span);
            !self.progress.waived.iter().any(|it| overlap(it, &origin))
        };
        let (removals, outcome) =
            unskip(session, &self.working, &self.progress.waivers, is_needless);
        self.progress.draft.add(&self.working.source.text, &removals);
        (self.unskipped, self.state) = (removals.len() / 2, State::Over(outcome));
    }

    /// The repairs so far, as changes to the text that was given, and how many `skip-proofs` they
    /// take away.
    pub fn changes(&self) -> (Vec<Change>, usize) {
        (self.progress.changes(&self.progress.draft), self.unskipped)
    }

    pub fn into_state(self) -> State {
        self.state
    }
}

/// We broke the proof off, and have nothing better to offer than to let it run.
fn may_only_be_slow(finding: &Finding) -> bool {
    finding.failure.setting.has_stalled && finding.fate == Fate::Stopped && finding.is_open()
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}
