//! ACL2's output on its way to ours. Only what loading the hook prints is left out.

use std::io::{self, PipeReader, Read};
use std::sync::Mutex;

use rustix::event::PollFlags;
use rustix::io::Errno;
use tokio_util::sync::CancellationToken;

use crate::acl2::channel::{events, is_transient};
use crate::resilience::lock;

/// Has ACL2 print [`MARK`] after its first prompt, and leave its loop.
pub const LEAVE_LOOP: &[u8] = b"(acl2::pprogn \
    (acl2::princ$ (acl2::code-char 30) acl2::*standard-co* acl2::state) (acl2::value :q))\n";
const MARK: u8 = 30;
/// A longer last line is no prompt.
const LONGEST_PROMPT: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Banner,
    LoadingHook,
    Session,
}

struct ScreenState {
    phase: Phase,
    /// The banner, until it is released: an ACL2 that the hook does not fit is started afresh.
    held: Option<Vec<u8>>,
    last_line: Vec<u8>,
}

pub struct Screen {
    pipe: PipeReader,
    state: Mutex<ScreenState>,
    /// Fires when ACL2 has closed its output.
    pub ended: CancellationToken,
    /// Fires then too, or when the program has shown that it will load no hook.
    pub hopeless: CancellationToken,
    /// Fires when our own output cannot be written any more.
    pub broken: CancellationToken,
}

impl Screen {
    pub fn new(pipe: PipeReader) -> io::Result<Screen> {
        rustix::io::ioctl_fionbio(&pipe, true)?;
        let state =
            ScreenState { phase: Phase::Banner, held: Some(Vec::new()), last_line: Vec::new() };
        let [ended, broken] = [(); 2].map(|()| CancellationToken::new());
        Ok(Screen { pipe, state: Mutex::new(state), hopeless: ended.child_token(), ended, broken })
    }

    /// Copies to the end. A slow reader holds ACL2 up, as it would without us.
    pub fn follow(&self) {
        while !self.ended.is_cancelled() {
            events(&self.pipe, PollFlags::IN, None);
            self.catch_up();
        }
    }

    /// Copies what ACL2 has written so far.
    pub fn catch_up(&self) {
        let mut state = lock(&self.state);
        let mut chunk = [0; 1 << 16];
        // Bounded, so that endless output cannot keep the lock; this is more than a pipe holds.
        for _ in 0..4 {
            match (&self.pipe).read(&mut chunk) {
                Err(error) if is_transient(&error) => return,
                Ok(0) | Err(_) => return self.ended.cancel(),
                Ok(length) => self.pass(&mut state, &chunk[..length]),
            }
        }
    }

    fn pass(&self, state: &mut ScreenState, mut bytes: &[u8]) {
        if state.phase == Phase::LoadingHook {
            return self.note_second_mark(bytes);
        }
        if state.phase == Phase::Banner
            && let Some(mark) = bytes.iter().position(|&byte| byte == MARK)
        {
            self.note_second_mark(&bytes[mark + 1..]);
            (bytes, state.phase) = (&bytes[..mark], Phase::LoadingHook);
        }
        if bytes.contains(&b'\n') {
            state.last_line.clear();
        }
        let line = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        state.last_line.extend(line.iter().take(LONGEST_PROMPT + 1 - state.last_line.len()));
        match &mut state.held {
            Some(held) => held.extend_from_slice(bytes),
            None => self.write(bytes),
        }
    }

    fn note_second_mark(&self, bytes: &[u8]) {
        if bytes.contains(&MARK) {
            self.hopeless.cancel();
        }
    }

    /// Whether ACL2 has yet to act on [`LEAVE_LOOP`].
    pub fn is_in_banner(&self) -> bool {
        lock(&self.state).phase == Phase::Banner
    }

    pub fn is_loading_hook(&self) -> bool {
        lock(&self.state).phase == Phase::LoadingHook
    }

    pub fn release_banner(&self) {
        let mut state = lock(&self.state);
        self.write(&state.held.take().unwrap_or_default());
    }

    /// Call while ACL2 waits at the prompt that follows the hook's loading.
    pub fn begin_session(&self) {
        self.catch_up();
        lock(&self.state).phase = Phase::Session;
        self.release_banner();
    }

    /// The unfinished line on the screen, if it could be a prompt. Our caller will finish it.
    pub fn take_prompt(&self) -> Option<String> {
        self.catch_up();
        let line = std::mem::take(&mut lock(&self.state).last_line);
        String::from_utf8(line).ok().filter(|line| line.len() <= LONGEST_PROMPT)
    }

    /// Whether the cursor is at the start of a line.
    pub fn is_on_fresh_line(&self) -> bool {
        self.catch_up();
        lock(&self.state).last_line.is_empty()
    }

    pub fn write(&self, mut bytes: &[u8]) {
        while !bytes.is_empty() && !self.broken.is_cancelled() {
            match rustix::io::write(io::stdout(), bytes) {
                Ok(written) => bytes = &bytes[written..],
                Err(Errno::AGAIN | Errno::INTR) => drop(events(io::stdout(), PollFlags::OUT, None)),
                Err(_) => self.broken.cancel(),
            }
        }
    }
}
