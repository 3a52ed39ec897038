//! What a file's ACL2 rests on that undoing cannot take back.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::acl2::includes::Scanner;
use crate::acl2::protocol::{Ask, FilesRead};
use crate::acl2::{self, Launch};
use crate::front::stamps::Stamps;
use crate::session::Session;
use crate::syntax::{SourceError, SourceFile};

/// How a file's ACL2 is started.
#[derive(PartialEq)]
pub struct Start {
    path: PathBuf,
    program: OsString,
    prelude: Vec<Vec<u8>>,
}

pub struct Footing {
    start: Start,
    /// All that ACL2 has read, at any depth, and what the text says that it depends on.
    files: Stamps,
    /// False if ACL2 may have read something other than what is noted.
    is_known: bool,
}

impl Start {
    pub fn of(source: &SourceFile, launch: &Launch) -> Result<Start, SourceError> {
        let prelude = acl2::prelude(source, launch)?.into_iter().map(|step| step.text).collect();
        Ok(Start { path: source.path.clone(), program: launch.program.clone(), prelude })
    }
}

impl Footing {
    pub fn new(start: Start) -> Footing {
        Footing { start, files: Stamps::default(), is_known: true }
    }

    /// Whether its ACL2 is as good as a new one with this start.
    pub fn serves(&self, start: &Start) -> bool {
        self.is_known && self.start == *start && self.files.changed().next().is_none()
    }

    /// After a check that began at that time.
    pub fn note(
        &mut self,
        session: &mut Session,
        source: &SourceFile,
        launch: &Launch,
        began: SystemTime,
    ) {
        let (folder, own) =
            (source.path.parent().unwrap_or(Path::new("")), source.path.canonicalize());
        let named = Scanner::new(launch).scan(source).unwrap_or_default().files.into_iter();
        let read = session.ask(&FilesRead {});
        self.files.add(named.filter(|file| {
            file.is_file() && file.canonicalize().ok().as_ref() != own.as_ref().ok()
        }));
        self.files.add(read.iter().flatten().map(|file| folder.join(file)));
        self.is_known = read.is_ok() && !self.files.is_any_newer_than(began);
    }
}
