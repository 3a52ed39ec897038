//! An ACL2 that we feed with commands, one at a time.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal};
use tokio_util::sync::CancellationToken;

use super::channel::{Channel, Patience, Pulse};
use super::hook::{self, Role};
use super::launch::Group;
use super::protocol::{
    Ask, BoundAttempts, DriverScript, ForkDriver, FromLisp, Peer, Question, RebuildWorld,
};
use super::transcript::Transcript;
use super::{CallError, Error, Failure, Launch, Link, Rejection, Snapshot, Worker};
use crate::syntax::{Value, list, sym};

const REPLAY_TIME: Duration = Duration::from_secs(600);
/// ACL2's own time limit does not stop evaluation, so this long after it we interrupt.
const INTERRUPT_DELAY: Duration = Duration::from_secs(1);
/// An interrupt can be lost; but a second one, too soon, would hit ACL2's recovery from the first.
const INTERRUPT_AGAIN: Duration = Duration::from_secs(10);
/// An ACL2 that has not come back this long after its command was broken off is killed.
const RECOVERY_TIME: Duration = Duration::from_secs(5);
/// With no bound on whole proofs, one that spends this long on simplifying one goal has stalled.
const STALL_TIME: Duration = Duration::from_secs(15);
/// How soon a command notices that it is cancelled.
const TICK: Duration = Duration::from_millis(20);

pub enum Outcome {
    Passed,
    /// A proof of any kind failed. The snapshot has its world.
    TheoremFailed(Box<Failure>, Snapshot),
    /// With the end of what ACL2 printed for the command.
    Failed(String),
    /// A trial could not go on without this effect.
    Wants(String),
    /// The command was `:q`, `(good-bye)` or the like, after which `ld` reads no further.
    Ended,
    /// With ACL2's last output.
    Died(String),
}

/// Where in a text the event is written that ran a failed proof.
#[derive(Clone, Debug, Default)]
pub struct Culprit {
    /// How many commands of the text came before this one.
    pub index: usize,
    /// The command, as ACL2 read it.
    pub command: Value,
    /// The positions that lead from the command down to the event.
    pub path: Vec<usize>,
    /// The rules that the event had enabled by the time of the proof, and those it had disabled.
    pub theory_shift: [Value; 2],
}

impl Culprit {
    pub fn new(index: &Value, command: &Value, found: &Value) -> Culprit {
        let position = |number: &Value| usize::try_from(number.as_int()?).ok();
        let path = found.car().iter().map_while(position).collect();
        let theory_shift = [0, 1].map(|side| found.nth(1).nth(side).clone());
        Culprit {
            index: position(index).unwrap_or(0),
            command: command.clone(),
            path,
            theory_shift,
        }
    }
}

/// When to break a command off.
#[derive(Clone, Default)]
pub struct Limits {
    pub deadline: Option<Instant>,
    pub cancel: CancellationToken,
}

impl Limits {
    /// Why there should be no more work, if that is so.
    pub fn reached(&self) -> Option<CallError> {
        if self.cancel.is_cancelled() {
            return Some(CallError::Cancelled);
        }
        self.deadline.filter(|&end| end <= Instant::now()).map(|_| CallError::Timeout)
    }
}

enum DrivenProcess {
    Own(Group, Arc<Transcript>),
    /// Of a user's ACL2. It prints nothing, and takes no interrupt.
    Fork(Fork),
}

struct Fork(Pid, Pulse);

impl Fork {
    fn kill(&self) {
        // While it holds its channel open, the number is still its own.
        if self.1.is_alive() {
            let _ = rustix::process::kill_process(self.0, Signal::KILL);
        }
    }
}

impl Drop for Fork {
    fn drop(&mut self) {
        self.kill();
    }
}

impl DrivenProcess {
    fn signal(&self, signal: Signal) {
        match self {
            DrivenProcess::Own(group, _) => group.signal(signal),
            DrivenProcess::Fork(fork) => fork.kill(),
        }
    }

    fn transcript(&self) -> Option<&Transcript> {
        if let DrivenProcess::Own(_, transcript) = self { Some(transcript) } else { None }
    }

    /// The last lines printed since the previous call.
    fn output(&self) -> String {
        self.transcript().map(Transcript::take).unwrap_or_default()
    }
}

/// A user's ACL2 as it was before its failed command, to be driven.
pub struct Twin(TwinSource);

enum TwinSource {
    Fork(Box<Link>, Fork),
    Script(Launch, Value),
}

impl Twin {
    /// Call while the hook waits for the reply to its report of the failure. This is quick.
    pub(crate) fn of(link: &mut Link) -> Option<Twin> {
        let launch = link.launch().clone();
        let mut forked = || {
            let (channel, invitation) = Channel::open().ok().filter(|_| !launch.replay)?;
            let pid = link.ask(&ForkDriver { paths: invitation.paths.to_vec() }).ok()??;
            let fork = Fork(pid, channel.pulse().ok()?);
            Some(TwinSource::Fork(Link::over(channel, launch.clone(), Driver::replay).into(), fork))
        };
        let source = forked().or_else(|| {
            let script = link.ask(&DriverScript {}).ok()??;
            Some(TwinSource::Script(launch, script))
        });
        source.map(Twin)
    }

