//! Certifies books in dependency order, several at a time.

use std::fs;

use std::path::{Path, PathBuf};

use super::dependencies::{ProjectBook, plan};
use super::repairer::{Repairer, write};
use super::summary::Tally;
use crate::edit::applied;
use crate::library::Wait;
use crate::resilience::guarded;
use crate::session::{Checked, Error, Finding, Observer, Policy, Problem, Submission};
use crate::syntax::{Package, Reader, SourceFile, Value, print, to_latin1};

pub struct Certifier {
    pub repairer: Repairer,
    /// How many books are worked on at once.
    pub jobs: usize,
    /// Whether a book that fails is repaired and certified again.
    pub writes: bool,
    /// Whether to look for every failure, also in a book that includes one that failed.
    pub keeps_going: bool,
}

pub enum Progress<'a> {
    Planned { books: usize },
    Started(&'a Path),
    Finished(&'a Certification),
}

pub struct Certification {
    pub path: PathBuf,
    pub status: BookStatus,
    /// Each proof that failed, repaired or not, with its place.
    pub findings: Vec<(String, Finding)>,
    /// The other errors that looking for those came upon, each with its place.
    pub errors: Vec<String>,
    pub warnings: Vec<String>,
    /// How many repairs were written to the book.
    pub written: usize,
}

pub enum BookStatus {
    Certified,
    /// An included book whose certificate is newer than all that it rests on.
    UpToDate,
    Failed(String),
    /// Not certified, since this book that it includes is not certified.
    Blocked(PathBuf),
}

impl Certification {
    fn new(book: &ProjectBook, status: BookStatus) -> Certification {
        let (findings, errors, warnings) = Default::default();
        Certification { path: book.path.clone(), status, findings, errors, warnings, written: 0 }
    }

    pub fn passed(&self) -> bool {
        matches!(self.status, BookStatus::Certified | BookStatus::UpToDate)
    }
}

struct Collector<'a> {
    source: &'a SourceFile,
    result: &'a mut Certification,
}

impl Observer for Collector<'_> {
    fn found(&mut self, finding: &Finding) {
        self.result.findings.push((self.source.place(finding.place.start), finding.clone()));
    }

    fn refused(&mut self, Problem { place, message }: &Problem) {
        self.result.errors.push(format!("{}: {message}", self.source.place(place.start)));
    }

    fn warned(&mut self, warning: &str) {
        self.result.warnings.push(warning.into());
    }
}

