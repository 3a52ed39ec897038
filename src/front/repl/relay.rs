//! Passes keys to the line editor, a line at a time.
//!
//! The editor reads ahead, and keeps to itself what follows the line that it returns. So it gets a
//! terminal of its own, and whatever it has not taken from there is still ACL2's.

use std::fs::File;
use std::io::{self, PipeReader, Write};
use std::os::fd::{AsFd, FromRawFd};
use std::ptr::null_mut;
use std::time::Duration;

use rustix::event::PollFlags;
use rustix::termios::{self, OptionalActions, QueueSelector};

use super::keyboard::{Keyboard, has_input};
use super::keys;
use crate::acl2::channel::{await_input, events};

/// How soon a line follows the one that the editor has read.
const TICK: Duration = Duration::from_millis(1);

pub struct Relay {
    /// Closed when the user's terminal is, which ends the editing.
    inlet: Option<File>,
}

impl Relay {
    /// Puts the editor's terminal in the place of our standard input.
    pub fn new() -> io::Result<Relay> {
        let mut modes = termios::tcgetattr(io::stdin())?;
        let (mut inlet, mut terminal) = (0, 0);
        // SAFETY: the pointers are valid or null, and the descriptors are new and ours.
        let [inlet, terminal] = unsafe {
            if libc::openpty(&mut inlet, &mut terminal, null_mut(), null_mut(), null_mut()) != 0 {
                return Err(io::Error::last_os_error());
            }
            [inlet, terminal].map(|descriptor| File::from_raw_fd(descriptor))
        };
        // Unlike the original, a copy is closed in the programs that we start.
        let inlet = Some(inlet.try_clone()?);
        modes.make_raw();
        termios::tcsetattr(&terminal, OptionalActions::Now, &modes)?;
        rustix::stdio::dup2_stdin(terminal)?;
        Ok(Relay { inlet })
    }

    /// Feeds the editor while `edit` runs. The keyboard must be taken over, and keeps the rest.
    pub fn feed<T>(&mut self, keyboard: &Keyboard, edit: impl FnOnce() -> T) -> io::Result<T> {
        let (ended, editing) = io::pipe()?;
        keyboard.with_every_key(|held| {
            std::thread::scope(|scope| {
                let pass = || self.pass_keys(keyboard, held, ended);
                std::thread::Builder::new().spawn_scoped(scope, pass)?;
                let _editing = editing;
                Ok(edit())
            })
        })
    }

    fn pass_keys(&mut self, keyboard: &Keyboard, held: &mut Vec<u8>, ended: PipeReader) {
        // How many of the held keys are in the editor's terminal, and whether they are a paste.
        let (mut offered, mut is_paste) = (0, !held.is_empty());
        while let Some(inlet) = &mut self.inlet {
            let has_ended = has_input(&ended);
            if !has_input(io::stdin()) {
                held.drain(..std::mem::take(&mut offered));
            }
            if has_ended {
                let _ = termios::tcflush(io::stdin(), QueueSelector::IFlush);
                return;
            }
            let mut is_open = keyboard.read_keys(held);
            is_paste = !held.is_empty() && (is_paste || keys::has_several_lines(held));
            if offered == 0 {
                let spelled;
                (offered, spelled) = keys::next_for_editor(held, is_paste);
                is_open &= inlet.write_all(&spelled).is_ok();
            }
            if !is_open {
                self.inlet = None;
            } else if offered > 0 {
                events(&ended, PollFlags::IN, Some(TICK));
            } else {
                await_input([keyboard.as_fd(), ended.as_fd()]);
            }
        }
    }
}
