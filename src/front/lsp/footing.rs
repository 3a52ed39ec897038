//! What a file's ACL2 rests on that undoing cannot take back.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::acl2::includes::Scanner;
use crate::acl2::{self, Launch};
use crate::syntax::{SourceError, SourceFile};

pub struct Footing {
    path: PathBuf,
    prelude: Vec<Vec<u8>>,
    program: OsString,
    /// The books that it includes, their certificates, and the files that it loads.
    files: Vec<(PathBuf, Option<SystemTime>)>,
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|file| file.modified()).ok()
}

impl Footing {
    pub fn of(source: &SourceFile, launch: &Launch) -> Result<Footing, SourceError> {
        let mentions = Scanner::new(launch).scan(source)?;
        let books = mentions.includes.into_iter().map(|it| it.path);
        let files =
            books.flat_map(|book| [book.with_extension("cert"), book]).chain(mentions.files);
        let own = source.path.canonicalize().ok();
        let files = files.filter(|file| file.canonicalize().ok() != own || !file.exists());
        Ok(Footing {
            path: source.path.clone(),
            prelude: acl2::prelude(source, launch)?.into_iter().map(|step| step.text).collect(),
            program: launch.program.clone(),
            files: files.map(|file| (file.clone(), modified(&file))).collect(),
        })
    }

    /// Whether an ACL2 that has stood on this can go on with `next`.
    pub fn leads_to(&self, next: &Footing) -> bool {
        (&self.path, &self.prelude) == (&next.path, &next.prelude)
            && self.program == next.program
            && self.files.iter().all(|(file, time)| modified(file) == *time)
    }
}
