//! Our input on its way to ACL2, and taking the terminal over for a while.

use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, PoisonError, TryLockError};
use std::time::Duration;

use rustix::event::PollFlags;
use rustix::io::Errno;
use rustix::termios::{self, InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios};

use super::keys;
use crate::acl2::channel::{await_input, events};
use crate::resilience::lock;

/// How far ahead of the line editor the terminal is read.
const MOST_HELD: usize = 4096;

pub struct Keyboard {
    /// Our input. The line editor has another in its place.
    source: OwnedFd,
    /// ACL2's input, until ours has ended.
    pipe: Mutex<Option<PipeWriter>>,
    /// ACL2's end of it. Not every system tells the writer how much is unread.
    unread: PipeReader,
    custody: Mutex<Custody>,
    given_back: Condvar,
    /// Wakes [`Keyboard::follow`] when something is due.
    bell: (PipeReader, PipeWriter),
    /// Keys that were read while the terminal was taken over, and that no editor has had.
    held: Mutex<Vec<u8>>,
    typed: AtomicBool,
}

#[derive(Default)]
struct Custody {
    /// While the terminal is taken over, the modes to put back.
    usual: Option<Termios>,
    /// What ACL2 is to get before any more of our input.
    due: Vec<u8>,
    /// Whether the input ends after that.
    ends: bool,
}

/// Whether a read would return at once.
pub fn has_input(source: impl AsFd) -> bool {
    !events(source, PollFlags::IN, Some(Duration::ZERO)).is_empty()
}

/// A terminal that does not echo is worked by a program, such as Jupyter's kernel, whatever `TERM`
/// says. It would take a redrawn line for another prompt.
pub fn is_unechoed_terminal() -> bool {
    termios::tcgetattr(io::stdin()).is_ok_and(|modes| !modes.local_modes.contains(LocalModes::ECHO))
}

impl Keyboard {
    pub fn new(pipe: PipeWriter, unread: PipeReader) -> io::Result<Keyboard> {
        // After a raw Lisp error ACL2 discards all the input that it can see. With a script in one
        // piece that is, as without us, the whole rest, and not up to the middle of some form.
        #[cfg(target_os = "linux")]
        let _ = rustix::pipe::fcntl_setpipe_size(&pipe, 1 << 20);
        let bell = io::pipe()?;
        rustix::io::ioctl_fionbio(&bell.0, true)?;
        Ok(Keyboard {
            source: io::stdin().as_fd().try_clone_to_owned()?,
            pipe: Mutex::new(Some(pipe)),
            unread,
            custody: Mutex::default(),
            given_back: Condvar::new(),
            bell,
            held: Mutex::default(),
            typed: AtomicBool::new(false),
        })
    }

    /// Copies to the end, except while the terminal is taken over. Nothing else writes to ACL2.
    pub fn follow(&self) {
        let (mut chunk, mut lexer) = (vec![0; 1 << 20], Lexer::default());
        loop {
            await_input([self.as_fd(), self.bell.0.as_fd()]);
            let custody = self.given_back.wait_while(lock(&self.custody), |it| it.usual.is_some());
            let mut custody = custody.unwrap_or_else(PoisonError::into_inner);
            let _ = (&self.bell.0).read(&mut chunk);
            let Custody { due, mut ends, .. } = std::mem::take(&mut *custody);
            let mut bytes = &due[..];
            if due.is_empty() && !ends {
                let read = self.read(&mut chunk);
                (bytes, ends) = (&chunk[..read.unwrap_or(0)], read.is_none());
                // Jupyter's kernel sends comments while it waits for output.
                if bytes.first().is_some_and(|&first| first != b';') {
                    self.typed.store(true, Ordering::Relaxed);
                }
            }
            let mut pipe = lock(&self.pipe);
            drop(custody);
            bytes.iter().for_each(|&byte| lexer.advance(byte));
            write(&mut pipe, bytes);
            if ends {
                write(&mut pipe, lexer.closing());
                return *pipe = None;
            }
        }
    }

    /// What has come, without waiting; `None` at the end.
    fn read(&self, chunk: &mut [u8]) -> Option<usize> {
        if !has_input(self) {
            return Some(0);
        }
        match rustix::io::read(self, chunk) {
            Err(Errno::AGAIN | Errno::INTR) => Some(0),
            Ok(0) | Err(_) => None,
            Ok(length) => Some(length),
        }
    }

    /// Adds what has been typed, unless there is plenty. Returns false if the terminal has gone.
    pub fn read_keys(&self, keys: &mut Vec<u8>) -> bool {
        let mut chunk = [0; MOST_HELD];
        let read = if keys.len() < MOST_HELD { self.read(&mut chunk) } else { Some(0) };
        keys.extend_from_slice(&chunk[..read.unwrap_or(0)]);
        read.is_some()
    }

    /// Lends out the held keys, and meanwhile has Ctrl-C and its kin come as keys too.
    pub fn with_every_key<T>(&self, read: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        let signal = |is_on| {
            let custody = lock(&self.custody);
            if let (Some(usual), Ok(mut modes)) = (&custody.usual, termios::tcgetattr(self)) {
                let was_on = usual.local_modes.contains(LocalModes::ISIG);
                modes.local_modes.set(LocalModes::ISIG, is_on && was_on);
                let _ = termios::tcsetattr(self, OptionalActions::Now, &modes);
            }
        };
        signal(false);
        let result = read(&mut lock(&self.held));
        signal(true);
        result
    }

