//! From a case's advice to an edit of its command, or else to a reason why there is none.

use super::assumed::refuted_assumptions;
use super::case::{Case, State};
use super::finding::{Fate, Finding, Fix};
use super::gate::{Claim, Cleared, Gate};
use super::live::Session;
use super::objection::{Objection, Refusal};
use super::outcome::{Failed, Submission};
use crate::acl2::Waiver;
use crate::acl2::protocol::{Ask, WithheldEffects};
use crate::advice::{Repair, Verdict};
use crate::edit::{self, Exposure};
use crate::report;
use crate::syntax::Value;

impl Case {
    /// Gives the finding its edit, and goes on with that if the policy allows. Returns the objection
    /// to the edits, if any were tried in vain.
    pub(super) fn fix(
        &mut self,
        session: Option<&mut Session>,
        failed: &Failed,
        waivers: &[Waiver],
        finding: &mut Finding,
    ) -> Option<Objection> {
        let correction = report::correction(&finding.advice);
        let (repair, claim) = match (&finding.advice.verdict, correction) {
            (Verdict::Proved(repair), _) => (repair.clone(), Claim::Repairs),
            (_, correction) => match (&correction?.repair, &correction?.event) {
                (Some(repair), _) => (repair.clone(), Claim::Changes),
                (None, event) => {
                    (edit::change_alone(&failed.failure.event, event), Claim::Restates)
                }
            },
        };
        let is_adopted =
            claim == Claim::Repairs || claim == Claim::Changes && self.policy.accepts_changed;
        let hypothesis = correction.map(|it| &it.hypothesis);
        let refuted = refuted_assumptions(finding, waivers);
        let cleared = if !refuted.is_empty() {
            Err(Objection::RestsOnFalse(refuted).into())
        } else if self.is_self_sufficient() {
            let edits = self.working.edits(failed, &repair, hypothesis, self.policy.exposure);
            let edit = edits.into_iter().next()?;
            Ok(Cleared { working: self.working.edited(&edit)?, edit, outcome: Submission::Passed })
        } else {
            let session = session?;
            let depth = session.depth();
            let cleared = self.clear(session, failed, (&repair, claim), hypothesis)?;
            if cleared.is_ok() {
                finding.circumstances.withheld =
                    session.ask(&WithheldEffects {}).unwrap_or_default();
            }
            if !is_adopted {
                session.undo_to(depth);
            }
            cleared
        };
        let Cleared { edit, working, outcome } = match cleared {
            Ok(cleared) => cleared,
            Err(Refusal::Objection(objection)) => {
                let is_telling = objection != Objection::NotAdmitted && claim != Claim::Restates;
                finding.circumstances.declined = is_telling.then(|| objection.to_string());
                return Some(objection);
            }
            Err(Refusal::Ended(outcome)) => {
                self.state = State::Over(*outcome);
                return None;
            }
        };
        let mut draft = self.progress.draft.clone();
        draft.add(&self.working.source.text, &edit.changes);
        let (changes, is_changed) = (self.progress.changes(&draft), claim == Claim::Changes);
        finding.fix = (claim != Claim::Restates).then_some(Fix { changes, is_changed });
        finding.circumstances.written = Some(edit.written);
        if is_adopted {
            (finding.fate, self.progress.draft, self.working) = (Fate::Fixed, draft, working);
            self.go_on(outcome);
        }
        None
    }

    /// Puts the repair's edits to the gate; `None` if it has none.
    fn clear(
        &self,
        session: &mut Session,
        failed: &Failed,
        (repair, claim): (&Repair, Claim),
        hypothesis: Option<&Value>,
    ) -> Option<Result<Cleared, Refusal>> {
        let (working, waivers, exposure) =
            (&self.working, &self.progress.waivers[..], self.policy.exposure);
        let gate = Gate { working, waivers, failed, repair, claim };
        let mut edits = working.edits(failed, repair, hypothesis, exposure);
        edits.first()?;
        let mut cleared = gate.first_cleared(session, edits);
        // A lemma that is local may mention whatever is local.
        if matches!(&cleared, Err(Refusal::Objection(Objection::SecondPass)))
            && exposure == Exposure::Everywhere
        {
            edits = working.edits(failed, repair, hypothesis, Exposure::Book);
            cleared = gate.first_cleared(session, edits);
        }
        Some(cleared)
    }

    /// Keeps the next search from this repair, and says whether another might fare better.
    pub(super) fn rule_out(&mut self, finding: &Finding, objection: Option<Objection>) -> bool {
        let (Verdict::Proved(repair), Some(objection)) = (&finding.advice.verdict, objection)
        else {
            return false;
        };
        self.advisor.options.declined.push(repair.events());
        match objection {
            Objection::LocalMeasure(locals) => self.advisor.options.local_functions.extend(locals),
            Objection::SecondPass | Objection::Package(_) | Objection::RestsOnFalse(_) => {}
            Objection::Unjudged | Objection::Wants(_) => return false,
            // That is likely to be so for any repair, and advice alone should not wait for it.
            Objection::NotAdmitted | Objection::Changes(..) => return !self.policy.trusts_replay,
        }
        true
    }
}
