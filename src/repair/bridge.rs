//! The names by which `certify` reaches the session.

use super::{Repairer, Tally};
use crate::acl2::{Driver, Failure, Outcome, Snapshot};
use crate::advice::Advice;
use crate::library::Wait;
use crate::session::{self, Advisor, Policy};
pub use crate::session::{Error, Finding};
use crate::syntax::{Source, Value};

pub trait Observer {
    fn found(&mut self, finding: Finding);
}

impl session::Observer for &mut dyn Observer {
    fn found(&mut self, finding: &Finding) {
        Observer::found(*self, finding.clone());
    }
}

pub struct Repaired {
    pub text: Vec<u8>,
    pub placed: usize,
    pub unplaced: usize,
    pub ending: Ending,
}

#[allow(dead_code)]
pub enum Ending {
    Complete,
    Resisted,
    Stuck { place: String, problem: String },
    Broken(Error),
}

impl Repairer<'_> {
    pub(super) fn start(&self, source: &Source) -> Result<Driver, Error> {
        let mut driver = Driver::start(&self.launch, source.path.parent().unwrap_or(".".as_ref()))?;
        for step in crate::acl2::prelude(source, &self.launch)? {
            if let Some(problem) = problem(&driver.submit(&step.text)) {
                return Err(Error::Load { place: step.place, problem });
            }
        }
        driver.bound_attempts(self.attempt)?;
        Ok(driver)
    }

    pub(super) fn advise(&self, source: &Source, failure: &Failure, snapshot: &Snapshot) -> Advice {
        let (Advisor { options, library }, _) =
            Advisor::new(&self.settings, Some(&source.path), &mut |_, _| Value::NIL, Wait::No);
        let (budget, copy) = (options.budget, snapshot.copy());
        crate::inquiry::Inquiry::new(failure.clone().into(), copy.into(), library, options)
            .pursue(budget, &Default::default())
    }

    pub(super) fn repair(
        &self,
        source: &Source,
        _: bool,
        mut observer: &mut dyn Observer,
    ) -> Result<Repaired, Error> {
        let checked = self.check(
            source,
            Policy { ends_with_text: true, ..Policy::default() },
            Wait::No,
            &mut observer,
        )?;
        let tally = Tally::of(&checked);
        let ending = match checked.problems.first() {
            Some(it) => {
                Ending::Stuck { place: source.place(it.place.start), problem: it.message.clone() }
            }
            None if tally.is_settled() => Ending::Complete,
            None => Ending::Resisted,
        };
        Ok(Repaired {
            text: crate::edit::applied(&source.text, &checked.changes),
            placed: tally.fixed,
            unplaced: tally.unplaced,
            ending,
        })
    }
}

pub fn problem(outcome: &Outcome) -> Option<String> {
    match outcome {
        Outcome::Passed | Outcome::Ended => None,
        Outcome::TheoremFailed(failure, _) => Some(match failure.name {
            Some(name) => format!("the proof of {name} fails"),
            None => "the proof of a thm fails".into(),
        }),
        Outcome::Failed(output) => Some(format!("ACL2 does not accept this:\n{}", output.trim())),
        Outcome::Died(output) => Some(format!("ACL2 ended unexpectedly:\n{}", output.trim())),
    }
}
