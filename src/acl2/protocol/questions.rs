//! What the hook says first. It then waits for a reply.

use std::path::PathBuf;

use rustix::process::Pid;

use super::FromLisp;
use crate::syntax::{Package, Value};

pub enum Question {
    /// It wants the paths of a channel, to fork a snapshot.
    Channel,
    Forked(Option<Pid>),
    /// It cannot fork, and this script stands in for a snapshot.
    Replay(Value),
    /// The failure of the last snapshot has not made its command fail.
    Absorbed,
    /// Its wrappers are in place.
    Ready,
    /// The sample proofs of a check go otherwise in this world even without the hook.
    Inconclusive,
    /// With the record of the sample proof that fails, and a theory.
    Checked(Value, Value),
    /// A driven ACL2 begins a proof, or else has ended one.
    Attempt {
        begins: bool,
    },
    /// A driven ACL2 wants more to do, with what came of the last text or request.
    Done(Value),
    /// A user's ACL2 answers a request.
    Result(Value),
    /// An event has passed, and this is what it rested on.
    Proved(Value),
    Repl(WorldState, Occasion),
    /// One that needs no heed.
    Other,
}

/// How a user's world relates to the last failure that was reported.
#[derive(Clone, Copy, PartialEq)]
pub enum WorldState {
    Same,
    /// It is as before the failed command, which had admitted other events by the time it failed.
    BeforeCommand,
    /// The theorem or function has been admitted since.
    Proved,
    /// A function that it is about has been undone.
    Undone,
    Changed,
}

pub enum Occasion {
    BeforePrompt,
    /// ACL2 is about to read a command.
    Reading {
        input_is_pending: bool,
    },
    /// One of our keyword commands, with its arguments.
    Command(Value, Value),
    /// A command has failed, or with `is_requested`, the user asks about one that they interrupted.
    Failed {
        is_requested: bool,
        report: Report,
    },
    /// ACL2 has refused an event of this command outright, in a way that an edit may mend.
    Rejected {
        package: Package,
        file: Option<PathBuf>,
        command: Value,
    },
}

pub struct Report {
    /// As [`crate::acl2::Failure`] reads it.
    pub failure: Value,
    /// The file that was being certified or loaded.
    pub file: Option<PathBuf>,
    /// `nil` if the failure is not written in it.
    pub command: Value,
    pub culprit: Value,
}

impl FromLisp for Question {
    fn from_lisp(message: &Value) -> Option<Question> {
        let arg = |place: usize| message.nth(place).clone();
        let repl = |occasion| Question::Repl(world_state(message.nth(1)), occasion);
        Some(match message.head()?.name() {
            b"CHANNEL" => Question::Channel,
            b"FORKED" => Question::Forked(Pid::from_lisp(&arg(1))),
            b"REPLAY" => Question::Replay(arg(1)),
            b"ABSORBED" => Question::Absorbed,
            b"READY" => Question::Ready,
            b"INCONCLUSIVE" => Question::Inconclusive,
            b"CHECKED" => Question::Checked(arg(1), arg(2)),
            b"ATTEMPT" => Question::Attempt { begins: !arg(1).is_nil() },
            b"DONE" => Question::Done(arg(1)),
            b"PROVED" => Question::Proved(message.cdr().clone()),
            b"RESULT" => Question::Result(arg(1)),
            b"BEFORE-PROMPT" => repl(Occasion::BeforePrompt),
            b"READING" => repl(Occasion::Reading { input_is_pending: !arg(2).is_nil() }),
            b"COMMAND" => repl(Occasion::Command(arg(2), arg(3))),
            topic @ (b"FAILED" | b"RESUME") => {
                let file = PathBuf::from_lisp(&arg(3));
                let report = Report { failure: arg(2), file, command: arg(4), culprit: arg(5) };
                repl(Occasion::Failed { is_requested: topic == b"RESUME", report })
            }
            b"REJECTED" => repl(Occasion::Rejected {
                package: crate::acl2::package_from_value(&arg(2)),
                file: PathBuf::from_lisp(&arg(3)),
                command: arg(4),
            }),
            _ => Question::Other,
        })
    }
}

fn world_state(keyword: &Value) -> WorldState {
    match keyword.as_symbol().map(|keyword| keyword.name()) {
        Some(b"SAME") => WorldState::Same,
        Some(b"BEFORE-COMMAND") => WorldState::BeforeCommand,
        Some(b"PROVED") => WorldState::Proved,
        Some(b"UNDONE") => WorldState::Undone,
        _ => WorldState::Changed,
    }
}
