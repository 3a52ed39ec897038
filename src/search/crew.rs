//! The threads of a search: one that runs the engines, and one for each prover.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread::{Builder, Scope};

use crossbeam_channel::{Sender, bounded, unbounded};

use super::StopReason;
use super::prover::Provers;
use crate::engines::Panel;
use crate::eval::STACK_BYTES;
use crate::library::Library;

/// Each prover is a whole ACL2, and more of them seldom find more.
const MOST_PROVERS: usize = 4;

pub type Engines<'a> = Panel<&'a Library>;
type Thought = Box<dyn FnOnce(&mut Engines) + Send>;
type Errand = Box<dyn FnOnce(&Provers) + Send>;

/// The threads end when this is dropped and their work is done.
pub struct Crew {
    thoughts: Sender<Thought>,
    errands: Sender<Errand>,
    /// How many tasks to run at once.
    pub width: usize,
}

impl Crew {
    pub fn start<'scope, 'library>(
        scope: &'scope Scope<'scope, '_>,
        provers: &'scope Provers,
        conjecturer: impl FnOnce() -> Engines<'library> + Send + 'scope,
    ) -> Crew {
        let width = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_PROVERS);
        let (thoughts, thought_queue) = unbounded::<Thought>();
        let (errands, errand_queue) = unbounded::<Errand>();
        // A thread that cannot start drops its queue, and the search sees its tasks go unanswered.
        let _ = Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
            let mut conjecturer = conjecturer();
            thought_queue.into_iter().for_each(|thought| thought(&mut conjecturer));
        });
        for queue in std::iter::repeat_n(errand_queue, width) {
            let _ = Builder::new()
                .spawn_scoped(scope, move || queue.into_iter().for_each(|errand| errand(provers)));
        }
        Crew { thoughts, errands, width }
    }

    /// Runs `work` on the engines' thread and hands its result, or the cause of its panic, to `done`.
    pub fn think<T>(
        &self,

        work: impl FnOnce(&mut Engines) -> T + Send + 'static,
        done: impl FnOnce(Result<T, StopReason>) + Send + 'static,
    ) {
        let _ = self.thoughts.send(Box::new(move |conjecturer| {
            done(
                catch_unwind(AssertUnwindSafe(|| work(conjecturer)))
                    .map_err(|panic| broken_by(&*panic)),
            );
        }));
    }

    /// Like [`Crew::think`], but waits for the result.
    pub fn ask<T: Send + 'static>(
        &self,

        work: impl FnOnce(&mut Engines) -> T + Send + 'static,
    ) -> Option<T> {
        let (sender, answer) = bounded(1);
        self.think(work, move |result| drop(sender.send(result)));
        answer.recv().ok()?.ok()
    }

    pub fn prove(&self, errand: impl FnOnce(&Provers) + Send + 'static) {
        let _ = self.errands.send(Box::new(errand));
    }
}

pub fn broken_by(panic: &(dyn Any + Send)) -> StopReason {
    let message = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or_else(|| panic.downcast_ref::<&str>().copied());
    StopReason::Broken(format!("internal error: {}", message.unwrap_or("no message")))
}
