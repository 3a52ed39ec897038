//! Our end of the conversation with a hooked ACL2. It asks and we reply; the questions by which it
//! hands over a snapshot are answered here.

use super::channel::{Channel, Invitation, Patience};
use super::{CallError, Error, Launch, Snapshot, Worker, hook};
use crate::syntax::{Symbol, Value, latin1, sym};

pub struct Link {
    pub(super) channel: Channel,
    launch: Launch,
    /// The number of the question that awaits its reply.
    number: Value,
    offered: Option<(Channel, Invitation)>,
    snapshot: Option<Snapshot>,
}

pub struct Question {
    pub topic: Symbol,
    pub args: Value,
}

impl Link {
    /// Loads the hook into the ACL2 that was given [`hook::boot_form`] for this invitation, and
    /// returns its first question.
    pub fn connect(
        (mut channel, invitation): (Channel, Invitation),
        launch: &Launch,
        patience: Patience,
    ) -> Result<(Link, Question), Error> {
        if !hook::load(&mut channel, invitation, patience)? {
            return Err(Error::Unsupported("the hook does not load".into()));
        }
        let launch = launch.clone();
        let mut link = Link { channel, launch, number: Value::NIL, offered: None, snapshot: None };
        let first = link.question(patience)?;
        if first.topic == sym!(:"UNEXPECTED") {
            link.reply(Value::NIL)?;
            let function = latin1(first.args.car().as_bytes().unwrap_or_default());
            return Err(Error::Unsupported(format!("{function} is not as the hook expects")));
        }
        Ok((link, first))
    }

    pub fn question(&mut self, patience: Patience) -> Result<Question, CallError> {
        loop {
            let message = self.channel.receive(patience)?;
            self.number = message.car().clone();
            let topic = message.cdr().head().ok_or(CallError::Died)?;
            let question = Question { topic, args: message.cdr().cdr().clone() };
            match self.keep_snapshot(&question) {
                Some(reply) => self.reply(reply)?,
                None => return Ok(question),
            }
        }
    }

    pub fn reply(&mut self, reply: Value) -> Result<(), CallError> {
        self.channel.send(&Value::cons(self.number.clone(), reply), Patience::default())
    }

    /// The snapshot that was handed over last.
    pub fn take_snapshot(&mut self) -> Option<Snapshot> {
        self.snapshot.take()
    }

    fn keep_snapshot(&mut self, Question { topic, args }: &Question) -> Option<Value> {
        self.snapshot = match topic.name() {
            b"CHANNEL" => {
                self.offered = Channel::open().ok().filter(|_| !self.launch.replay);
                let paths = self.offered.iter().flat_map(|(_, invitation)| invitation.to_values());
                return Some(paths.collect());
            }
            b"FORKED" => {
                let fork = self.offered.take().map(|offer| Worker::of_fork(offer.0, args.car()));
                fork.and_then(Result::ok).map(Snapshot::of_fork)
            }
            b"REPLAY" => Some(Snapshot::of_script(self.launch.clone(), args.car().clone())),
            b"ABSORBED" => None,
            _ => return None,
        };
        Some(self.snapshot.is_some().into())
    }
}
