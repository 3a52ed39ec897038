//! Certifies books in dependency order, several at a time.

use std::path::{Path, PathBuf};

use super::causes::{Missing, SharedFix, with_shared_fix};
use super::dependencies::{ProjectBook, plan};
use super::freshness::is_up_to_date;
use super::recipe::certify_book;
use super::repairer::{Repairer, write};
use super::summary::Tally;
use crate::acl2::protocol::Manner;
use crate::advice::Breakage;
use crate::edit::{Exposure, applied};
use crate::library::Wait;
use crate::resilience::guarded;
use crate::session::{
    CheckEnd, Checked, Checker, Error, Fate, Finding, Observer, Policy, Problem, Session,
    Submission,
};
use crate::syntax::{SourceFile, distinct};

pub struct Certifier {
    pub repairer: Repairer,
    /// How many books are worked on at once.
    pub jobs: usize,
    /// Whether a book that fails is repaired and certified again.
    pub writes: bool,
    /// Whether to look for every failure, also in a book that includes one that failed.
    pub keeps_going: bool,
    /// Whether to go on with a changed event, where ACL2 admits one.
    pub accepts_changed: bool,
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
    /// How many more errors only follow from an event that was left out.
    pub later_errors: usize,
    pub warnings: Vec<String>,
    pub shared_fix: Option<SharedFix>,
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
    fn new(path: &Path, status: BookStatus) -> Certification {
        let (findings, errors, later_errors, warnings, shared_fix, written) = Default::default();
        Certification {
            path: path.into(),
            status,
            findings,
            errors,
            later_errors,
            warnings,
            shared_fix,
            written,
        }
    }

    pub fn outcome(&self) -> &'static str {
        match self.status {
            BookStatus::Certified if self.written > 0 => "repaired",
            BookStatus::Certified => "certified",
            BookStatus::UpToDate => "up to date",
            BookStatus::Failed(_) => "FAILED",
            BookStatus::Blocked(_) if self.findings.is_empty() => "not tried",
            BookStatus::Blocked(_) => "FAILED",
        }
    }

    /// Why it has no certificate.
    pub fn problem(&self) -> Option<String> {
        match &self.status {
            BookStatus::Failed(problem) => Some(problem.clone()),
            BookStatus::Blocked(book) => Some(format!("it includes {}", book.display())),
            _ => None,
        }
    }

    pub fn passed(&self) -> bool {
        matches!(self.status, BookStatus::Certified | BookStatus::UpToDate)
    }
}

/// A cause, with how many failures it is the first cause of, and in how many books.
pub struct SharedCause {
    pub cause: Breakage,
    pub failures: usize,
    pub books: usize,
}

/// The commonest first.
pub fn shared_causes(results: &[Certification]) -> Vec<SharedCause> {
    let mut shared: Vec<SharedCause> = Vec::new();
    for result in results {
        let own = result.findings.iter().filter_map(|(_, finding)| finding.advice.causes.first());
        let causes = Vec::from_iter(own.chain(result.shared_fix.iter().flat_map(|it| &it.causes)));
        for cause in distinct(causes.iter().copied()) {
            let failures = causes.iter().filter(|it| **it == cause).count();
            // In the book that has the name, no book is given.
            let is_same = |it: &&mut SharedCause| {
                Breakage { book: cause.book.clone(), ..it.cause.clone() } == *cause
            };
            match shared.iter_mut().find(is_same) {
                Some(known) => {
                    (known.failures, known.books) = (known.failures + failures, known.books + 1);
                    known.cause.book = known.cause.book.take().or(cause.book.clone());
                }
                None => shared.push(SharedCause { cause: cause.clone(), failures, books: 1 }),
            }
        }
    }
    shared.sort_by_key(|it| std::cmp::Reverse(it.failures));
    shared
}

struct Collector<'a> {
    missing: Missing,
    source: &'a SourceFile,
    result: &'a mut Certification,
}

