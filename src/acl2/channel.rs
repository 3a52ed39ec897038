//! A private two-way connection to one Lisp process.
//!
//! Portable Lisp can only open paths, so these are named pipes, removed as soon as Lisp has opened
//! them. Where no folder can be written to, they are our own descriptors under `/proc`, which not
//! every system has and not every Lisp can open.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bytes::BytesMut;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use tokio_util::codec::{Decoder, Encoder};
use tokio_util::sync::CancellationToken;

use super::CallError;
use super::scratch;
use super::wire::Codec;
use crate::syntax::Value;

/// How soon a wait notices cancellation.
const TICK: Duration = Duration::from_millis(5);
/// How soon it notices that Lisp has gone where `poll` does not report that, as on macOS.
const SLOW_TICK: Duration = Duration::from_millis(250);

/// When to give up waiting.
#[derive(Clone, Copy, Default)]
pub struct Patience<'a> {
    pub deadline: Option<Instant>,
    pub cancel: Option<&'a CancellationToken>,
}

pub struct Channel {
    from_lisp: Arc<Inlet>,
    to_lisp: File,
    codec: Codec,
}

/// What Lisp writes. Only a read tells on every system whether Lisp has closed its end, so whoever
/// asks that keeps what the read gave.
struct Inlet {
    file: File,
    received: Mutex<BytesMut>,
}

impl Inlet {
    /// All that has come and has not been taken, and whether more may come.
    fn received(&self) -> (MutexGuard<'_, BytesMut>, bool) {
        let mut received = self.received.lock().unwrap_or_else(PoisonError::into_inner);
        let mut chunk = [0; 1 << 14];
        // Bounded, so that endless output cannot keep the lock; this is more than a pipe holds.
        for _ in 0..8 {
            match (&self.file).read(&mut chunk) {
                Err(error) if is_transient(&error) => break,
                Ok(0) | Err(_) => return (received, false),
                Ok(length) => received.extend_from_slice(&chunk[..length]),
            }
        }
        (received, true)
    }
}

/// Lisp's ends of a channel. Drop this once Lisp has opened them: only then does its death show.
pub struct Invitation {
    /// What Lisp reads, and what it writes.
    pub paths: [PathBuf; 2],
    _ends: [OwnedFd; 2],
    _folder: Option<tempfile::TempDir>,
}

impl Invitation {
    pub fn to_values(&self) -> [Value; 2] {
        self.paths.each_ref().map(|path| Value::string(path.as_os_str().as_bytes()))
    }
}

impl Channel {
    pub fn open() -> io::Result<(Channel, Invitation)> {
        Channel::over_fifos().or_else(|error| Channel::over_proc().map_err(|_| error))
    }

    fn over_proc() -> io::Result<(Channel, Invitation)> {
        // This gives our number as that file system knows it.
        let pid = std::fs::read_link("/proc/self")?;
        let ((lisp_reads, to_lisp), (from_lisp, lisp_writes)) = (io::pipe()?, io::pipe()?);
        let ends: [OwnedFd; 2] = [lisp_reads.into(), lisp_writes.into()];
        let path = |end: &OwnedFd| format!("/proc/{}/fd/{}", pid.display(), end.as_raw_fd()).into();
        let invitation =
            Invitation { paths: ends.each_ref().map(path), _ends: ends, _folder: None };
        Ok((Channel::new(from_lisp.into(), to_lisp.into())?, invitation))
    }

    fn over_fifos() -> io::Result<(Channel, Invitation)> {
        let folder = scratch::folder(scratch::parents())?;
        let paths = ["in", "out"].map(|name| folder.path().join(name));
        paths.iter().try_for_each(|path| make_fifo(path))?;
        let ends = |path: &PathBuf| -> io::Result<(OwnedFd, OwnedFd)> {
            let reader = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
            Ok((reader.into(), File::options().write(true).open(path)?.into()))
        };
        let ((lisp_reads, to_lisp), (from_lisp, lisp_writes)) =
            (ends(&paths[0])?, ends(&paths[1])?);
        let invitation =
            Invitation { paths, _ends: [lisp_reads, lisp_writes], _folder: Some(folder) };
        Ok((Channel::new(from_lisp, to_lisp)?, invitation))
    }

    pub(super) fn new(from_lisp: OwnedFd, to_lisp: OwnedFd) -> io::Result<Channel> {
        rustix::io::ioctl_fionbio(&from_lisp, true)?;
        rustix::io::ioctl_fionbio(&to_lisp, true)?;
        let from_lisp = Arc::new(Inlet { file: from_lisp.into(), received: Mutex::default() });
        Ok(Channel { from_lisp, to_lisp: to_lisp.into(), codec: Codec::default() })
    }

    /// A handle that tells whether Lisp still holds its end.
    pub fn pulse(&self) -> io::Result<Pulse> {
        Ok(Pulse(self.from_lisp.clone()))
    }

    pub fn has_news(&self) -> bool {
        let (received, is_open) = self.from_lisp.received();
        !received.is_empty() || !is_open
    }