    pub fn start(self) -> Result<Driver, Error> {
        match self.0 {
            TwinSource::Fork(mut link, fork) => {
                let deadline = Some(Instant::now() + hook::START_TIME);
                while !matches!(
                    link.question(Patience { deadline, cancel: None })?,
                    Question::Done(_)
                ) {
                    link.reply(Value::T)?;
                }
                Ok(Driver::over(*link, DrivenProcess::Fork(fork)))
            }
            TwinSource::Script(launch, script) => {
                let mut driver = Driver::start_replica(&launch)?;
                rebuild(&script, |request| driver.ask(request))?;
                Ok(driver)
            }
        }
    }
}

/// Runs the script of the hook's `replay-script`.
fn rebuild(
    script: &Value,
    mut ask: impl FnMut(&RebuildWorld) -> Result<bool, CallError>,
) -> Result<(), Error> {
    let step = |events, package, history, is_whole| RebuildWorld {
        directory: script.car().clone(),
        events,
        package,
        history,
        is_whole,
    };
    let packages = script
        .nth(1)
        .iter()
        .map(|event| step(list![event], Value::string("ACL2"), Value::NIL, false));
    let [events, package, history] = [2, 3, 4].map(|place| script.nth(place).clone());
    for request in packages.chain([step(events, package, history, true)]) {
        if !ask(&request)? {
            return Err(Error::CannotReplay);
        }
    }
    Ok(())
}

/// Dropping it ends ACL2, with its snapshots and workers.
pub struct Driver {
    link: Link,
    process: DrivenProcess,
    is_alive: bool,
    /// Once the hook has been told of it.
    attempt_bound: Option<Option<Duration>>,
    deadline: Option<Instant>,
    culprit: Culprit,
    rejection: Option<Rejection>,
}

