//! An ACL2 that we feed with commands, one at a time.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustix::process::Signal;
use tokio_util::sync::CancellationToken;

use super::channel::{Channel, Patience};
use super::hook::{self, Role};
use super::launch::Group;
use super::transcript::Transcript;
use super::worker::request;
use super::{CallError, Error, Failure, Launch, Link, Snapshot, Worker};
use crate::syntax::{Package, Value, list, sym};
use crate::theory::Theory;

const REPLAY_TIME: Duration = Duration::from_secs(600);
/// ACL2's own time limit does not stop evaluation, so this long after it we interrupt.
const INTERRUPT_DELAY: Duration = Duration::from_secs(1);
/// An interrupt can be lost; but a second one, too soon, would hit ACL2's recovery from the first.
const INTERRUPT_AGAIN: Duration = Duration::from_secs(10);

pub enum Outcome {
    Passed,
    /// The world is again as it was before the command; the snapshot has the theorem's own.
    TheoremFailed(Box<Failure>, Snapshot),
    /// With the end of what ACL2 printed for the command.
    Failed(String),
    /// The command was `:q`, `(good-bye)` or the like, after which `ld` reads no further.
    Ended,
    /// With ACL2's last output.
    Died(String),
}

/// Dropping it ends ACL2, with its snapshots and workers.
pub struct Driver {
    link: Link,
    group: Group,
    transcript: Arc<Transcript>,
    attempt_bound: Option<Duration>,
    deadline: Option<Instant>,
}

