//! An event that ACL2 refuses outright: its mends are tried in the session, and if its proof then
//! fails, the usual search takes over.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

use super::case::{Case, Progress, State};
use super::finding::{Fate, Finding, Fix};
use super::gate::LEAST_TRIAL_TIME;
use super::live::{Run, Session};
use super::mends::{Mend, mends};
use super::outcome::Submission;
use super::working::Working;
use crate::acl2::{Denial, Failure, Rejection, Waiver};
use crate::advice::{
    Advice, Breakage, BreakageKind, Correction, Repair, StopReason, Unsettled, Verdict,
};
use crate::edit::{self, Change, Revision};
use crate::report::{Circumstances, Written};
use crate::syntax::{Term, Value, distinct, read_in, to_latin1};
use crate::tuning::mending as tuning;

/// The mends of one event so far. Their ranges are in the text before the first.
#[derive(Clone, Default)]
struct Trail {
    changes: Revision,
    /// To the commands that follow.
    later: Vec<Change>,
    causes: Vec<Breakage>,
    is_change: bool,
    is_guess: bool,
}

/// A command with a trail's mends, and what came of running it.
struct Tried {
    trail: Trail,
    working: Working,
    outcome: Submission,
}

/// Goes through the mends of one event, depth first, since each may bring the next flaw to light.
struct Explorer<'a> {
    session: &'a mut Session,
    waivers: &'a [Waiver],
    /// Where the event starts.
    start: usize,
    runs: usize,
    allowance: Duration,
    /// The first likely mends that got as far as the event's proof, and when that failed.
    failing: Option<(Tried, Instant)>,
}

impl Explorer<'_> {
    /// The first mends with which ACL2 gets past the event, or after which it can do no more.
    fn explore(
        &mut self,
        trail: &Trail,
        working: &Working,
        rejection: &Rejection,
    ) -> Option<Tried> {
        for mend in mends(working, rejection) {
            let left =
                self.failing.as_ref().map(|it| self.allowance.saturating_sub(it.1.elapsed()));
            if self.runs >= tuning::MOST_RUNS || left.is_some_and(|it| it.is_zero()) {
                break;
            }
            let Some((trail, working)) = trail.with(mend, working) else { continue };
            let outcome = self.run(&working, left);
            let rejection = match &outcome {
                Submission::Failed(failed) if self.is_own(&working, &failed.culprit) => {
                    if self.failing.is_none() && !trail.is_guess {
                        self.failing = Some((Tried { trail, working, outcome }, Instant::now()));
                    }
                    continue;
                }
                Submission::Refused(Denial { rejection: Some(next), .. })
                    if self.is_own(&working, &next.culprit) =>
                {
                    next
                }
                Submission::Refused(Denial { rejection: None, .. }) | Submission::Wants(_) => {
                    continue;
                }
                _ => return Some(Tried { trail, working, outcome }),
            };
            if let Some(found) = self.explore(&trail, &working, rejection) {
                return Some(found);
            }
        }
        None
    }

    /// Whether the trouble is still with the event. A form around it may be giving up on its behalf.
    fn is_own(&self, working: &Working, culprit: &crate::acl2::driver::Culprit) -> bool {
        working.place(culprit).start == self.start
    }

    fn run(&mut self, working: &Working, bound: Option<Duration>) -> Submission {
        self.runs += 1;
        let how = Run::trial(self.waivers);
        let outcome =
            working.run(self.session, Run { bound: bound.or(Some(LEAST_TRIAL_TIME)), ..how });
        match &outcome {
            // Another proof of the command may rightly be slow.
            Submission::Failed(next)
                if next.failure.cut_short
                    && !self.is_own(working, &next.culprit)
                    && !self.session.has_own_bound() =>
            {
                working.run(self.session, how)
            }
            _ => outcome,
        }
    }
}