impl Certifier {
    pub fn certify(&self, named: &[PathBuf], mut tell: impl FnMut(Progress)) -> Vec<Certification> {
        let books = plan(named, &self.repairer.launch);
        tell(Progress::Planned { books: books.len() });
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
                if let Some(place) =
                    waiting.iter().position(is_ready).filter(|_| running < self.jobs)
                {
                    let (index, sender) = (waiting.remove(place), sender.clone());
                    let book = &books[index];
                    let included = book.includes.iter().flat_map(|&at| &results[at]);
                    let settled = status_without_acl2(book, &included.collect::<Vec<_>>());
                    tell(Progress::Started(&book.path));
                    scope.spawn(move || drop(sender.send((index, self.work_on(book, settled)))));
                    running += 1;
                } else if let Ok((index, result)) = receiver.recv() {
                    tell(Progress::Finished(&result));
                    results[index] = Some(result);
                    running -= 1;
                }
            }
        });
        results.into_iter().flatten().collect()
    }

    fn work_on(&self, book: &ProjectBook, settled: Option<BookStatus>) -> Certification {
        let mut result = Certification::new(book, BookStatus::Certified);
        let work = || match settled {
            None => self.attempt(&book.path, self.writes && !book.is_system, &mut result),
            Some(status @ BookStatus::Blocked(_)) if self.keeps_going => {
                // ACL2 takes the uncertified book on trust, so nothing found here is written.
                let source = self.open(&book.path, &mut result)?;
                if let Err(error) = self.check(&source, false, &mut result) {
                    result.errors.push(error.to_string());
                }
                Ok(status)
            }
            Some(status) => Ok(status),
        };
        result.status = match guarded(work) {
            Ok(Ok(status)) => status,
            Ok(Err(error)) => BookStatus::Failed(error.to_string()),
            Err(cause) => BookStatus::Failed(format!("acl2ml broke while certifying it: {cause}")),
        };
        result
    }

    fn open(&self, path: &Path, result: &mut Certification) -> Result<SourceFile, Error> {
        let source = SourceFile::open_in(path, &self.repairer.launch.features())?;
        result.warnings = source.warnings();
        Ok(source)
    }

    fn attempt(
        &self,
        path: &Path,
        writes: bool,
        result: &mut Certification,
    ) -> Result<BookStatus, Error> {
        let source = self.open(path, result)?;
        let outcome = self.run_certify_book(&source)?;
        let Some(problem) = outcome.problem() else { return Ok(BookStatus::Certified) };
        let has_more = self.keeps_going && matches!(outcome, Submission::Refused(_));
        if !has_more && !matches!(outcome, Submission::Failed(_)) {
            return Ok(BookStatus::Failed(problem));
        }
        drop(outcome);
        let checked = self.check(&source, writes, result)?;
        let tally = Tally::of(&checked);
        if !writes || tally.fixed == 0 {
            return Ok(BookStatus::Failed(problem));
        }
        let repaired = source.edited(applied(&source.text, &checked.changes))?;
        write(&source, &repaired.text)?;
        result.written = tally.fixed;
        Ok(match (tally.is_settled(), tally.unplaced) {
            (true, 0) => self
                .run_certify_book(&repaired)?
                .problem()
                .map_or(BookStatus::Certified, BookStatus::Failed),
            (true, _) => BookStatus::Failed("a repair must be put in by hand".into()),
            (false, _) => BookStatus::Failed("not every failure was repaired".into()),
        })
    }

    /// Only this makes a certificate, and in an ACL2 of its own, in which nothing was assumed.
    fn run_certify_book(&self, source: &SourceFile) -> Result<Submission, Error> {
        let certificate = source.path.with_extension("cert");
        let fault = |problem| Error::Load { place: certificate.display().to_string(), problem };
        match fs::remove_file(&certificate) {
            Err(error) if certificate.exists() => {
                return Err(fault(format!("cannot remove it: {error}")));
            }
            _ => {}
        }
        match self.repairer.open(source)?.submit(&certify_command(source)?) {
            Submission::Passed | Submission::Ended if !certificate.is_file() => {
                Err(fault("ACL2 did not write it".into()))
            }
            outcome => Ok(outcome),
        }
    }

    /// Runs the book a form at a time, which ties each failure to the text that the user wrote.
    fn check(
        &self,
        source: &SourceFile,
        writes: bool,
        result: &mut Certification,
    ) -> Result<Checked, Error> {
        let policy = Policy {
            keeps_going: self.keeps_going,
            ends_with_text: true,
            trusts_replay: !writes,
            ..Policy::default()
        };
        self.repairer.check(source, policy, Wait::No, &mut Collector { source, result })
    }
}

/// A book that the user named is always tried, so that file dates alone never pass it.
fn status_without_acl2(book: &ProjectBook, included: &[&Certification]) -> Option<BookStatus> {
    if let Some(fault) = &book.fault {
        return Some(BookStatus::Failed(fault.clone()));
    }
    if let Some(failed) = included.iter().find(|other| !other.passed()) {
        return Some(BookStatus::Blocked(failed.path.clone()));
    }
    let modified = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    let certified = modified(&book.path.with_extension("cert")).filter(|_| !book.named)?;
    let certificates = included.iter().map(|other| other.path.with_extension("cert"));
    let mut inputs = book.files.iter().cloned().chain(certificates);
    let is_current = inputs.all(|file| modified(&file).is_some_and(|time| time <= certified));
    is_current.then_some(BookStatus::UpToDate)
}

/// The arguments come from the portcullis file's `cert-flags:` comment, as for `cert.pl`, or else
/// from its `certify-book` or `begin-book`, or else from such a comment in the book.
fn certify_command(book: &SourceFile) -> Result<Vec<u8>, Error> {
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
