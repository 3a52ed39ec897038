//! How a command speaks, and how it ends.

use std::io::{self, Write};
use std::process::ExitCode;

/// The exit status for a bad call, a missing ACL2 or a file that does not load.
pub const TROUBLE: u8 = 2;

pub type Exit = Result<ExitCode, Box<dyn std::error::Error>>;

/// Writes to stdout. A reader that has gone, such as `head`, is no error.
pub fn show(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(io::Error::new(error.kind(), format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to stderr, if there is one.
pub fn complain(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "acl2ml: {message}");
}
