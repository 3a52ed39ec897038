//! What an ACL2 says of itself, where that must be known before a file is run in it.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::channel::{Channel, Patience};
use super::hook::{START_TIME, filled};
use super::includes::real_path;
use super::launch::Group;
use super::{Launch, scratch};
use crate::syntax::Features;

/// Prints each fact on a marked line. The state global for the books went in 8.6. One feature may
/// hold in ACL2's loop alone.
const QUESTIONS: &str = r#"
#+acl2-loop-only (acl2::princ$ "
acl2ml-feature ACL2-LOOP-ONLY
" acl2::*standard-co* acl2::state)
(acl2::value :q)
(cl:format cl:t "~%acl2ml-version ~a~%acl2ml-books ~a~%~{acl2ml-feature ~a~%~}"
  acl2_global_acl2::acl2-version
  (cl:if (cl:boundp 'acl2_global_acl2::system-books-dir)
         (cl:symbol-value 'acl2_global_acl2::system-books-dir)
         (cl:cdr (cl:assoc :system (acl2::global-val 'acl2::project-dir-alist
                                                     (acl2::w acl2::*the-live-state*)))))
  (cl:mapcar #'cl:symbol-name cl:*features*))
(cl:format cl:t "~%acl2ml-linked ~a~%"
  (acl2::parse-book-name "/" @LINK@ ".lisp" :acl2ml acl2::*the-live-state*))
(acl2::exit-lisp 0)
"#;

#[derive(Clone, Default)]
struct Facts {
    features: Vec<Vec<u8>>,
    system_books: Option<PathBuf>,
    version: Option<Vec<u8>>,
    follows_links: bool,
}

impl Launch {
    /// For reading files as this ACL2 does. It is started only once a file tests a feature.
    pub fn features(&self) -> Features {
        let launch = self.clone();
        Features::asking(move || Some(launch.facts().features).filter(|it| !it.is_empty()))
    }

    /// The folder of the community books, unless this ACL2 does not start.
    pub fn system_books(&self) -> Option<PathBuf> {
        self.told_books.clone().or_else(|| self.facts().system_books)
    }

    /// As its certificates give it.
    pub fn version(&self) -> Option<Vec<u8>> {
        self.facts().version
    }

    /// The book that this ACL2 takes the file for. A symbolic link is a book of its own folder in
    /// 8.5, and in 8.7 it is its target, which then gets the certificate.
    pub fn book_behind(&self, file: &Path) -> PathBuf {
        if file.is_symlink() && self.facts().follows_links { real_path(file) } else { file.into() }
    }

    fn facts(&self) -> Facts {
        static KNOWN: Mutex<BTreeMap<Vec<OsString>, Facts>> = Mutex::new(BTreeMap::new());
        let key = [&self.program].into_iter().chain(&self.args).cloned().collect();
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        // An ACL2 that does not start is reported when the file is run.
        known.entry(key).or_insert_with(|| self.ask_facts().unwrap_or_default()).clone()
    }

    fn ask_facts(&self) -> Option<Facts> {
        let mut command = Launch { customized: false, ..self.clone() }.command().ok()?;
        let ((stdin, mut input), (output, stdout)) = (std::io::pipe().ok()?, std::io::pipe().ok()?);
        let folder = scratch::folder(scratch::parents()).ok()?;
        let link = folder.path().join("link.lisp");
        // Where there can be no link, the other facts still stand.
        let _ = std::fs::write(link.with_file_name("target.lisp"), "")
            .and_then(|()| std::os::unix::fs::symlink("target.lisp", &link));
        input.write_all(&filled(QUESTIONS, &[&link.with_extension("")])).ok()?;
        let group = Group::new().ok()?;
        group.enrol(command.stdin(stdin).stdout(stdout).stderr(Stdio::null()));
        // The group reaps it.
        command.spawn().map(drop).ok()?;
        drop(command);
        let mut channel = Channel::new(output.into(), input.into()).ok()?;
        let patience = Patience { deadline: Some(Instant::now() + START_TIME), cancel: None };
        let mut facts = Facts::default();
        while let Ok(line) = channel.receive_line(patience) {
            if let Some(folder) = line.strip_prefix(b"acl2ml-books ") {
                facts.system_books = Some(OsStr::from_bytes(folder).into());
            } else if let Some(version) = line.strip_prefix(b"acl2ml-version ") {
                facts.version = Some(version.into());
            } else if line.starts_with(b"acl2ml-linked ") {
                facts.follows_links = line.ends_with(b"target.lisp");
            }
            facts.features.extend(line.strip_prefix(b"acl2ml-feature ").map(Vec::from));
        }
        Some(facts)
    }
}
