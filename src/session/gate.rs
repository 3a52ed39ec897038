//! What an edit must pass before it is offered: it gets ACL2 past the failed proof, it means what the
//! user's text meant, and it gives `certify-book` no new reason to refuse the file.

use std::time::Duration;

use super::likeness::{Asked, outline};
use super::live::{Run, Session};
use super::objection::{Objection, Refusal};
use super::outcome::{Failed, Submission};
use super::working::Working;
use crate::acl2::{Action, Waiver};
use crate::advice::Repair;
use crate::edit::Edit;
use crate::syntax::{Symbol, Value, distinct, sym};

/// A poor edit may send a proof round in circles. It gets this, and a few times what it took to fail.
pub const LEAST_TRIAL_TIME: Duration = Duration::from_secs(30);

/// An edit that has passed.
pub struct Cleared {
    pub edit: Edit,
    pub working: Working,
    /// The command passed, and the session has it; or it failed further on.
    pub outcome: Submission,
}

pub struct Gate<'a> {
    pub working: &'a Working,
    pub waivers: &'a [Waiver],
    pub failed: &'a Failed,
    pub repair: &'a Repair,
    pub claim: Claim,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Claim {
    /// The repair proves the user's event.
    Repairs,
    /// It proves a changed one.
    Changes,
    /// It only states a changed one.
    Restates,
}

impl Gate<'_> {
    /// The first of the edits that passes, or else the most telling objection.
    pub fn first_cleared(
        &self,
        session: &mut Session,
        edits: Vec<Edit>,
    ) -> Result<Cleared, Refusal> {
        let (asked, depth) = (self.asked(session)?, session.depth());
        let mut worst = Objection::NotAdmitted;
        for edit in edits {
            let Some(working) = self.working.edited(&edit) else { continue };
            match self.examine(session, &asked, &working, &edit) {
                Ok(outcome) => return Ok(Cleared { edit, working, outcome }),
                Err(Refusal::Objection(objection)) => worst = worst.max(objection),
                Err(ended) => return Err(ended),
            }
            session.undo_to(depth);
        }
        let measures = self.repair.amendments.iter().filter(|it| it.part == sym!(:"MEASURE"));
        let measured = distinct(measures.flat_map(|it| operators(&it.value)));
        if matches!(worst, Objection::NotAdmitted | Objection::SecondPass)
            && !measured.is_empty()
            && let locals = asked.locals(session, measured)
            && !locals.is_empty()
        {
            worst = Objection::LocalMeasure(locals);
        }
        Err(worst.into())
    }

    fn with(&self, more: impl IntoIterator<Item = Waiver>) -> Vec<Waiver> {
        more.into_iter().chain(self.waivers.iter().cloned()).collect()
    }

    /// For the proof as the edited text has it.
    fn own(&self, action: Action) -> Waiver {
        Waiver::of_event(&self.failed.failure, &self.repair.event, action)
    }

    fn edited_waivers(&self) -> Vec<Waiver> {
        self.with((self.claim == Claim::Restates).then(|| self.own(Action::Assume)))
    }

    fn asked(&self, session: &mut Session) -> Result<Asked<'_>, Refusal> {
        let failure = &self.failed.failure;
        let restated = match self.claim {
            Claim::Repairs => Vec::new(),
            _ if failure.kind.is_stated() => vec![failure.name.unwrap_or(Symbol::NIL)],
            _ => failure.clique.members.iter().map(|member| member.name).collect(),
        };
        let action = match self.claim {
            Claim::Repairs => Action::Assume,
            Claim::Changes | Claim::Restates => Action::Restate(self.repair.event.clone()),
        };
        Asked::keep(session, self.working, self.with([Waiver::of(failure, action)]), restated)
    }

    fn examine(
        &self,
        session: &mut Session,
        asked: &Asked,
        edited: &Working,
        edit: &Edit,
    ) -> Result<Submission, Refusal> {
        let (outcome, waivers) = (self.trial(session, edited)?, self.edited_waivers());
        let mut is_whole = outcome.problem().is_none();
        if !is_whole {
            // What lies beyond the next failure counts too, and may be this very proof, put off.
            let end = self.working.unit(self.failed).end + grown(edit);
            let own = &self.failed.failure;
            // The guards of a definition are proved after its termination.
            let is_behind = matches!(&outcome, Submission::Failed(next)
                if edited.place(&next.culprit).start >= end
                    || own.kind.admits_functions() && !next.failure.kind.is_logical()
                        && next.failure.name == own.name);
            let proofs = if is_behind { Vec::new() } else { self.own_proofs() };
            match outline(session, edited, &[&waivers[..], &proofs].concat())? {
                Submission::Failed(next) if self.is_own(&next) => Err(Objection::NotAdmitted)?,
                rest => is_whole = rest.problem().is_none(),
            }
        }
        asked.judge(session, (edited, &waivers), is_whole).map(|()| outcome)
    }

    /// Runs the edited text with its proofs.
    fn trial(&self, session: &mut Session, edited: &Working) -> Result<Submission, Refusal> {
        let (waivers, start) = (self.edited_waivers(), self.working.unit(self.failed).start);
        let is_progress =
            |next: &Failed| !self.is_own(next) && edited.place(&next.culprit).end > start;
        let bound = Some(LEAST_TRIAL_TIME + 4 * self.failed.time);
        let mut outcome = edited.run(session, Run { bound, ..Run::trial(&waivers) });
        // A later proof may rightly be slow.
        if matches!(&outcome, Submission::Failed(next)
            if is_progress(next) && next.failure.cut_short && next.time >= LEAST_TRIAL_TIME)
            && !session.has_own_bound()
        {
            outcome = edited.run(session, Run::trial(&waivers));
        }
        match Refusal::unless_run(outcome)? {
            Submission::Failed(next) if !is_progress(&next) => Err(Objection::NotAdmitted.into()),
            outcome => Ok(outcome),
        }
    }

    /// The failed proof, and those of the lemmas that the repair adds.
    fn own_proofs(&self) -> Vec<Waiver> {
        let events = self.repair.additions.iter().chain(&self.repair.sequel);
        let theorems = events
            .flat_map(|addition| addition.event.nodes())
            .filter(|node| [Some(sym!("DEFTHM")), Some(sym!("DEFTHMD"))].contains(&node.head()));
        let lemmas = theorems.filter_map(|theorem| theorem.nth(1).as_symbol());
        let lemmas = lemmas.map(|name| Waiver::of_theorem(name, Action::Prove));
        lemmas.chain([self.own(Action::Prove)]).collect()
    }

    fn is_own(&self, next: &Failed) -> bool {
        self.own_proofs().iter().any(|proof| proof.covers(&next.failure))
    }
}

fn grown(edit: &Edit) -> usize {
    edit.changes.iter().map(|change| change.text.len()).sum()
}

fn operators(term: &Value) -> impl Iterator<Item = Symbol> {
    [term].into_iter().chain(term.nodes().map(Value::car)).filter_map(Value::head)
}
