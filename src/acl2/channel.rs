//! A private two-way connection to one Lisp process.
//!
//! Portable Lisp can only open paths. On Linux those are our own descriptors under `/proc`, which
//! no other user can open and which leave no file behind. Elsewhere they are FIFOs in a private
//! folder, removed as soon as Lisp has opened them.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use bytes::BytesMut;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use tokio_util::codec::{Decoder, Encoder};
use tokio_util::sync::CancellationToken;

use super::CallError;
use super::wire::Codec;
use crate::syntax::Value;

/// How soon a wait notices cancellation.
const TICK: Duration = Duration::from_millis(5);

/// When to give up waiting.
#[derive(Clone, Copy, Default)]
pub struct Patience<'a> {
    pub deadline: Option<Instant>,
    pub cancel: Option<&'a CancellationToken>,
}

pub struct Channel {
    from_lisp: File,
    to_lisp: File,
    codec: Codec,
    received: BytesMut,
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
        // `/proc/self` gives our number as that file system knows it.
        match std::fs::read_link("/proc/self") {
            Ok(pid) if cfg!(target_os = "linux") => Channel::over_pipes(pid),
            _ => Channel::over_fifos(),
        }
    }

    fn over_pipes(pid: PathBuf) -> io::Result<(Channel, Invitation)> {
        let ((lisp_reads, to_lisp), (from_lisp, lisp_writes)) = (io::pipe()?, io::pipe()?);
        let ends: [OwnedFd; 2] = [lisp_reads.into(), lisp_writes.into()];
        let path = |end: &OwnedFd| format!("/proc/{}/fd/{}", pid.display(), end.as_raw_fd()).into();
        let invitation =
            Invitation { paths: ends.each_ref().map(path), _ends: ends, _folder: None };
        Ok((Channel::new(from_lisp.into(), to_lisp.into())?, invitation))
    }

    fn over_fifos() -> io::Result<(Channel, Invitation)> {
        let private = std::fs::Permissions::from_mode(0o700);
        let folder = tempfile::Builder::new().prefix("acl2ml").permissions(private).tempdir()?;
        let paths = ["in", "out"].map(|name| folder.path().join(name));
        let ends = |path: &PathBuf| -> io::Result<(OwnedFd, OwnedFd)> {
            let name = std::ffi::CString::new(path.as_os_str().as_bytes())?;
            // SAFETY: `name` is a valid C string that outlives the call.
            if unsafe { libc::mkfifo(name.as_ptr(), 0o600) } != 0 {
                return Err(io::Error::last_os_error());
            }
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
        let (from_lisp, to_lisp) = (from_lisp.into(), to_lisp.into());
        Ok(Channel { from_lisp, to_lisp, codec: Codec::default(), received: BytesMut::new() })
    }

    /// A handle that tells whether Lisp still holds its end.
    pub fn pulse(&self) -> io::Result<Pulse> {
        Ok(Pulse(self.from_lisp.try_clone()?))
    }

    pub fn has_news(&self) -> bool {
        !events(&self.from_lisp, PollFlags::IN, Some(Duration::ZERO)).is_empty()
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
                    wait(&self.to_lisp, PollFlags::OUT, patience)?
                }
                Err(_) => return Err(CallError::Died),
            }
        }
        Ok(())
    }

    pub fn receive(&mut self, patience: Patience) -> Result<Value, CallError> {
        loop {
            match self.codec.decode(&mut self.received) {
                Ok(Some(message)) => return Ok(message),
                Ok(None) => self.fill(patience)?,
                Err(_) => return Err(CallError::Died),
            }
        }
    }

    /// Before the hook is loaded, Lisp speaks in lines.
    pub fn receive_line(&mut self, patience: Patience) -> Result<Vec<u8>, CallError> {
        loop {
            match self.received.iter().position(|&byte| byte == b'\n') {
                Some(end) => return Ok(self.received.split_to(end + 1)[..end].to_vec()),
                None => self.fill(patience)?,
            }
        }
    }

    fn fill(&mut self, patience: Patience) -> Result<(), CallError> {
        wait(&self.from_lisp, PollFlags::IN, patience)?;
        let mut chunk = [0; 1 << 14];
        match self.from_lisp.read(&mut chunk) {
            Ok(0) => return Err(CallError::Died),
            Ok(length) => self.received.extend_from_slice(&chunk[..length]),
            Err(error) if is_transient(&error) => {}
            Err(_) => return Err(CallError::Died),
        }
        Ok(())
    }
}

pub struct Pulse(File);

impl Pulse {
    pub fn is_alive(&self) -> bool {
        !events(&self.0, PollFlags::IN, Some(Duration::ZERO)).contains(PollFlags::HUP)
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

fn wait(file: &File, wanted: PollFlags, patience: Patience) -> Result<(), CallError> {
    loop {
        let left = patience.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let time = left.into_iter().chain(patience.cancel.map(|_| TICK)).min();
        if !events(file, wanted, time).is_empty() {
            return Ok(());
        } else if patience.cancel.is_some_and(CancellationToken::is_cancelled) {
            return Err(CallError::Cancelled);
        } else if left == Some(Duration::ZERO) {
            return Err(CallError::Timeout);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fifos_are_private_and_go_away_once_opened() {
        let (mut channel, invitation) = Channel::over_fifos().unwrap();
        let folder = invitation.paths[0].parent().unwrap().to_owned();
        assert_eq!(folder.metadata().unwrap().permissions().mode() & 0o777, 0o700);
        let mut lisp = File::options().append(true).open(&invitation.paths[1]).unwrap();
        drop(invitation);
        assert!(!folder.exists());
        lisp.write_all(b"T\n").unwrap();
        assert_eq!(channel.receive_line(Patience::default()), Ok(b"T".to_vec()));
        drop(lisp);
        assert_eq!(channel.receive(Patience::default()), Err(CallError::Died));
    }
}
