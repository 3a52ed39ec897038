//! Giving way to plain ACL2, and saying why.

use std::io::{self, Write};
use std::os::unix::process::CommandExt;

use crate::acl2::{self, Launch};

/// Replaces this process by ACL2. Returns only if that fails.
pub fn become_plain_acl2(launch: &Launch) -> acl2::Error {
    match launch.command() {
        Ok(mut command) => launch.failed_to_start(&command.exec()),
        Err(error) => error,
    }
}

pub fn complain(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "acl2ml-wrap: {message}");
}