impl Observer for Collector<'_> {
    fn found(&mut self, finding: &Finding) {
        if finding.fate == Fate::Dropped
            && (!finding.advice.kind.is_stated() || finding.advice.is_refused())
        {
            self.missing.add(self.source, &finding.place);
        }
        self.result.findings.push((self.source.place(finding.place.start), finding.clone()));
    }

    fn refused(&mut self, problem: &Problem) {
        if !problem.is_of_syntax(self.source) && self.missing.add(self.source, &problem.place) {
            self.result.later_errors += 1;
        } else {
            self.result.errors.push(problem.located(self.source));
        }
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
                    let own = self.for_book(book);
                    scope.spawn(move || drop(sender.send((index, own.work_on(book, settled)))));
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

    fn for_book(&self, book: &ProjectBook) -> Certifier {
        let repairer = Repairer { launch: book.launch.clone(), ..self.repairer.clone() };
        Certifier { repairer, ..*self }
    }

    fn work_on(&self, book: &ProjectBook, settled: Option<BookStatus>) -> Certification {
        let mut result = Certification::new(&book.path, BookStatus::Certified);
        result.warnings.extend(book.warning.clone());
        let work = || match settled {
            None => self.attempt(&book.path, self.writes && !book.is_system, &mut result),
            Some(status @ BookStatus::Blocked(_)) if self.keeps_going => {
                // ACL2 takes the uncertified book on trust, so nothing found here is written.
                let source = self.open(&book.path, &mut result)?;
                let session = self.repairer.open(&source, Manner::Trial);
                if let Err(error) =
                    session.and_then(|it| self.check(it, &source, false, &mut result))
                {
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
        let source = SourceFile::open_partly(path, &self.repairer.launch.features())?;
        result.warnings.extend(source.warnings());
        Ok(source)
    }

    fn attempt(
        &self,
        path: &Path,
        writes: bool,
        result: &mut Certification,
    ) -> Result<BookStatus, Error> {
        let source = self.open(path, result)?;
        let Some((outcome, session)) = certify_book(&self.repairer, &source)? else {
            return Ok(BookStatus::Certified);
        };
        let problem = outcome.problem().unwrap_or_default();
        let has_more = source.unreadable.is_some()
            || matches!(&outcome, Submission::Refused(it) if self.keeps_going || it.is_known());
        if !has_more && !matches!(outcome, Submission::Failed(_)) {
            return Ok(BookStatus::Failed(problem));
        }
        drop(outcome);
        let checked = self.check(session, &source, writes, result)?;
        if !self.keeps_going && checked.findings.is_empty() && source.unreadable.is_none() {
            // That is the book's own problem over again.
            result.errors.clear();
        }
        if !writes
            || Tally::of(&checked).fixed == 0
            || matches!(checked.ending, CheckEnd::Stopped(_))
        {
            return Ok(BookStatus::Failed(problem));
        }
        let (text, checked) = self
            .with_fewer_edits(&source, &checked, result)
            .unwrap_or((source.text.clone(), checked));
        let (tally, repaired) =
            (Tally::of(&checked), source.edited(applied(&text, &checked.changes))?);
        write(&source, &repaired.text)?;
        result.written = tally.fixed + usize::from(result.shared_fix.is_some());
        Ok(match (tally.is_settled(), tally.unplaced) {
            (true, 0) => certify_book(&self.repairer, &repaired)?
                .and_then(|(outcome, _)| outcome.problem())
                .map_or(BookStatus::Certified, BookStatus::Failed),
            (true, _) => BookStatus::Failed("a repair must be put in by hand".into()),
            (false, _) => BookStatus::Failed("not every failure was repaired".into()),
        })
    }

    /// The text with one fix for many proofs, and its check, if the book then does as well with fewer.
    fn with_fewer_edits(
        &self,
        source: &SourceFile,
        checked: &Checked,
        result: &mut Certification,
    ) -> Option<(Vec<u8>, Checked)> {
        let (edited, fix) = with_shared_fix(source, checked)?;
        let mut other = Certification::new(&result.path, BookStatus::Certified);
        let session = self.repairer.open(&edited, Manner::Trial).ok()?;
        let again = self.check(session, &edited, true, &mut other).ok()?;
        let (before, after) = (Tally::of(checked), Tally::of(&again));
        let is_better = after.fixed + fix.causes.len() <= before.fixed
            && after.is_settled()
            && after.unplaced == 0
            && again.ending == CheckEnd::Complete;
        is_better.then(|| {
            (result.findings, result.shared_fix) = (other.findings, Some(fix));
            (result.errors, result.later_errors) = (other.errors, other.later_errors);
            (edited.text, again)
        })
    }

    /// Runs the book a form at a time, which ties each failure to the text that the user wrote.
    fn check(
        &self,
        session: Session,
        source: &SourceFile,
        writes: bool,
        result: &mut Certification,
    ) -> Result<Checked, Error> {
        let policy = Policy {
            keeps_going: self.keeps_going,
            accepts_changed: self.accepts_changed,
            ends_with_text: true,
            trusts_replay: !writes,
            // What the book exports stays the same, so the books that include it certify as before.
            exposure: Exposure::Book,
            is_trial: true,
            ..Policy::default()
        };
        Checker::new(session, self.repairer.settings.clone(), policy, Wait::No)
            .check(source, &mut Collector { missing: Missing::default(), source, result })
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
    (!book.named && is_up_to_date(book)).then_some(BookStatus::UpToDate)
}