impl Trail {
    fn with(&self, mend: Mend, working: &Working) -> Option<(Trail, Working)> {
        let (own, later): (Vec<_>, Vec<_>) =
            mend.changes.into_iter().partition(|it| it.range.end <= working.bytes.end);
        let mut trail = self.clone();
        trail.later.extend(later.into_iter().map(|it| self.changes.original(it)));
        trail.changes.add(&working.source.text, &own);
        trail.causes = distinct(trail.causes.into_iter().chain([mend.cause]));
        trail.is_change |= mend.is_change;
        trail.is_guess |= !mend.is_likely;
        Some((trail, working.changed(&own)?))
    }
}

/// The mends that are in a case's text while the proof of their event is unsettled.
pub(super) struct Mended {
    trail: Trail,
    written: Written,
    /// What to go back to, if they are a change that is not accepted.
    before: (Working, Progress, Denial),
    depth: usize,
    /// Of the next search's budget.
    spent: Duration,
}

impl Case {
    /// Works on the event that ACL2 has refused. With no finding, either nothing is known to help,
    /// or the case has come to the failed proof of the mended event.
    pub(super) fn mend(&mut self, session: &mut Session, budget: Duration) -> Option<Finding> {
        let State::Over(Submission::Refused(denial)) = &self.state else { return None };
        let (denial, began, depth) = (denial.clone(), Instant::now(), session.depth());
        let rejection = denial.rejection.clone().filter(|_| self.working.parent.is_none())?;
        let site = *self.working.sites(&rejection.culprit).first()?;
        let mut explorer = Explorer {
            session,
            waivers: &self.progress.waivers,
            start: site.event.span.start,
            runs: 0,
            allowance: budget.mul_f32(tuning::SHARE_OF_BUDGET),
            failing: None,
        };
        let past = explorer.explore(&Trail::default(), &self.working, &rejection);
        let (is_past, failing) = (past.is_some(), explorer.failing);
        let spent = failing.as_ref().map_or(Duration::ZERO, |it| it.1.elapsed());
        let Tried { trail, working, outcome } = past.or(failing.map(|it| it.0))?;
        if matches!(outcome, Submission::Died(_) | Submission::Stopped(_) | Submission::Ended) {
            return None;
        }
        let written =
            edit::written(&self.working.source, &site, &rejection.package, trail.changes.changes());
        let place = self.progress.draft.origin(&site.event.span);
        let progress = self.progress.clone();
        let later = trail.later.iter().map(|it| progress.draft.original(it.clone()));
        self.progress.later.extend(later);
        self.progress.draft.add(&self.working.source.text, trail.changes.changes());
        let before = (std::mem::replace(&mut self.working, working), progress, denial);
        let mended = Mended { trail, written, before, depth, spent };
        if !is_past {
            (self.state, self.mended) = (outcome.into(), Some(mended));
            return None;
        }
        let changes = self.progress.changes(&self.progress.draft);
        let mut finding = unsearched(&rejection, &mended.written, began.elapsed());
        (finding.place, finding.fix) = (place, Some(Fix { changes, is_changed: false }));
        self.go_on(outcome);
        self.conclude(session, mended, finding)
    }

    /// Searches for the proof of the mended event.
    pub(super) fn advise_mended(
        &mut self,
        session: &mut Session,
        mut mended: Mended,
        budget: Duration,
        cancel: &CancellationToken,
    ) -> Option<Finding> {
        let (own, spent) = (mended.own_changes(&self.progress), std::mem::take(&mut mended.spent));
        self.progress.unproved.retain(|it| !own.contains(it));
        let left = budget.saturating_sub(spent).max(budget.mul_f32(1.0 - tuning::SHARE_OF_BUDGET));
        let mut finding = self.advise(Some(session), left, cancel)?;
        finding.advice.elapsed += spent;
        if finding.fate != Fate::Fixed {
            self.progress.unproved.extend(own);
        }
        if let Verdict::Proved(repair) = &finding.advice.verdict {
            let plain = Written::plain(repair, &finding.advice.package);
            finding.circumstances.written.get_or_insert(plain).is_amended = true;
        }
        self.conclude(session, mended, finding)
    }

