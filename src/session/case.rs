//! One command that has failed, taken through each of its failures in turn.

use std::ops::Range;
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

use super::advisor::Advisor;
use super::commands::Command;
use super::finding::{Fate, Finding, Fix};
use super::fit::{Fitted, Working, first_admitted};
use super::live::{Error, Failed, Session, Submission};
use crate::acl2::{Failure, Waiver};
use crate::advice::{Advice, Correction, Kind, Verdict};
use crate::edit::{self, Change, Revision, site, skipped};
use crate::inquiry::Inquiry;
use crate::report::{self, Circumstances, Written};
use crate::syntax::{SourceFile, Symbol, Value, distinct};

/// More failures than this in one command mean that the repairs undo one another.
const MOST_FAILURES: usize = 200;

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
}

pub enum State {
    Failing(Failed),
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

pub struct Case {
    advisor: Advisor,
    policy: Policy,
    working: Working,
    draft: Revision,
    state: State,
    /// Of the present failure. It is kept, so that it can go on from where it stopped.
    inquiry: Option<Inquiry>,
    waivers: Vec<Waiver>,
    /// Where the waived events are, in the text as it was given.
    waived: Vec<Range<usize>>,
    failures: usize,
}

impl Case {
    /// For a command of `source` that has just failed.
    pub fn new(
        source: &SourceFile,
        command: &Command,
        failed: Failed,
        mut advisor: Advisor,
        policy: Policy,
    ) -> Result<Case, Error> {
        advisor.options.reserved_names = site::defined_names(source);
        let working = Working {
            source: source.edited(source.text.clone())?,
            bytes: command.bytes.clone(),
            is_last: policy.ends_with_text && command.forms.end == source.forms.len(),
            proves_skipped: policy.proves_skipped,
        };
        Ok(Case {
            advisor,
            policy,
            working,
            draft: Revision::default(),
            state: State::Failing(failed),
            inquiry: None,
            waivers: Vec::new(),
            waived: Vec::new(),
            failures: 0,
        })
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
        let (failed, Advisor { options, library, notebook }) = (failed.clone(), &self.advisor);
        let inquiry = self.inquiry.get_or_insert_with(|| {
            Inquiry::new(
                failed.failure.clone(),
                failed.snapshot.clone(),
                library.clone(),
                notebook.clone(),
                options.clone(),
            )
        });
        let advice = inquiry.pursue(budget, cancel);
        if !matches!(advice.verdict, Verdict::Open(_)) {
            self.inquiry = None;
        }
        let mut finding = Finding {
            failure: failed.failure.clone(),
            place: self.draft.origin(&self.working.place(&failed)),
            circumstances: Circumstances::default(),
            fix: None,
            fate: if matches!(advice.verdict, Verdict::Proved(_)) {
                Fate::Unplaced
            } else {
                Fate::Stopped
            },
            advice,
        };
        let in_force = session.as_deref().map(|it| self.assumptions(it)).unwrap_or_default();
        finding.circumstances.assumed = may_rest_on(&finding.advice, &in_force);
        self.fix(session.as_deref_mut(), &failed, &in_force, &mut finding);
        if let Some(correction) =
            report::correction(&finding.advice).filter(|it| it.repair.is_none())
        {
            let written =
                session.as_deref_mut().and_then(|it| self.unproved(it, &failed, correction));
            finding.circumstances.written = written;
        }
        if finding.fate != Fate::Fixed
            && !cancel.is_cancelled()
            && let Some(session) = session
        {
            self.waive(session, &failed, &mut finding);
        }
        Some(finding)
    }

    /// Advises until the command passes or a failure stands. `watch` hears of each step.
    pub fn advise_all(
        &mut self,
        mut session: Option<&mut Session>,
        budget: Duration,
        cancel: &CancellationToken,
        watch: &mut dyn FnMut(CaseStep),
    ) -> Vec<Finding> {
        let mut findings = Vec::new();
        while let State::Failing(failed) = &self.state {
            watch(CaseStep::Searching(&failed.failure));
            let failures = self.failures;
            let deadline = session.as_ref().and_then(|session| session.limits.deadline);
            let left = deadline.map_or(budget, |end| end.saturating_duration_since(Instant::now()));
            findings.extend(self.advise(session.as_deref_mut(), budget.min(left), cancel));
            findings.last().inspect(|finding| watch(CaseStep::Found(finding)));
            if self.failures == failures {
                break;
            }
        }
        findings
    }

    fn assumptions(&self, session: &Session) -> Vec<Waiver> {
        session.assumptions().chain(self.waivers.iter().filter(|it| !it.drops)).cloned().collect()
    }

    fn fix(
        &mut self,
        session: Option<&mut Session>,
        failed: &Failed,
        in_force: &[Waiver],
        finding: &mut Finding,
    ) -> Option<()> {
        let correction = report::correction(&finding.advice);
        let repair = match &finding.advice.verdict {
            Verdict::Proved(repair) => repair,
            _ => correction?.repair.as_ref()?,
        };
        let is_adopted = correction.is_none() || self.policy.accepts_changed;
        let edits = self.working.edits(failed, repair, correction.map(|it| &it.hypothesis));
        let Fitted { edit, working, outcome } = if self.is_self_sufficient() && in_force.is_empty()
        {
            let edit = edits.into_iter().next()?;
            Fitted { working: self.working.edited(&edit)?, edit, outcome: Submission::Passed }
        } else {
            let (session, command) = (session?, (&self.working, &self.waivers[..]));
            let depth = session.depth();
            let fitted = match first_admitted(session, command, (failed, repair), edits) {
                Ok(fitted) => fitted,
                Err(ended) => {
                    self.state = State::Over(*ended?);
                    return None;
                }
            };
            if !in_force.is_empty()
                && let Ok(used) = session.reliances(failed.failure.name)
            {
                finding.circumstances.assumed = rested_on(failed, in_force, &used);
            }
            if !is_adopted {
                session.undo_to(depth);
            }
            fitted
        };
        let mut draft = self.draft.clone();
        draft.add(&self.working.source.text, &edit.changes);
        finding.fix =
            Some(Fix { changes: draft.changes().to_vec(), is_changed: correction.is_some() });
        finding.circumstances.written = Some(edit.written);
        if is_adopted {
            (finding.fate, self.draft, self.working) = (Fate::Fixed, draft, working);
            self.go_on(outcome);
        }
        Some(())
    }

