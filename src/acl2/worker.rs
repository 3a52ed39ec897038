//! Snapshots of an ACL2's context, and the workers that start from them.

use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal};
use tokio_util::sync::CancellationToken;

use super::channel::{Channel, Patience, Pulse};
use super::launch::Group;
use super::protocol::{ForkServer, Request};
use super::{CallError, Error, Launch};
use crate::resilience::lock;
use crate::syntax::Value;

/// A fork takes milliseconds, but a snapshot may first have to reinstall its world.
const FORK_TIME: Duration = Duration::from_secs(60);

const BLOATED_BYTES: usize = 150 << 20;
const RUNAWAY_BYTES: usize = 1 << 30;
/// How often a long call's memory and processor time are looked at.
const CHECK_TIME: Duration = Duration::from_millis(25);
/// A call that is limited in processor time may take this many times longer on a busy machine.
const LOAD_ALLOWANCE: u32 = 20;

enum Process {
    Fork(Pid, Pulse),
    Replica(Group, Pulse),
}

impl Process {
    fn is_alive(&self) -> bool {
        let (Process::Fork(_, pulse) | Process::Replica(_, pulse)) = self;
        pulse.is_alive()
    }

    /// The resident memory that no file backs, where the system tells.
    fn private_bytes(&self) -> Option<usize> {
        let Process::Fork(pid, _) = self else { return None };
        let sizes =
            std::fs::read_to_string(format!("/proc/{}/statm", pid.as_raw_nonzero())).ok()?;
        let mut pages = sizes.split(' ').skip(1).map(|count| count.parse::<usize>().ok());
        let (resident, shared) = (pages.next()??, pages.next()??);
        // SAFETY: this only reads a constant of the system.
        let page = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?;
        Some(resident.saturating_sub(shared) * page)
    }

    /// The processor time that it has had, where the system tells.
    fn processor_time(&self) -> Option<Duration> {
        #[cfg(target_os = "linux")]
        if let Process::Fork(pid, _) = self {
            let (mut clock, mut time) = (0, libc::timespec { tv_sec: 0, tv_nsec: 0 });
            // SAFETY: each call only fills in the variable that it is given.
            let is_known = unsafe {
                libc::clock_getcpuclockid(pid.as_raw_nonzero().get(), &mut clock) == 0
                    && libc::clock_gettime(clock, &mut time) == 0
            };
            return is_known.then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32));
        }
        None
    }

    fn kill(&self) {
        match self {
            // While it holds its channel open, the number is still its own.
            Process::Fork(pid, pulse) if pulse.is_alive() => {
                let _ = rustix::process::kill_process(*pid, Signal::KILL);
            }
            Process::Fork(..) => {}
            Process::Replica(group, _) => group.signal(Signal::KILL),
        }
    }
}

/// An ACL2 process of our own, in a snapshot's context. Dropping it kills it.
pub struct Worker {
    channel: Channel,
    process: Arc<Process>,
    killed: bool,
    /// A snapshot's process is left to see its channel close, so that it reaps its forks.
    kill_on_drop: bool,
    /// Its memory after its first call, which may have included a book.
    settled_bytes: Option<usize>,
    /// Kept only so that it lives as long as this worker.
    pub(super) snapshot: Option<Box<Snapshot>>,
}

impl Worker {
    pub(super) fn of_fork(channel: Channel, pid: Option<Pid>) -> Result<Worker, Error> {
        let pid = pid.ok_or(Error::CannotFork)?;
        Ok(Worker::new(Process::Fork(pid, channel.pulse()?), channel))
    }

    pub(super) fn of_replica(channel: Channel, group: Group) -> Result<Worker, Error> {
        Ok(Worker::new(Process::Replica(group, channel.pulse()?), channel))
    }

    fn new(process: Process, channel: Channel) -> Worker {
        Worker {
            channel,
            process: Arc::new(process),
            killed: false,
            kill_on_drop: true,
            settled_bytes: None,
            snapshot: None,
        }
    }

    /// An error that Lisp did not itself report leaves the worker dead. A call that runs away with
    /// memory counts as out of time.
    pub fn ask<R: Request>(
        &mut self,
        request: &R,
        deadline: Instant,
        cancel: &CancellationToken,
    ) -> Result<R::Reply, CallError> {
        request.reply(&self.exchange(request.to_call(), deadline, None, cancel)?)
    }

    /// The same, limited in processor time, so that a busy machine gets the same answer.
    pub fn ask_within<R: Request>(
        &mut self,
        request: &R,
        time: Duration,
        cancel: &CancellationToken,
    ) -> Result<R::Reply, CallError> {
        request.reply(&self.answer_within(request.to_call(), time, cancel)?)
    }