    /// For ACL2, once the terminal is given back.
    pub fn send(&self, bytes: &[u8]) {
        lock(&self.custody).due.extend_from_slice(bytes);
    }

    /// Likewise.
    pub fn end_input(&self) {
        lock(&self.custody).ends = true;
    }

    /// Whether ACL2 has read all that it was sent.
    pub fn is_drained(&self) -> bool {
        let is_empty = || rustix::io::ioctl_fionread(&self.unread) == Ok(0);
        // ACL2 may have read a line and answered before the writer lets go. A writer that will not
        // let go soon has filled the pipe.
        while is_empty() {
            match self.pipe.try_lock() {
                Err(TryLockError::WouldBlock) => std::thread::yield_now(),
                pipe => return pipe.is_ok_and(|it| it.is_some()) && is_empty(),
            }
        }
        false
    }

    /// Whether the user has typed since the last call.
    pub fn was_used(&self) -> bool {
        self.typed.swap(false, Ordering::Relaxed)
            || (lock(&self.custody).usual.is_some() && has_input(self))
    }

    /// Leaves each key in the terminal, unechoed, for the line editor. Returns false, and does
    /// nothing, if ACL2 has input that it has not read.
    pub fn take_over(&self) -> bool {
        let mut custody = lock(&self.custody);
        if !custody.due.is_empty() || custody.ends || !self.is_drained() {
            return false;
        }
        if custody.usual.is_none()
            && let Ok(usual) = termios::tcgetattr(self)
        {
            let mut modes = usual.clone();
            modes.local_modes.remove(LocalModes::ICANON | LocalModes::ECHO | LocalModes::IEXTEN);
            modes.input_modes.remove(InputModes::IXON);
            modes.special_codes[SpecialCodeIndex::VMIN] = 1;
            modes.special_codes[SpecialCodeIndex::VTIME] = 0;
            let set = termios::tcsetattr(self, OptionalActions::Now, &modes);
            custody.usual = set.ok().map(|()| usual);
        }
        custody.usual.is_some()
    }

    /// The keys that no editor has taken go to ACL2, and to `echo`, as if the terminal had been
    /// left alone.
    pub fn give_back(&self, echo: impl FnOnce(&[u8])) {
        let mut custody = lock(&self.custody);
        let Some(usual) = custody.usual.take() else { return };
        let mut keys = std::mem::take(&mut *lock(&self.held));
        let mut chunk = [0; MOST_HELD];
        let length = self.read(&mut chunk).unwrap_or(0);
        keys.extend_from_slice(&chunk[..length]);
        let _ = termios::tcsetattr(self, OptionalActions::Now, &usual);
        if !custody.ends {
            let (text, ends) = keys::cooked(&keys, &usual);
            echo(&text);
            custody.due.extend(text);
            custody.ends = ends;
        }
        let _ = (&self.bell.1).write(b"\0");
        self.given_back.notify_all();
    }

    /// Puts the terminal's modes back at the end. Returns whether it was taken over.
    pub fn restore(&self) -> bool {
        let Some(usual) = lock(&self.custody).usual.take() else { return false };
        let _ = termios::tcsetattr(self, OptionalActions::Now, &usual);
        true
    }
}

impl AsFd for Keyboard {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.source.as_fd()
    }
}

fn write(pipe: &mut Option<PipeWriter>, bytes: &[u8]) {
    // If ACL2 has gone, the supervisor sees that for itself.
    let _ = pipe.as_mut().map(|pipe| pipe.write_all(bytes));
}

/// Follows the input just enough to tell whether it ends in a string or `#|`: GCL would spin.
#[derive(Default)]
struct Lexer {
    /// The byte that ends the string, symbol or comment under way.
    awaited: Option<u8>,
    escaped: bool,
}

impl Lexer {
    fn advance(&mut self, byte: u8) {
        match (self.awaited, byte) {
            _ if self.escaped => self.escaped = false,
            (Some(end), _) if byte == end => self.awaited = None,
            (Some(b'\n'), _) => {}
            (_, b'\\') => self.escaped = true,
            (None, b'"' | b'|') => self.awaited = Some(byte),
            (None, b';') => self.awaited = Some(b'\n'),
            _ => {}
        }
    }

    /// Text that closes it, and is a comment if ACL2 is in nothing of the kind after all.
    fn closing(&self) -> &'static [u8] {
        match self.awaited {
            Some(b'"') => b" ;\"\n",
            Some(b'|') => b" ;|#\n",
            _ => b"",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_open_string_or_comment_is_closed() {
        let is_open = |text: &str| {
            let mut lexer = Lexer::default();
            text.bytes().for_each(|byte| lexer.advance(byte));
            !lexer.closing().is_empty()
        };
        assert!([r#"(cw "a"#, r#""a\""#, "; c\n\"", "#| a"].map(is_open) == [true; 4]);
        assert!([r#""a""#, r#"#\""#, "; \"", r#"#| " |#"#, r#"'|"|"#].map(is_open) == [false; 5]);
    }
}