    pub fn send(&mut self, message: &Value, patience: Patience) -> Result<(), CallError> {
        let mut frame = BytesMut::new();
        let encoded = self.codec.encode(message, &mut frame);
        encoded.map_err(|error| CallError::Lisp(error.to_string()))?;
        self.send_bytes(&frame, patience)
    }

    pub fn send_bytes(&mut self, mut bytes: &[u8], patience: Patience) -> Result<(), CallError> {
        while !bytes.is_empty() {
            match self.to_lisp.write(bytes) {
                Ok(written) => bytes = &bytes[written..],
                Err(error) if is_transient(&error) => {
                    // After an interrupt Lisp may be writing too, and not read until that is done.
                    drop(self.from_lisp.received());
                    wait(&self.to_lisp, PollFlags::OUT, patience)?
                }
                Err(_) => return Err(CallError::Died),
            }
        }
        Ok(())
    }

    pub fn receive(&mut self, patience: Patience) -> Result<Value, CallError> {
        let take = |received: &mut _| self.codec.decode(received).map_err(|_| CallError::Died);
        receive(&self.from_lisp, patience, take)
    }

    /// Before the hook is loaded, Lisp speaks in lines.
    pub fn receive_line(&mut self, patience: Patience) -> Result<Vec<u8>, CallError> {
        receive(&self.from_lisp, patience, |received| {
            let end = received.iter().position(|&byte| byte == b'\n');
            Ok(end.map(|end| received.split_to(end + 1)[..end].to_vec()))
        })
    }
}

fn receive<T>(
    inlet: &Inlet,
    patience: Patience,
    mut take: impl FnMut(&mut BytesMut) -> Result<Option<T>, CallError>,
) -> Result<T, CallError> {
    loop {
        let (mut received, is_open) = inlet.received();
        match take(&mut received)? {
            Some(message) => return Ok(message),
            None if is_open => drop(received),
            None => return Err(CallError::Died),
        }
        wait(&inlet.file, PollFlags::IN, patience)?;
    }
}

pub struct Pulse(Arc<Inlet>);

impl Pulse {
    pub fn is_alive(&self) -> bool {
        self.0.received().1
    }
}

pub fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

/// What has happened to `file` once something has, or the time is up.
pub fn events(file: impl AsFd, wanted: PollFlags, time: Option<Duration>) -> PollFlags {
    let mut watched = [PollFd::new(&file, wanted)];
    let time = time.and_then(|time| Timespec::try_from(time).ok());
    poll(&mut watched, time.as_ref()).map_or(PollFlags::empty(), |_| watched[0].revents())
}

/// Returns when one of the files may have input.
pub fn await_input<const N: usize>(files: [BorrowedFd; N]) {
    let _ = poll(&mut files.map(|file| PollFd::from_borrowed_fd(file, PollFlags::IN)), None);
}

/// Returns when it is worth trying the file again.
fn wait(file: &File, wanted: PollFlags, patience: Patience) -> Result<(), CallError> {
    let left = patience.deadline.map(|end| end.saturating_duration_since(Instant::now()));
    let tick = patience.cancel.map_or(SLOW_TICK, |_| TICK);
    if !events(file, wanted, Some(left.map_or(tick, |left| left.min(tick)))).is_empty() {
        Ok(())
    } else if patience.cancel.is_some_and(CancellationToken::is_cancelled) {
        Err(CallError::Cancelled)
    } else if left == Some(Duration::ZERO) {
        Err(CallError::Timeout)
    } else {
        Ok(())
    }
}

fn make_fifo(path: &std::path::Path) -> io::Result<()> {
    let name = std::ffi::CString::new(path.as_os_str().as_encoded_bytes())?;
    // SAFETY: `name` is a valid C string that outlives the call.
    match unsafe { libc::mkfifo(name.as_ptr(), 0o600) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn fifos_are_private_and_go_away_once_opened() {
        let (_channel, invitation) = Channel::open().unwrap();
        let folder = invitation.paths[0].parent().unwrap().to_owned();
        assert_eq!(folder.metadata().unwrap().permissions().mode() & 0o777, 0o700);
        // As CCL does before it opens a file.
        assert!(invitation.paths.iter().all(|path| path.canonicalize().is_ok()));
        drop(invitation);
        assert!(!folder.exists());
    }

    #[test]
    fn asking_whether_lisp_lives_loses_nothing_that_it_said() {
        let by_proc = cfg!(target_os = "linux").then(Channel::over_proc);
        for ends in by_proc.into_iter().chain([Channel::over_fifos()]) {
            let (mut channel, invitation) = ends.unwrap();
            let mut lisp = File::options().append(true).open(&invitation.paths[1]).unwrap();
            let pulse = channel.pulse().unwrap();
            drop(invitation);
            assert!(!channel.has_news());
            lisp.write_all(b"T\n").unwrap();
            assert!(pulse.is_alive() && channel.has_news());
            drop(lisp);
            assert_eq!(channel.receive_line(Patience::default()), Ok(b"T".to_vec()));
            assert_eq!(channel.receive(Patience::default()), Err(CallError::Died));
            assert!(!pulse.is_alive());
        }
    }
}
