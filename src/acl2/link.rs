//! Our end of the conversation with a hooked ACL2. It asks and we reply; the questions by which it
//! hands over a snapshot are answered here.

use super::channel::{Channel, Invitation, Patience};
use super::digest::Recorder;
use super::hook::Boot;
use super::protocol::{Ask, FromLisp, Peer, Question, Remember};
use super::worker::Replayer;
use super::{CallError, Error, Launch, Snapshot, Worker, check};
use crate::proof_store::ProofStore;
use crate::syntax::{Value, sym};

pub struct Link {
    pub(super) channel: Channel,
    launch: Launch,
    /// For snapshots where Lisp cannot fork.
    replay: Replayer,
    /// The number of the question that awaits its reply.
    number: Value,
    /// One that came in place of a request's answer, since ACL2 was interrupted.
    unheard: Option<Question>,
    offered: Option<(Channel, Invitation)>,
    snapshot: Option<Snapshot>,
    recorder: Recorder,
}

impl Link {
    /// Loads the hook into the ACL2 that was given the boot form for this invitation.
    pub fn connect(
        (mut channel, invitation): (Channel, Invitation),
        launch: &Launch,
        replay: Replayer,
        patience: Patience,
    ) -> Result<Link, Error> {
        let mut boot = Boot::begin(&mut channel, invitation, patience)?;
        let objection = match boot.load()? {
            true => check::objection(&mut boot, launch)?,
            false => Some("the hook does not load".into()),
        };
        let refusal = objection.map(Error::Unsupported);
        boot.end(refusal.as_ref().map(Error::to_string).as_deref())?;
        refusal.map_or(Ok(()), Err)?;
        let mut link = Link::over(channel, launch.clone(), replay);
        link.question(patience)?;
        link.reply(Value::T)?;
        Ok(link)
    }

    /// A link to a process that has the hook loaded.
    pub(super) fn over(channel: Channel, launch: Launch, replay: Replayer) -> Link {
        Link {
            channel,
            launch,
            replay,
            number: Value::NIL,
            unheard: None,
            offered: None,
            snapshot: None,
            recorder: Recorder::default(),
        }
    }

    pub fn launch(&self) -> &Launch {
        &self.launch
    }

    /// Call while the hook awaits a reply.
    pub fn remember_in(&mut self, proofs: Option<ProofStore>) -> Result<(), CallError> {
        self.launch.proofs = proofs;
        self.ask(&Remember { is_on: self.launch.proofs.is_some() })
    }

    /// Whether ACL2 has stopped waiting for a reply: it was interrupted, or has died.
    pub fn has_moved_on(&self) -> bool {
        self.unheard.is_some() || self.channel.has_news()
    }

    pub fn question(&mut self, patience: Patience) -> Result<Question, CallError> {
        if let Some(question) = self.unheard.take() {
            return Ok(question);
        }
        loop {
            let message = self.channel.receive(patience)?;
            self.number = message.car().clone();
            let question = Question::from_lisp(message.cdr()).ok_or(CallError::Died)?;
            if let Question::Proved(proved) = &question {
                // ACL2 goes on meanwhile.
                self.reply(self.launch.proofs.is_some().into())?;
                if !self.recorder.record(self.launch.proofs.as_ref(), proved) {
                    self.launch.proofs = None;
                }
                continue;
            }
            match self.keep_snapshot(&question) {
                Some(reply) => self.reply(reply)?,
                None => return Ok(question),
            }
        }
    }

    /// To the last question that was heard.
    pub fn reply(&mut self, reply: Value) -> Result<(), CallError> {
        if self.unheard.is_some() {
            return Ok(());
        }
        self.channel.send(&Value::cons(self.number.clone(), reply), Patience::default())
    }

    /// The snapshot that was handed over last.
    pub fn take_snapshot(&mut self) -> Option<Snapshot> {
        self.snapshot.take()
    }

    fn keep_snapshot(&mut self, question: &Question) -> Option<Value> {
        self.snapshot = match question {
            Question::Channel => {
                self.offered = Channel::open().ok().filter(|_| !self.launch.replay);
                let paths = self.offered.iter().flat_map(|(_, invitation)| invitation.to_values());
                return Some(paths.collect());
            }
            &Question::Forked(pid) => {
                let fork = self.offered.take().map(|offer| Worker::of_fork(offer.0, pid));
                fork.and_then(Result::ok).map(Snapshot::of_fork)
            }
            Question::Replay(script) => {
                Some(Snapshot::of_script(self.launch.clone(), script.clone(), self.replay))
            }
            Question::Absorbed => None,
            _ => return None,
        };
        Some(self.snapshot.is_some().into())
    }
}

/// The hook must be awaiting a reply. It answers the request first, and then waits again.
impl Peer for Link {
    fn answer(&mut self, call: Value) -> Result<Value, CallError> {
        self.reply(Value::cons(sym!(:"CALL").into(), call))?;
        let question = self.question(Patience::default())?;
        if let Question::Result(answer) = question {
            return Ok(answer);
        }
        self.unheard = Some(question);
        Err(CallError::Cancelled)
    }
}