    /// Gives the finding its causes. If the mends are a change, it is only offered.
    fn conclude(
        &mut self,
        session: &mut Session,
        mended: Mended,
        mut finding: Finding,
    ) -> Option<Finding> {
        let Finding { advice, failure, circumstances, fix, fate, .. } = &mut finding;
        let own = &mended.trail.causes;
        advice.causes.retain(|it| own.iter().all(|cause| cause.name != it.name));
        advice.causes.splice(..0, own.iter().cloned());
        if !mended.trail.is_change {
            self.mended = (*fate == Fate::Stopped).then_some(mended);
            return Some(finding);
        }
        let is_guess = own.iter().any(|it| it.kind == BreakageKind::UnknownFunction);
        let offer = |repair: Option<Repair>| {
            let correction =
                Correction { hypothesis: Value::T, event: failure.event.clone(), repair };
            let (reason, leads) = (StopReason::Refused, Vec::new());
            Verdict::Open(Unsettled { reason, leads, correction: Some(correction) })
        };
        let is_told = match &advice.verdict {
            Verdict::Proved(repair) => {
                advice.verdict = offer(Some(repair.clone()));
                true
            }
            // That speaks against the name.
            Verdict::False(_) => !is_guess,
            Verdict::Open(_) => {
                (advice.verdict, *fix) = (offer(None), None);
                circumstances.written = Some(mended.written);
                *fate = Fate::Stopped;
                !is_guess || advice.kind.is_stated()
            }
        };
        fix.iter_mut().for_each(|fix| fix.is_changed = true);
        if !(is_told && *fate == Fate::Fixed && self.policy.accepts_changed) {
            session.undo_to(mended.depth);
            let (working, progress, denial) = mended.before;
            (self.working, self.progress, self.inquiry) = (working, progress, None);
            self.state =
                if is_told { State::Unaccepted } else { Submission::Refused(denial).into() };
            *fate = if self.policy.keeps_going { Fate::Dropped } else { Fate::Stopped };
        }
        is_told.then_some(finding)
    }
}

impl Mended {
    /// In the text as it was given.
    fn own_changes(&self, now: &Progress) -> Vec<Change> {
        let earlier = self.before.1.draft.changes();
        now.draft.changes().iter().filter(|it| !earlier.contains(it)).cloned().collect()
    }
}

/// For an event that passes once it is mended.
fn unsearched(rejection: &Rejection, written: &Written, elapsed: Duration) -> Finding {
    let package = rejection.package.clone();
    let event = read_in(&to_latin1(&written.event), &package).unwrap_or_default();
    let (kind, name) = (crate::obligation::kind_of_refused(&rejection.event), rejection.event_name);
    let (additions, amendments, sequel, engines, precedent) = Default::default();
    let repair = Repair { additions, event: event.clone(), amendments, sequel, engines, precedent };
    let (similar, looping, remarks, trace, causes) = Default::default();
    let verdict = Verdict::Proved(repair);
    let advice = Advice {
        kind,
        name,
        package: package.clone(),
        verdict,
        causes,
        similar,
        looping,
        remarks,
        elapsed,
        trace,
    };
    let (checkpoints, steps, cut_short, clique, setting) = Default::default();
    let failure = Failure {
        kind,
        name,
        event,
        goal: Term::T,
        checkpoints,
        package,
        steps,
        cut_short,
        clique,
        setting,
    };
    let circumstances =
        Circumstances { written: Some(written.clone()), ..Circumstances::default() };
    Finding {
        failure: Arc::new(failure),
        advice,
        circumstances,
        place: 0..0,
        fix: None,
        fate: Fate::Fixed,
    }
}
