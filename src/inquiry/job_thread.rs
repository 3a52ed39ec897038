//! Threads that do a search's jobs. A job that panics costs the search that job alone.

use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, Ordering};

use crossbeam_channel::{Sender, unbounded};

use super::memory;
use crate::eval::STACK_BYTES;
use crate::resilience::guarded;

type Errand<S> = Box<dyn FnOnce(&mut Option<S>, &dyn Fn() -> S) + Send>;

/// A thread that works on a state of its own, one job after another. It ends when this is dropped.
pub struct JobThread<S> {
    errands: Sender<Errand<S>>,
    bytes: Arc<AtomicIsize>,
}

impl<S: 'static> JobThread<S> {
    /// The state is made for the first job, and again after a panic, which may have left it unsound.
    pub fn start(make: impl Fn() -> S + Send + 'static) -> std::io::Result<JobThread<S>> {
        let (errands, queue) = unbounded::<Errand<S>>();
        let bytes = Arc::new(AtomicIsize::new(0));
        let held = bytes.clone();
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let mut state = None;
            for errand in queue {
                errand(&mut state, &make);
                held.store(memory::held_by_thread(), Ordering::Relaxed);
            }
        })?;
        Ok(JobThread { errands, bytes })
    }

    /// Hands the result of `work`, or the cause of its panic, to `done`.
    pub fn run<T>(
        &self,
        work: impl FnOnce(&mut S) -> T + Send + 'static,
        done: impl FnOnce(Result<T, String>) + Send + 'static,
    ) {
        let _ = self.errands.send(Box::new(move |state, make| {
            let result = guarded(|| work(state.get_or_insert_with(make)));
            state.take_if(|_| result.is_err());
            done(result);
        }));
    }

    /// What its thread held after its last job.
    pub fn bytes(&self) -> isize {
        self.bytes.load(Ordering::Relaxed)
    }
}

#[test]
fn a_thread_outlives_a_panic_with_a_new_state() {
    let (thread, (sender, results)) = (JobThread::start(|| 0).unwrap(), unbounded());
    for fails in [false, false, true, false] {
        let sender = sender.clone();
        let count = move |count: &mut i32| {
            *count += 1;
            assert!(!fails, "on purpose");
            *count
        };
        thread.run(count, move |result| sender.send(result).unwrap());
    }
    let expected = [Ok(1), Ok(2), Err("internal error: on purpose".to_string()), Ok(1)];
    assert_eq!(results.iter().take(4).collect::<Vec<_>>(), expected);
}