    /// A change that is only tested, in a text that ACL2 admits if that one proof is skipped.
    fn unproved(
        &self,
        session: &mut Session,
        failed: &Failed,
        correction: &Correction,
    ) -> Option<Written> {
        let repair = edit::change_alone(&failed.failure.event, &correction.event);
        let edits = self.working.edits(failed, &repair, Some(&correction.hypothesis));
        let waiver = Waiver::of(
            &Failure { event: correction.event.clone(), ..(*failed.failure).clone() },
            false,
        );
        let (waivers, depth) = ([&self.waivers[..], &[waiver]].concat(), session.depth());
        let fitted = first_admitted(session, (&self.working, &waivers), (failed, &repair), edits);
        session.undo_to(depth);
        Some(fitted.ok()?.edit.written)
    }

    fn waive(&mut self, session: &mut Session, failed: &Failed, finding: &mut Finding) {
        let place = self.working.place(failed);
        let is_skipped = self.policy.proves_skipped
            && self.wrappers().any(|wrapper| overlap(&wrapper.span, &place));
        let is_proved = finding.fate == Fate::Unplaced;
        let is_new = !self.waivers.iter().any(|waiver| waiver.covers(&failed.failure));
        if !(is_new
            && matches!(self.state, State::Failing(_))
            && (self.policy.keeps_going || is_skipped || is_proved))
        {
            return;
        }
        // A broken guard changes nothing in the logic, and its callers' guards can still be checked.
        let drops = matches!(finding.advice.verdict, Verdict::False(_))
            && failed.failure.kind != Kind::Guard;
        if !is_proved {
            finding.fate = if drops { Fate::Dropped } else { Fate::Assumed };
        }
        self.waivers.push(Waiver::of(&failed.failure, drops));
        self.waived.push(finding.place.clone());
        let outcome = self.working.run(session, &self.waivers, None);
        self.go_on(outcome);
    }

    fn go_on(&mut self, outcome: Submission) {
        (self.inquiry, self.failures) = (None, self.failures + 1);
        self.state = match outcome {
            Submission::Failed(_) if self.failures >= MOST_FAILURES => State::Over(outcome),
            _ => outcome.into(),
        };
    }

    fn wrappers(&self) -> impl Iterator<Item = &crate::syntax::Form> {
        skipped::wrappers(&self.working.source, &self.working.bytes).into_iter()
    }

    /// The repairs so far, as changes to the text that was given, and how many `skip-proofs` they
    /// take away: those with nothing unproved left in them.
    pub fn changes(&self) -> (Vec<Change>, usize) {
        let has_passed = matches!(self.state, State::Over(Submission::Passed));
        let is_needless = |span: &Range<usize>| {
            let origin = self.draft.origin(span);
            self.policy.proves_skipped
                && has_passed
                && !self.waived.iter().any(|it| overlap(it, &origin))
        };
        let needless = self.wrappers().filter(|wrapper| is_needless(&wrapper.span));
        let removals: Vec<_> =
            needless.map(|it| skipped::removal(&self.working.source, it)).collect();
        let mut draft = self.draft.clone();
        draft.add(&self.working.source.text, removals.as_flattened());
        (draft.changes().to_vec(), removals.len())
    }

    pub fn into_state(self) -> State {
        self.state
    }
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}

/// The assumptions that the advice could rest on, as far as can be told without running it.
fn may_rest_on(advice: &Advice, in_force: &[Waiver]) -> Vec<Symbol> {
    let claims_a_proof = report::correction(advice).is_some_and(|it| it.repair.is_some())
        || match &advice.verdict {
            Verdict::Proved(_) => true,
            Verdict::False(_) => false,
            Verdict::Open(open) => open.leads.iter().any(|lead| lead.proved || lead.finishes),
        };
    let matters = |waiver: &&Waiver| {
        claims_a_proof && (waiver.kind != Kind::Guard || advice.kind == Kind::Guard)
    };
    distinct(in_force.iter().filter(matters).filter_map(|waiver| waiver.name))
}

/// Those that a proof `used`, and for a guard proof the assumed guards of what it calls.
fn rested_on(failed: &Failed, in_force: &[Waiver], used: &[Symbol]) -> Vec<Symbol> {
    let failure = &*failed.failure;
    let calls = |name: Symbol| {
        failure.goal.functions().contains(&name)
            || failure.event.nodes().any(|it| *it == Value::Sym(name))
    };
    let matters = |waiver: &Waiver, name: Symbol| match waiver.kind {
        Kind::Guard => failure.kind == Kind::Guard && calls(name),
        Kind::Theorem | Kind::Termination => used.contains(&name),
    };
    distinct(in_force.iter().filter_map(|waiver| waiver.name.filter(|&name| matters(waiver, name))))
}
