//! Whether the hook fits an ACL2. Its internals change between releases, and many users run what
//! lies between those, so a hook that is new to an image first watches a proof fail in a scratch
//! process.

use std::io::Write;
use std::process::Stdio;
use std::time::{Duration, Instant};

use super::channel::{Channel, Patience};
use super::failure::Failure;
use super::hook::{self, Boot, Role};
use super::launch::{Group, Launch};
use super::protocol::{FromLisp, Question};
use super::{CallError, theory_from_value};
use crate::syntax::{Value, sym};

/// The proofs take a fraction of a second.
const CHECK_TIME: Duration = Duration::from_secs(60);

enum Fitness {
    Fits,
    Unfit(&'static str),
    /// The check could not be run, or its proofs go otherwise in this world even without the hook.
    Unknown,
}

/// Why the ACL2 that is booting must go without the hook, if it must.
pub fn objection(boot: &mut Boot, launch: &Launch) -> Result<Option<String>, CallError> {
    if let Some(function) = boot.text_of(b"(unexpected-internal *expected-internals*)")? {
        return Ok(Some(format!("its {function} is not as expected")));
    }
    if boot.has_passed() {
        return Ok(None);
    }
    let forked = if launch.replay { None } else { in_fork(boot)? };
    match forked.or_else(|| in_second_acl2(boot, launch)).unwrap_or(Fitness::Unknown) {
        Fitness::Unfit(problem) => return Ok(Some(problem.into())),
        // Only this is remembered, so that a mishap does not turn the advice off for good.
        Fitness::Fits => boot.note_passed(),
        Fitness::Unknown => {}
    }
    Ok(None)
}

fn in_fork(boot: &mut Boot) -> Result<Option<Fitness>, CallError> {
    let Ok((mut channel, invitation)) = Channel::open() else { return Ok(None) };
    let [reads, writes] = &invitation.paths;
    if !boot.evaluate(&hook::filled("(fork-check @IN@ @OUT@)", &[reads, writes]))? {
        return Ok(None);
    }
    drop(invitation);
    let verdict = hear(&mut channel);
    boot.evaluate(b"(end-children)")?;
    Ok(Some(verdict))
}

fn in_second_acl2(first: &Boot, launch: &Launch) -> Option<Fitness> {
    // A customization file may start another co-pilot.
    let mut command = Launch { customized: false, ..launch.clone() }.command().ok()?;
    let (group, (mut channel, invitation)) = (Group::new().ok()?, Channel::open().ok()?);
    let (stdin, mut input) = std::io::pipe().ok()?;
    let form = hook::boot_form(&invitation, Role::Check);
    input.write_all(&[b"(acl2::value :q)\n", &form[..]].concat()).ok()?;
    group.enrol(command.stdin(stdin).stdout(Stdio::null()).stderr(Stdio::null()));
    // The group reaps it.
    command.spawn().map(drop).ok()?;
    let mut second = Boot::begin(&mut channel, invitation, patience()).ok()?;
    // The include hook does not know which program its ACL2 is.
    (second.is_same_image(first) && second.load().ok()?).then_some(())?;
    second.end(None).ok()?;
    Some(hear(&mut channel))
}

fn patience() -> Patience<'static> {
    Patience { deadline: Some(Instant::now() + CHECK_TIME), cancel: None }
}

fn hear(channel: &mut Channel) -> Fitness {
    let patience = patience();
    while let Ok(message) = channel.receive(patience) {
        let question = Question::from_lisp(message.cdr());
        match &question {
            Some(Question::Inconclusive) => return Fitness::Unknown,
            Some(Question::Checked(record, theory)) if is_sample_failure(record, theory) => {
                return Fitness::Fits;
            }
            Some(Question::Checked(..)) => {
                return Fitness::Unfit("the hook misreads its failed proofs");
            }
            _ => {}
        }
        let is_ready = matches!(question, Some(Question::Ready));
        let reply = Value::cons(message.car().clone(), is_ready.into());
        if channel.send(&reply, patience).is_err() {
            break;
        }
    }
    Fitness::Unfit("the hook would break its proofs")
}

fn is_sample_failure(record: &Value, theory: &Value) -> bool {
    let theory = theory_from_value(theory);
    let append = theory.function(sym!("BINARY-APPEND"));
    Failure::from_value(record).is_some_and(|failure| {
        let mut stuck = failure.checkpoints.iter().filter(|goal| !goal.clause.is_empty());
        failure.name == Some(sym!("ACL2ML-FAILS"))
            && failure.goal.to_value().nth(1).head() == Some(sym!("BINARY-APPEND"))
            && stuck.any(|goal| goal.under_induction)
            && append.is_some_and(|function| function.body.is_some())
    })
}