    pub(crate) fn answer_within(
        &mut self,
        call: Value,
        time: Duration,
        cancel: &CancellationToken,
    ) -> Result<Value, CallError> {
        let processor_limit = self.process.processor_time().map(|so_far| so_far + time);
        let wait = if processor_limit.is_some() { time * LOAD_ALLOWANCE } else { time };
        self.exchange(call, Instant::now() + wait, processor_limit, cancel)
    }

    fn exchange(
        &mut self,
        request: Value,
        deadline: Instant,
        processor_limit: Option<Duration>,
        cancel: &CancellationToken,
    ) -> Result<Value, CallError> {
        if self.killed {
            return Err(CallError::Died);
        }
        let patience = Patience { deadline: Some(deadline), cancel: Some(cancel) };
        let sent = self.channel.send(&request, patience);
        match sent.and_then(|()| self.await_reply(deadline, processor_limit, cancel)) {
            Ok(reply) => {
                self.settled_bytes = self.settled_bytes.or_else(|| self.process.private_bytes());
                Ok(reply)
            }
            Err(error) => {
                self.killed = true;
                self.process.kill();
                Err(error)
            }
        }
    }

    fn await_reply(
        &mut self,
        end: Instant,
        processor_limit: Option<Duration>,
        cancel: &CancellationToken,
    ) -> Result<Value, CallError> {
        loop {
            let deadline = Some(end.min(Instant::now() + CHECK_TIME));
            match self.channel.receive(Patience { deadline, cancel: Some(cancel) }) {
                Err(CallError::Timeout)
                    if Instant::now() < end && !self.has_run_away(processor_limit) => {}
                result => return result,
            }
        }
    }

    fn has_run_away(&self, processor_limit: Option<Duration>) -> bool {
        processor_limit.is_some_and(|limit| self.process.processor_time() > Some(limit))
            || self.growth() >= RUNAWAY_BYTES
    }

    fn growth(&self) -> usize {
        let sizes = self.process.private_bytes().zip(self.settled_bytes);
        sizes.map_or(0, |(now, settled)| now.saturating_sub(settled))
    }

    pub fn is_alive(&self) -> bool {
        !self.killed && self.process.is_alive()
    }

    /// Whether it should give way to a new fork. ACL2 collects garbage only after gigabytes, and a
    /// collection in a fork copies every page; a new fork is both smaller and quicker.
    pub fn is_bloated(&self) -> bool {
        self.growth() > BLOATED_BYTES
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        if self.kill_on_drop {
            self.process.kill();
        }
    }
}

/// Starts a second ACL2, and has it run a script.
pub type Replayer = fn(&Launch, &Value) -> Result<Worker, Error>;

enum WorkerSource {
    Fork(Mutex<Worker>),
    /// The script is what the hook's `replay-script` returned.
    Replay {
        launch: Launch,
        script: Value,
        replay: Replayer,
    },
}

/// The exact context of a theorem. Dropping it ends its process and its workers.
pub struct Snapshot {
    source: WorkerSource,
    workers: Mutex<Vec<Weak<Process>>>,
}

impl Snapshot {
    /// The worker must be a fork, and is from then on only forked and read.
    pub fn of_fork(mut fork: Worker) -> Snapshot {
        fork.kill_on_drop = false;
        Snapshot { source: WorkerSource::Fork(Mutex::new(fork)), workers: Mutex::default() }
    }

    pub(super) fn of_script(launch: Launch, script: Value, replay: Replayer) -> Snapshot {
        Snapshot {
            source: WorkerSource::Replay { launch, script, replay },
            workers: Mutex::default(),
        }
    }

    /// False if each worker is a second ACL2 that replays the session.
    pub fn is_fork(&self) -> bool {
        matches!(self.source, WorkerSource::Fork(_))
    }

    /// Reads from its own process, if it has one. `read` must leave the world as it is.
    pub fn in_own_process<T>(&self, read: impl FnOnce(&mut Worker) -> T) -> Option<T> {
        let WorkerSource::Fork(own) = &self.source else { return None };
        Some(read(&mut lock(own)))
    }

    pub fn fork(&self) -> Result<Worker, Error> {
        let worker = match &self.source {
            WorkerSource::Fork(parent) => {
                let (channel, invitation) = Channel::open()?;
                let mut parent = lock(parent);
                let (deadline, never) = (Instant::now() + FORK_TIME, CancellationToken::new());
                let [input, output] = invitation.paths.clone();
                let pid = parent.ask(&ForkServer { input, output }, deadline, &never)?;
                Worker::of_fork(channel, pid)?
            }
            WorkerSource::Replay { launch, script, replay } => replay(launch, script)?,
        };
        let mut workers = lock(&self.workers);
        workers.retain(|process| process.strong_count() > 0);
        workers.push(Arc::downgrade(&worker.process));
        Ok(worker)
    }
}

impl Drop for Snapshot {
    fn drop(&mut self) {
        let workers = self.workers.get_mut().unwrap_or_else(PoisonError::into_inner);
        workers.iter().filter_map(Weak::upgrade).for_each(|process| process.kill());
    }
}
