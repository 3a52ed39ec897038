//! The latest output of a driven ACL2, kept for error messages.

use std::io::{self, PipeReader, Read};
use std::sync::{Arc, Mutex, PoisonError};

use rustix::event::PollFlags;
use tokio_util::sync::CancellationToken;

use super::channel::{events, is_transient};

const KEPT_BYTES: usize = 1 << 14;
const SHOWN_LINES: usize = 25;

pub struct Transcript {
    pipe: PipeReader,
    tail: Mutex<Vec<u8>>,
    /// Fires when ACL2 has closed its output.
    pub ended: CancellationToken,
}

impl Transcript {
    /// Reads the pipe to its end, in a thread of its own.
    pub fn follow(pipe: PipeReader) -> io::Result<Arc<Transcript>> {
        rustix::io::ioctl_fionbio(&pipe, true)?;
        let ended = CancellationToken::new();
        let transcript = Arc::new(Transcript { pipe, tail: Mutex::default(), ended });
        let follower = transcript.clone();
        std::thread::Builder::new().spawn(move || {
            while !follower.ended.is_cancelled() {
                events(&follower.pipe, PollFlags::IN, None);
                follower.catch_up();
            }
        })?;
        Ok(transcript)
    }

    fn catch_up(&self) {
        let mut tail = self.tail.lock().unwrap_or_else(PoisonError::into_inner);
        let mut chunk = [0; KEPT_BYTES];
        // Bounded, so that endless output cannot keep the lock; this is more than a pipe holds.
        for _ in 0..8 {
            match (&self.pipe).read(&mut chunk) {
                Err(error) if is_transient(&error) => return,
                Ok(0) | Err(_) => return self.ended.cancel(),
                Ok(length) => tail.extend_from_slice(&chunk[..length]),
            }
            let excess = tail.len().saturating_sub(KEPT_BYTES);
            tail.drain(..excess);
        }
    }

    /// All that is kept of what was printed since the previous call.
    pub fn take_all(&self) -> String {
        self.catch_up();
        let tail = std::mem::take(&mut *self.tail.lock().unwrap_or_else(PoisonError::into_inner));
        crate::syntax::shown(&tail)
    }

    /// The last lines of that.
    pub fn take(&self) -> String {
        let text = self.take_all();
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        lines[lines.len().saturating_sub(SHOWN_LINES)..].join("\n")
    }
}
