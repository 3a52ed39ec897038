//! Certifies books in dependency order, several at a time.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use super::dependencies::{Book, plan};
use super::{Ending, Error, Finding, Observer, Repairer, problem};
use crate::acl2::Outcome;
use crate::advice::Advice;
use crate::syntax::{Package, Reader, Source, Value, print, to_latin1};

pub struct Certification {
    pub path: PathBuf,
    pub status: Status,
    /// On each theorem that failed, repaired or not.
    pub advice: Vec<Advice>,
    /// How many repairs were written to the book.
    pub written: usize,
}

pub enum Status {
    Certified,
    /// An included book whose certificate is newer than all that it rests on.
    UpToDate,
    Failed(String),
    /// Not tried, since this book that it includes is not certified.
    Blocked(PathBuf),
}

impl Certification {
    fn new(book: &Book, status: Status) -> Certification {
        Certification { path: book.path.clone(), status, advice: Vec::new(), written: 0 }
    }

    pub fn passed(&self) -> bool {
        matches!(self.status, Status::Certified | Status::UpToDate)
    }
}

impl Observer for Certification {
    fn found(&mut self, finding: Finding) {
        self.advice.push(finding.advice);
    }
}

impl Repairer<'_> {
    /// Calls `finished` as each book ends. With `write`, a book that fails is repaired and
    /// certified again.
    pub fn certify(
        &self,
        named: &[PathBuf],
        jobs: usize,
        write: bool,
        mut finished: impl FnMut(&Certification),
    ) -> Vec<Certification> {
        let books = plan(named, &self.launch);
        let mut results: Vec<Option<Certification>> = books.iter().map(|_| None).collect();
        let mut waiting: Vec<usize> = (0..books.len()).collect();
        let (sender, receiver) = crossbeam_channel::unbounded();
        std::thread::scope(|scope| {
            let mut running = 0;
            while running > 0 || !waiting.is_empty() {
                let is_ready = |&at: &usize| {
                    books[at]
                        .includes
                        .iter()
                        .chain(&books[at].mentions)
                        .all(|&i| results[i].is_some())
                };
                if let Some(place) = waiting.iter().position(is_ready).filter(|_| running < jobs) {
                    let (index, sender) = (waiting.remove(place), sender.clone());
                    let book = &books[index];
                    let included = book.includes.iter().flat_map(|&at| &results[at]);
                    let settled = status_without_acl2(book, &included.collect::<Vec<_>>());
                    scope.spawn(move || {
                        let result = match settled {
                            Some(status) => Certification::new(book, status),
                            None => self.certify_book(book, write && !book.is_system),
                        };
                        sender.send((index, result))
                    });
                    running += 1;
                } else if let Ok((index, result)) = receiver.recv() {
                    finished(&result);
                    results[index] = Some(result);
                    running -= 1;
                }
            }
        });
        results.into_iter().flatten().collect()
    }

    fn certify_book(&self, book: &Book, write: bool) -> Certification {
        let mut result = Certification::new(book, Status::Certified);
        let attempt = || self.attempt_certification(&book.path, write, &mut result);
        result.status = match catch_unwind(AssertUnwindSafe(attempt)) {
            Ok(Ok(status)) => status,
            Ok(Err(error)) => Status::Failed(error.to_string()),
            Err(_) => Status::Failed("acl2ml broke while certifying it".into()),
        };
        result
    }

    fn attempt_certification(
        &self,
        path: &Path,
        write: bool,
        result: &mut Certification,
    ) -> Result<Status, Error> {
        let certificate = path.with_extension("cert");
        match fs::remove_file(&certificate) {
            Err(error) if certificate.exists() => {
                return Ok(Status::Failed(format!("cannot remove its old certificate: {error}")));
            }
            _ => {}
        }
        let source = Source::open_in(path, &self.launch.features())?;
        let mut driver = self.start(&source)?;
        let outcome = driver.submit(&certify_command(&source)?);
        match &outcome {
            Outcome::Passed if certificate.is_file() => return Ok(Status::Certified),
            Outcome::TheoremFailed(..) if write => {
                drop(driver);
                let repaired = self.repair(&source, true, result)?;
                if repaired.placed > 0 {
                    super::write(&source, &repaired.text)?;
                    result.written = repaired.placed;
                }
                let problem = match repaired.ending {
                    Ending::Complete if repaired.unplaced == 0 => {
                        return self.attempt_certification(path, false, result);
                    }
                    Ending::Complete => "a macro made a theorem: repair it by hand".into(),
                    Ending::Resisted => "a theorem was not repaired".into(),
                    Ending::Stuck { place, problem } => format!("{place}: {problem}"),
                    Ending::Broken(error) => return Err(error),
                };
                return Ok(Status::Failed(problem));
            }
            Outcome::TheoremFailed(failure, snapshot) => {
                result.advice.push(self.advise(&source, failure, snapshot));
            }
            _ => {}
        }
        Ok(Status::Failed(problem(&outcome).unwrap_or("ACL2 wrote no certificate".into())))
    }
}

/// A book that the user named is always tried, so that file dates alone never pass it.
fn status_without_acl2(book: &Book, included: &[&Certification]) -> Option<Status> {
    if let Some(fault) = &book.fault {
        return Some(Status::Failed(fault.clone()));
    }
    if let Some(failed) = included.iter().find(|other| !other.passed()) {
        return Some(Status::Blocked(failed.path.clone()));
    }
    let modified = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    let certified = modified(&book.path.with_extension("cert")).filter(|_| !book.named)?;
    let certificates = included.iter().map(|other| other.path.with_extension("cert"));
    let mut inputs = book.files.iter().cloned().chain(certificates);
    let is_current = inputs.all(|file| modified(&file).is_some_and(|time| time <= certified));
    is_current.then_some(Status::UpToDate)
}

/// The arguments come from the portcullis file's `cert-flags:` comment, as for `cert.pl`, or else
/// from its `certify-book` or `begin-book`, or else from such a comment in the book.
fn certify_command(book: &Source) -> Result<Vec<u8>, Error> {
    let portcullis = book.portcullis()?;
    let commented = portcullis.as_ref().and_then(|file| cert_flags(&file.text)).map(without_count);
    let written = portcullis.as_ref().and_then(|file| {
        let form = file.certify_form()?;
        let is_acl2s = form.operator() == b"BEGIN-BOOK";
        let start = form.parts.get(if is_acl2s { 0 } else { 1 })?.span.end;
        let arguments = &file.text[start..form.span.end - 1];
        Some(if is_acl2s { arguments } else { without_count(arguments) })
    });
    let own = || cert_flags(&book.text).map(without_count);
    let arguments = commented.or(written).or_else(own).unwrap_or(b"t");
    let name = Value::string(book.path.file_stem().unwrap_or_default().as_encoded_bytes());
    let name = to_latin1(&print(&name, &Package::acl2()));
    Ok([b"(certify-book ", &name[..], b" ? ", arguments, b"\n)"].concat())
}

/// The first argument counts the portcullis commands, to which the included books add their own.
fn without_count(arguments: &[u8]) -> &[u8] {
    let count = Reader::new(arguments, &Package::acl2()).next().and_then(Result::ok);
    count.map_or(arguments, |count| &arguments[count.span.end..])
}

fn cert_flags(text: &[u8]) -> Option<&[u8]> {
    text.split(|&byte| byte == b'\n').find_map(|line| {
        let comment = line.trim_ascii_start().strip_prefix(b";")?;
        let start = comment.iter().position(|byte| !b"; \t".contains(byte))?;
        comment[start..].strip_prefix(b"cert-flags:")
    })
}
