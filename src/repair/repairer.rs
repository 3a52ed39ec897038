//! Takes a file through a session, and saves its repairs.

use std::path::PathBuf;
use std::time::Duration;

use crate::acl2::Launch;
use crate::acl2::driver::Limits;
use crate::acl2::protocol::Manner;
use crate::files::{self, Readers, WriteError};
use crate::library::Wait;
use crate::session::{Checked, Checker, Error, Observer, Policy, Session, Setup};
use crate::settings::Settings;
use crate::syntax::SourceFile;

/// What repairs share, whichever file they are in.
#[derive(Clone)]
pub struct Repairer {
    pub launch: Launch,
    /// The longest that ACL2's own attempt at a proof may take.
    pub attempt: Option<Duration>,
    pub settings: Settings,
    pub limits: Limits,
}

impl Repairer {
    pub fn new(launch: Launch, attempt: Option<Duration>, settings: Settings) -> Self {
        Repairer { launch, attempt, settings, limits: Limits::default() }
    }

    /// An ACL2 in the file's folder that has run its portcullis commands.
    pub fn open(&self, source: &SourceFile, manner: Manner) -> Result<Session, Error> {
        let setup = Setup { launch: self.launch.clone(), attempt: self.attempt };
        Session::open(&setup, source, manner, self.limits.clone())
    }

    /// Runs the whole file in an ACL2 of its own. `wait` is for the index of the community books.
    pub fn check(
        &self,
        source: &SourceFile,
        policy: Policy,
        wait: Wait,
        observer: &mut dyn Observer,
    ) -> Result<Checked, Error> {
        Checker::new(self.open(source, Manner::Real)?, self.settings.clone(), policy, wait)
            .check(source, observer)
    }
}

/// Replaces the file that `original` was read from, unless someone has changed it since.
pub fn write(original: &SourceFile, text: &[u8]) -> Result<(), Error> {
    let path = &original.path;
    // Reading a pipe again could wait for ever.
    if !(path.is_file() && std::fs::read(path).is_ok_and(|now| now == original.text)) {
        let cause =
            if path.is_file() { "it was edited during the repair" } else { "it is no file" };
        return Err(WriteError::Refused(path.clone(), std::io::Error::other(cause)).into());
    }
    Ok(files::replace(path, text, Readers::Usual)?)
}

/// A book may be named as ACL2 names it, without `.lisp`, or as `make` does, by its certificate.
pub fn book_file(name: PathBuf) -> PathBuf {
    if name.extension().is_some_and(|extension| extension == "cert") {
        return name.with_extension("lisp");
    }
    let mut file = name.clone().into_os_string();
    file.push(".lisp");
    Some(PathBuf::from(file)).filter(|file| !name.is_file() && file.is_file()).unwrap_or(name)
}
