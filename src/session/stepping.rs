//! Many failures in one command. Running all of it again after each would take quadratic time, so
//! the events that follow a failure are run one by one where it left off, and the whole only once.

use std::time::Duration;

use tokio_util::sync::CancellationToken;

use super::case::{Case, CaseStep, State};
use super::finding::Finding;
use super::likeness::run_instead;
use super::live::{Run, Session};
use super::outcome::Submission;

impl Case {
    /// Advises on the present failure and those in the events beside it, until one stands. `None`,
    /// with nothing changed, if the command as a whole does not bear the edits out.
    pub(super) fn advise_stepwise(
        &mut self,
        session: &mut Session,
        budget: Duration,
        cancel: &CancellationToken,
        watch: &mut dyn FnMut(CaseStep),
    ) -> Option<Vec<Finding>> {
        let State::Failing(failed) = &self.state else { return None };
        let (failed, inner, depth) =
            (failed.clone(), self.working.narrowed(failed)?, session.depth());
        let before = self.progress.clone();
        session.enter_failed_command().ok()?;
        let whole = std::mem::replace(&mut self.working, inner);
        let mut findings = Vec::new();
        let mut quietly = |step: CaseStep| {
            if let CaseStep::Searching(_) = step {
                watch(step)
            }
        };
        loop {
            self.state = self.working.run(session, Run::trial(&self.progress.waivers)).into();
            findings.extend(self.advise_all(Some(session), budget, cancel, &mut quietly));
            if !(matches!(self.state, State::Over(Submission::Passed)) && self.working.advance()) {
                break;
            }
        }
        session.undo_to(depth);
        self.working.widen(&whole);
        let outcome = run_instead(session, &whole, &self.working, &self.progress.waivers);
        match outcome.ok().filter(|_| !findings.is_empty()) {
            Some(outcome) => {
                self.state = outcome.into();
                findings.iter().for_each(|finding| watch(CaseStep::Found(finding)));
                Some(findings)
            }
            None => {
                session.undo_to(depth);
                (self.working, self.progress, self.inquiry) = (whole, before, None);
                self.state = State::Failing(failed);
                None
            }
        }
    }
}
