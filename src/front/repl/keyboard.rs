//! Our input on its way to ACL2, and taking the terminal over for a while.

use std::io::{self, PipeReader, PipeWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use rustix::event::PollFlags;
use rustix::io::Errno;
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};

use crate::acl2::channel::events;
use crate::resilience::lock;

pub struct Keyboard {
    /// ACL2's input, until ours has ended.
    pipe: Mutex<Option<PipeWriter>>,
    /// ACL2's end of it. Not every system tells the writer how much is unread.
    unread: PipeReader,
    /// While the terminal is taken over, the modes to put back.
    taken: Mutex<Option<Termios>>,
    given_back: Condvar,
    typed: AtomicBool,
}

/// Whether a read of our input would return at once.
pub fn has_input() -> bool {
    !events(io::stdin(), PollFlags::IN, Some(Duration::ZERO)).is_empty()
}

/// A terminal that does not echo is worked by a program, such as Jupyter's kernel, whatever `TERM`
/// says. It would take a redrawn line for another prompt.
pub fn is_unechoed_terminal() -> bool {
    termios::tcgetattr(io::stdin()).is_ok_and(|modes| !modes.local_modes.contains(LocalModes::ECHO))
}

impl Keyboard {
    pub fn new(pipe: PipeWriter, unread: PipeReader) -> Keyboard {
        // After a raw Lisp error ACL2 discards all the input that it can see. With a script in one
        // piece that is, as without us, the whole rest, and not up to the middle of some form.
        #[cfg(target_os = "linux")]
        let _ = rustix::pipe::fcntl_setpipe_size(&pipe, 1 << 20);
        Keyboard {
            pipe: Mutex::new(Some(pipe)),
            unread,
            taken: Mutex::default(),
            given_back: Condvar::new(),
            typed: AtomicBool::new(false),
        }
    }

    /// Copies to the end, except while the terminal is taken over.
    pub fn follow(&self) {
        let (mut chunk, mut lexer) = (vec![0; 1 << 20], Lexer::default());
        loop {
            events(io::stdin(), PollFlags::IN, None);
            let taken = self.given_back.wait_while(lock(&self.taken), |modes| modes.is_some());
            let taken = taken.unwrap_or_else(PoisonError::into_inner);
            if !has_input() {
                continue;
            }
            let read = rustix::io::read(io::stdin(), &mut chunk[..]);
            let mut pipe = lock(&self.pipe);
            drop(taken);
            let bytes = match read {
                Err(Errno::AGAIN | Errno::INTR) => continue,
                Ok(0) | Err(_) => {
                    write(&mut pipe, lexer.closing());
                    return *pipe = None;
                }
                Ok(length) => &chunk[..length],
            };
            // Jupyter's kernel sends comments while it waits for output.
            if !bytes.starts_with(b";") {
                self.typed.store(true, Ordering::Relaxed);
            }
            bytes.iter().for_each(|&byte| lexer.advance(byte));
            write(&mut pipe, bytes);
        }
    }

    pub fn send(&self, bytes: &[u8]) {
        write(&mut lock(&self.pipe), bytes);
    }

    /// Whether ACL2 has read all that it was sent.
    pub fn is_drained(&self) -> bool {
        let Ok(pipe) = self.pipe.try_lock() else { return false };
        pipe.is_some() && rustix::io::ioctl_fionread(&self.unread) == Ok(0)
    }

    pub fn end_input(&self) {
        *lock(&self.pipe) = None;
    }

    /// Whether the user has typed since the last call.
    pub fn was_used(&self) -> bool {
        self.typed.swap(false, Ordering::Relaxed) || (lock(&self.taken).is_some() && has_input())
    }

    /// Leaves each key in the terminal, unechoed, for the line editor. Returns false, and does
    /// nothing, if ACL2 has input that it has not read.
    pub fn take_over(&self) -> bool {
        let mut taken = lock(&self.taken);
        if !self.is_drained() {
            return false;
        }
        if taken.is_none()
            && let Ok(usual) = termios::tcgetattr(io::stdin())
        {
            let mut modes = usual.clone();
            modes.local_modes.remove(LocalModes::ICANON | LocalModes::ECHO);
            modes.special_codes[SpecialCodeIndex::VMIN] = 1;
            modes.special_codes[SpecialCodeIndex::VTIME] = 0;
            let set = termios::tcsetattr(io::stdin(), OptionalActions::Now, &modes);
            *taken = set.ok().map(|()| usual);
        }
        taken.is_some()
    }

    /// Returns whether the terminal was taken over.
    pub fn give_back(&self) -> bool {
        let Some(usual) = lock(&self.taken).take() else { return false };
        let _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, &usual);
        self.given_back.notify_all();
        true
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
