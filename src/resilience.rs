//! Going on after a panic of ours.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks, whether or not another thread panicked with the lock: ACL2 must go on regardless.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The result of `work`, or the cause of its panic.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let cause = |panic: Box<dyn Any + Send>| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
        format!("internal error: {}", text.unwrap_or("no message"))
    };
    catch_unwind(AssertUnwindSafe(work)).map_err(cause)
}
