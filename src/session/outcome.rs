//! What comes of a text that a session runs.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

use crate::acl2::driver::{Culprit, Limits};
use crate::acl2::{self, CallError, Denial, Driver, Failure, Snapshot};
use crate::advice::Remark;
use crate::inquiry::Inquiry;
use crate::syntax::Symbol;

/// A proof that has made its command fail.
#[derive(Clone)]
pub struct Failed {
    pub failure: Arc<Failure>,
    pub snapshot: Arc<Snapshot>,
    pub culprit: Culprit,
    /// How long the command ran, if that is known.
    pub time: Duration,
}

impl Failed {
    /// What became of a rule in the proof, which is run again in a fork; or why that cannot be told.
    pub fn why_not(&self, rule: Symbol, cancel: &CancellationToken) -> Result<Vec<Remark>, String> {
        let (failure, snapshot) = (self.failure.clone(), self.snapshot.clone());
        let (library, notebook, options) = Default::default();
        Inquiry::new(failure, snapshot, library, notebook, options).why_not(rule, cancel)
    }
}

/// Unless it is `Passed`, the session is as it was before.
pub enum Submission {
    Passed,
    /// The text had `:q`, `(good-bye)` or the like, after which `ld` reads no further.
    Ended,
    Failed(Failed),
    /// Any other error.
    Refused(Denial),
    /// A trial came to an effect that it could neither have nor go on without, such as "run make".
    Wants(String),
    /// With ACL2's last output. The next call starts another, and runs the admitted texts again.
    Died(String),
    /// One of the session's [`Limits`] was reached.
    Stopped(CallError),
}

impl Submission {
    /// For a text that was not run, since a request before it failed.
    pub fn broken(error: CallError) -> Submission {
        match error {
            CallError::Timeout | CallError::Cancelled => Submission::Stopped(error),
            other => Submission::Died(other.to_string()),
        }
    }

    /// What went wrong, if anything.
    pub fn problem(&self) -> Option<String> {
        Some(match self {
            Submission::Passed | Submission::Ended => return None,
            Submission::Failed(Failed { failure, .. }) => {
                let proof = crate::report::proof(failure.kind, failure.name);
                let obstacle = failure.setting.obstacle.as_ref().map(|it| format!("; {it}"));
                format!("{proof} fails{}", obstacle.unwrap_or_default())
            }
            Submission::Wants(effect) => {
                format!("this is not run to its end, as it would {effect}")
            }
            Submission::Refused(it) => format!("ACL2 does not accept this:\n{}", it.output.trim()),
            Submission::Died(output) => format!("ACL2 ended unexpectedly:\n{}", output.trim()),
            Submission::Stopped(reason) => reason.to_string(),
        })
    }
}

pub(super) fn run(driver: &mut Driver, text: &[u8], limits: &Limits) -> Submission {
    let start = Instant::now();
    match driver.submit_within(text, limits) {
        Ok(acl2::Outcome::Passed) => Submission::Passed,
        Ok(acl2::Outcome::Ended) => Submission::Ended,
        Ok(acl2::Outcome::TheoremFailed(failure, snapshot)) => Submission::Failed(Failed {
            failure: failure.into(),
            snapshot: snapshot.into(),
            culprit: driver.culprit().clone(),
            time: start.elapsed(),
        }),
        Ok(acl2::Outcome::Failed(output)) => {
            Submission::Refused(Denial { output, rejection: driver.take_rejection() })
        }
        Ok(acl2::Outcome::Wants(effect)) => Submission::Wants(effect),
        Ok(acl2::Outcome::Died(output)) => Submission::Died(output),
        Err(reason) => Submission::Stopped(reason),
    }
}