impl Driver {
    /// Starts ACL2 with `folder` as its connected book directory.
    pub fn start(launch: &Launch, folder: &Path) -> Result<Driver, Error> {
        let mut command = launch.command()?;
        let (group, ends) = (Group::new()?, Channel::open()?);
        let (output, writer) = std::io::pipe()?;
        group.enrol(&mut command);
        command.current_dir(if folder == Path::new("") { Path::new(".") } else { folder });
        command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer);
        let mut child = command.spawn().map_err(|error| launch.failed_to_start(&error))?;
        drop(command);
        let transcript = Transcript::follow(output)?;
        let boot = hook::boot_form(&ends.1, Role::Driver);
        if let Some(mut stdin) = child.stdin.take() {
            // If ACL2 has already gone, connecting says so.
            let _ = stdin.write_all(&[b"(acl2::value :q)\n", &boot[..], b"(acl2::lp)\n"].concat());
        }
        let deadline = Some(Instant::now() + hook::START_TIME);
        let patience = Patience { deadline, cancel: Some(&transcript.ended) };
        let connected = Link::connect(ends, launch, patience)
            .and_then(|mut link| Ok(link.question(patience).map(|_first_request| link)?));
        match connected {
            Ok(link) => Ok(Driver { link, group, transcript, attempt_bound: None, deadline: None }),
            Err(Error::Call(_)) => Err(launch.failed_to_start(&format!(
                "it did not answer as ACL2 does. Its last output was:\n{}",
                transcript.take()
            ))),
            Err(other) => Err(other),
        }
    }

    /// Reads and runs the commands in `text` as `ld` would, up to the first that does not pass.
    pub fn submit(&mut self, text: &[u8]) -> Outcome {
        self.run(list![sym!(:"TEXT"), Value::string([text, b"\n"].concat())])
    }

    pub fn admit(&mut self, command: &Value) -> Outcome {
        self.run(list![sym!(:"FORMS"), command])
    }

    /// Runs `ld` on the file, which stops at its first error. A relative path starts from the
    /// connected book directory.
    pub fn load(&mut self, file: &Path) -> Outcome {
        let file = Value::string(file.as_os_str().as_bytes());
        self.admit(&list![sym!("LD"), file, sym!(:"LD-PROMPT"), false, sym!(:"LD-VERBOSE"), false])
    }

    /// Cuts each later theorem's proof short after this long, which counts as its failure.
    pub fn bound_attempts(&mut self, bound: Option<Duration>) -> Result<(), Error> {
        self.attempt_bound = bound;
        let milliseconds = bound.map(|time| time.as_millis().min(1 << 40) as i64);
        self.call("BOUND-ATTEMPTS", &[milliseconds.map_or(Value::NIL, Value::Int)]).map(drop)
    }

    /// If ACL2 is still at work then, it is killed.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.deadline = deadline;
    }

    /// Everything that was submitted, local events included, with the functions and theorems
    /// that it rests on.
    pub fn user_theory(&mut self) -> Result<Theory, Error> {
        Ok(super::theory_from_value(&self.call("USER-THEORY", &[])?))
    }

    /// The current package.
    pub fn package(&mut self) -> Result<Package, Error> {
        Ok(super::package_from_value(&self.call("PACKAGE-RECORD", &[])?))
    }

    pub fn snapshot(&mut self) -> Result<Snapshot, Error> {
        self.exchange(list![sym!(:"SNAPSHOT")])?;
        self.link.take_snapshot().ok_or(Error::CannotFork)
    }

    /// A worker on the present world.
    pub fn worker(&mut self) -> Result<Worker, Error> {
        let snapshot = self.snapshot()?;
        let mut worker = snapshot.fork()?;
        worker.snapshot = Some(Box::new(snapshot));
        Ok(worker)
    }

    /// A new ACL2 that has run the script of the hook's `replay-script`.
    pub(super) fn replay(launch: &Launch, script: &Value) -> Result<Worker, Error> {
        let Driver { mut link, group, .. } = Driver::start(launch, Path::new("."))?;
        link.reply(list![sym!(:"SERVE")])?;
        let mut worker = Worker::of_replica(link.channel, group)?;
        let (deadline, never) = (Instant::now() + REPLAY_TIME, CancellationToken::new());
        let directory = script.car();
        let packages = script.nth(1).iter().map(|event| vec![directory.clone(), list![event]]);
        let rest = [directory].into_iter().chain(script.iter().skip(2)).cloned().collect();
        for args in packages.chain([rest]) {
            if worker.call("REBUILD-WORLD", &args, deadline, &never)?.is_nil() {
                return Err(Error::CannotReplay);
            }
        }
        Ok(worker)
    }

    fn call(&mut self, function: &str, args: &[Value]) -> Result<Value, Error> {
        let reply = self.exchange(Value::cons(sym!(:"CALL").into(), request(function, args)))?;
        Ok(super::returned(&reply)?)
    }

    fn run(&mut self, request: Value) -> Outcome {
        self.transcript.take();
        let result = match self.exchange(request) {
            Ok(result) => result,
            Err(CallError::Timeout) => return Outcome::Died("ACL2 ran out of time.".into()),
            Err(_) => return Outcome::Died(self.transcript.take()),
        };
        let failure = Failure::from_value(result.nth(1));
        match (result.head().map(|status| status.name()), failure, self.link.take_snapshot()) {
            (Some(b"PASSED"), ..) => Outcome::Passed,
            (Some(b"ENDED"), ..) => Outcome::Ended,
            (_, Some(failure), Some(snapshot)) => Outcome::TheoremFailed(failure.into(), snapshot),
            _ => Outcome::Failed(self.transcript.take()),
        }
    }

    fn exchange(&mut self, request: Value) -> Result<Value, CallError> {
        let result = self.link.reply(request).and_then(|()| self.await_result());
        result.inspect_err(|_| self.group.signal(Signal::KILL))
    }

    fn await_result(&mut self) -> Result<Value, CallError> {
        let mut interrupt_at = None;
        loop {
            let deadline = self.deadline.into_iter().chain(interrupt_at).min();
            match self.link.question(Patience { deadline, cancel: Some(&self.transcript.ended) }) {
                Ok(question) if question.topic == sym!(:"ATTEMPT") => {
                    let bound = self.attempt_bound.filter(|_| !question.args.car().is_nil());
                    interrupt_at =
                        bound.and_then(|b| (Instant::now() + INTERRUPT_DELAY).checked_add(b));
                    self.link.reply(Value::NIL)?;
                }
                Ok(done) => return Ok(done.args.car().clone()),
                Err(CallError::Timeout) if deadline != self.deadline => {
                    self.group.signal(Signal::INT);
                    interrupt_at = Some(Instant::now() + INTERRUPT_AGAIN);
                }
                Err(CallError::Cancelled) => return Err(CallError::Died),
                Err(error) => return Err(error),
            }
        }
    }
}