impl Driver {
    fn over(link: Link, process: DrivenProcess) -> Driver {
        let (attempt_bound, deadline, culprit, rejection) = Default::default();
        Driver { link, process, is_alive: true, attempt_bound, deadline, culprit, rejection }
    }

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
        let connected = Link::connect(ends, launch, Driver::replay, patience)
            .and_then(|mut link| Ok(link.question(patience).map(|_first_request| link)?));
        match connected {
            Ok(link) => Ok(Driver::over(link, DrivenProcess::Own(group, transcript))),
            Err(Error::Call(_)) => Err(launch.failed_to_start(&format!(
                "it did not answer as ACL2 does. Its last output was:\n{}",
                transcript.take()
            ))),
            Err(other) => Err(other),
        }
    }

    /// The script has the events of the user's customization file, which must not run again.
    fn start_replica(launch: &Launch) -> Result<Driver, Error> {
        Driver::start(&Launch { customized: false, proofs: None, ..launch.clone() }, Path::new("."))
    }

    /// Reads and runs the commands in `text` as `ld` would, up to the first that does not pass.
    pub fn submit(&mut self, text: &[u8]) -> Outcome {
        self.run(text_request(text))
    }

    /// Likewise, but broken off at a limit, which is the error. ACL2 usually outlives that.
    pub fn submit_within(&mut self, text: &[u8], limits: &Limits) -> Result<Outcome, CallError> {
        self.process.output();
        match self.exchange(text_request(text), limits) {
            Err(error) if limits.reached().as_ref() == Some(&error) => Err(error),
            result => Ok(self.outcome(result)),
        }
    }

    /// Of the last [`Outcome::TheoremFailed`].
    pub fn culprit(&self) -> &Culprit {
        &self.culprit
    }

    /// Of the last [`Outcome::Failed`].
    pub fn take_rejection(&mut self) -> Option<Arc<Rejection>> {
        let mut rejection = self.rejection.take()?;
        if let Some(store) = self.link.launch().proofs.clone() {
            rejection.recall(&store, self);
        }
        Some(rejection.into())
    }

    /// The end of what ACL2 has printed, and no outcome has told.
    pub fn printed(&mut self) -> String {
        self.process.transcript().map(Transcript::take_all).unwrap_or_default()
    }

    pub fn is_alive(&self) -> bool {
        self.is_alive
    }

    pub fn kill(&mut self) {
        self.is_alive = false;
        self.process.signal(Signal::KILL);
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

    /// Cuts each later proof short after this long, or with none when it stalls. That counts as its failure.
    pub fn bound_attempts(&mut self, bound: Option<Duration>) -> Result<(), Error> {
        if self.attempt_bound.replace(bound) == Some(bound) {
            return Ok(());
        }
        let milliseconds = bound.map(|time| time.as_millis().min(1 << 40) as i64);
        Ok(self.ask(&BoundAttempts { milliseconds, stall_seconds: STALL_TIME.as_secs() as i64 })?)
    }

    /// If ACL2 is still at work then, it is killed.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.deadline = deadline;
    }

    pub fn snapshot(&mut self) -> Result<Snapshot, Error> {
        self.exchange(list![sym!(:"SNAPSHOT")], &Limits::default())?;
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
    pub(crate) fn replay(launch: &Launch, script: &Value) -> Result<Worker, Error> {
        let Driver { mut link, process, .. } = Driver::start_replica(launch)?;
        let DrivenProcess::Own(group, _) = process else { return Err(Error::CannotReplay) };
        link.reply(list![sym!(:"SERVE")])?;
        let mut worker = Worker::of_replica(link.channel, group)?;
        let (deadline, never) = (Instant::now() + REPLAY_TIME, CancellationToken::new());
        rebuild(script, |request| worker.ask(request, deadline, &never))?;
        Ok(worker)
    }

    fn run(&mut self, request: Value) -> Outcome {
        self.process.output();
        let result = self.exchange(request, &Limits::default());
        self.outcome(result)
    }

    fn outcome(&mut self, result: Result<Value, CallError>) -> Outcome {
        let result = match result {
            Ok(result) => result,
            Err(CallError::Timeout) => return Outcome::Died("ACL2 ran out of time.".into()),
            Err(_) => return Outcome::Died(self.process.output()),
        };
        let failure = Failure::from_value(result.nth(1));
        self.culprit = Culprit::new(result.nth(2), result.nth(3), result.nth(4));
        self.rejection = Rejection::new(result.nth(2), result.nth(3), result.nth(5));
        match (result.head().map(|status| status.name()), failure, self.link.take_snapshot()) {
            (Some(b"PASSED"), ..) => Outcome::Passed,
            (Some(b"ENDED"), ..) => Outcome::Ended,
            (Some(b"WANTS"), ..) => {
                Outcome::Wants(String::from_lisp(result.nth(1)).unwrap_or_default())
            }
            (_, Some(failure), Some(snapshot)) => Outcome::TheoremFailed(failure.into(), snapshot),
            _ => Outcome::Failed(self.process.output()),
        }
    }

    fn exchange(&mut self, request: Value, limits: &Limits) -> Result<Value, CallError> {
        if let DrivenProcess::Own(group, _) = &self.process {
            group.reap_orphans(None);
        }
        let result = self.link.reply(request).and_then(|()| self.await_result(limits));
        if let Err(error) = &result
            && !(limits.reached().as_ref() == Some(error) && self.break_off().is_ok())
        {
            self.kill();
        }
        result
    }

    /// Interrupts the command. The interrupt may come just too late and hit a later request, so
    /// requests are made until one comes back whole.
    fn break_off(&mut self) -> Result<(), CallError> {
        self.process.signal(Signal::INT);
        let limits = Limits { deadline: Some(Instant::now() + RECOVERY_TIME), ..Limits::default() };
        self.await_result(&limits)?;
        self.link.take_snapshot();
        loop {
            // GCL takes an interrupt that it has held back when it next evaluates.
            self.link.reply(text_request(b"(acl2::value acl2::nil)"))?;
            if self.await_result(&limits)?.head() == Some(sym!(:"PASSED")) {
                return Ok(());
            } else if let Some(error) = limits.reached() {
                return Err(error);
            }
        }
    }

    fn await_result(&mut self, limits: &Limits) -> Result<Value, CallError> {
        let mut interrupt_at: Option<Instant> = None;
        loop {
            let cancel = self.process.transcript().map(|transcript| &transcript.ended);
            match self.link.question(Patience { deadline: Some(Instant::now() + TICK), cancel }) {
                Ok(Question::Attempt { begins }) => {
                    // The hook tells of a step up to a second before it begins.
                    let bound = self.attempt_bound.flatten().or(Some(STALL_TIME + INTERRUPT_DELAY));
                    let bound = bound.filter(|_| begins);
                    interrupt_at =
                        bound.and_then(|b| (Instant::now() + INTERRUPT_DELAY).checked_add(b));
                    self.link.reply(Value::NIL)?;
                }
                Ok(Question::Done(result)) => return Ok(result),
                Ok(_) => self.link.reply(Value::NIL)?,
                Err(CallError::Timeout) => {
                    let is_past =
                        |time: Option<Instant>| time.is_some_and(|it| it <= Instant::now());
                    if let Some(error) = limits.reached() {
                        return Err(error);
                    } else if is_past(self.deadline) {
                        return Err(CallError::Timeout);
                    } else if is_past(interrupt_at) {
                        self.process.signal(Signal::INT);
                        interrupt_at = Some(Instant::now() + INTERRUPT_AGAIN);
                    }
                }
                Err(CallError::Cancelled) => return Err(CallError::Died),
                Err(error) => return Err(error),
            }
        }
    }
}

fn text_request(text: &[u8]) -> Value {
    list![sym!(:"TEXT"), Value::string([text, b"\n"].concat())]
}

impl Peer for Driver {
    fn answer(&mut self, call: Value) -> Result<Value, CallError> {
        self.exchange(Value::cons(sym!(:"CALL").into(), call), &Limits::default())
    }
}
