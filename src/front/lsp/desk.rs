//! The thread that holds one ACL2, for one file at a time.

use std::ops::Range;
use std::sync::Arc;
use std::time::SystemTime;

use crossbeam_channel::{Receiver, Sender};
use lsp_types::Position;
use rustc_hash::FxHashMap;

use super::footing::{Footing, Start};
use super::hover::{Hover, NameFacts, fate_in};
use super::jobs::{CheckJob, CheckReport, DeskJob, Event};
use super::marks::{Mark, Remedy, SYNTAX};
use super::text::Text;
use crate::acl2::driver::Limits;
use crate::acl2::protocol::Manner;
use crate::acl2::{Failure, assumptions_of};
use crate::front::serving::{self, guarded};
use crate::library::Wait;
use crate::repair::Tally;
use crate::report::counted;
use crate::session::{Checked, Checker, Fate, Finding, Observer, Policy, Problem, Session, Setup};
use crate::settings::Settings;
use crate::syntax::{SourceError, SourceFile, Symbol};

pub struct Desk {
    setup: Setup,
    settings: Settings,
    events: Sender<Event>,
    loaded: Option<LoadedFile>,
    /// Of the file's last check, as far as that got.
    report: CheckReport,
}

struct LoadedFile {
    checker: Checker,
    footing: Footing,
    /// The false events, whose names the world has only stand-ins for.
    dropped: Vec<Symbol>,
    /// By name, since the last check.
    hovered: FxHashMap<String, Option<NameFacts>>,
}

impl Desk {
    pub fn new(setup: Setup, settings: Settings, events: Sender<Event>) -> Desk {
        Desk { setup, settings, events, loaded: None, report: CheckReport::default() }
    }

    pub fn work(mut self, jobs: Receiver<DeskJob>) {
        for job in &jobs {
            let event = match job {
                DeskJob::Check(check) => {
                    Event::Finished { ticket: check.ticket, summary: self.check(&check) }
                }
                // The cursor has moved on, or a check is waiting.
                DeskJob::Hover(hover) if !jobs.is_empty() => Event::Answer(hover.answer(None)),
                DeskJob::Hover(hover) => {
                    let known = guarded(|| Ok(self.look_up(&hover))).unwrap_or_default();
                    Event::Answer(hover.answer(known))
                }
                DeskJob::Release => {
                    (self.loaded, self.report) = (None, CheckReport::default());
                    continue;
                }
            };
            let _ = self.events.send(event);
        }
        // The server takes the end of the events to mean that ACL2 has gone.
        self.loaded = None;
    }

    /// Returns a summary.
    fn check(&mut self, check: &CheckJob) -> String {
        let text = Text::of_file(&check.path, &check.text);
        let path = self.setup.launch.book_behind(&check.path);
        let (launch, warning) = self.setup.launch.for_book(&path);
        warning.into_iter().for_each(|it| drop(self.events.send(Event::Warning(it))));
        let (features, setup) = (launch.features(), Setup { launch, ..self.setup });
        let summary =
            guarded(|| match SourceFile::read_partly(&path, text.bytes.clone(), &features) {
                _ if check.cancel.is_cancelled() => Ok(String::new()),
                Ok(source) => {
                    self.run(&setup, check, &text, &source).map_err(|error| error.to_string())
                }
                Err(SourceError::Syntax { error, .. }) => {
                    self.keep_unchanged(&check.text);
                    let place = error.offset..error.offset + 1;
                    self.report.marks.push(Mark::error(
                        &text,
                        &place,
                        SYNTAX,
                        error.cause.to_string(),
                    ));
                    Ok(format!("not checked: {error}"))
                }
                Err(error) => Err(error.to_string()),
            });
        let summary = summary.unwrap_or_else(|problem| {
            let line = text.bytes.iter().take_while(|byte| !b"\r\n".contains(byte)).count();
            let marks = vec![Mark::error(&text, &(0..line), "error", problem.clone())];
            (self.loaded, self.report) =
                (None, CheckReport { text: check.text.clone(), marks, all: None });
            format!("not checked: {}", problem.lines().next().unwrap_or_default())
        });
        if !check.cancel.is_cancelled() {
            let _ = self.events.send(Event::Found(check.ticket, self.report.clone()));
        }
        summary
    }

    /// Keeps what ACL2 found before the first change.
    fn keep_unchanged(&mut self, text: &Arc<str>) {
        let same = self.report.text.bytes().zip(text.bytes()).take_while(|(a, b)| a == b).count();
        keep_before(&mut self.report, Text::new(text, false).position(same));
        (self.report.text, self.report.all) = (text.clone(), None);
        self.report.marks.retain(|mark| !mark.is_of_syntax());
        self.report.marks.iter_mut().for_each(|mark| mark.remedy = None);
    }

    fn run(
        &mut self,
        setup: &Setup,
        check: &CheckJob,
        text: &Text,
        source: &SourceFile,
    ) -> Result<String, crate::session::Error> {
        let (began, start) = (SystemTime::now(), Start::of(source, &setup.launch)?);
        let limits = Limits { deadline: None, cancel: check.cancel.clone() };
        let kept = self.loaded.take().filter(|it| !check.is_afresh && it.footing.serves(&start));
        let kept = kept.and_then(|mut it| {
            it.checker.session.limits = limits.clone();
            it.checker.can_go_on_with(source).then_some(it)
        });
        let (mut checker, mut footing) = match kept {
            Some(LoadedFile { checker, footing, .. }) => (checker, footing),
            None => {
                let policy =
                    Policy { keeps_going: true, ends_with_text: true, ..Policy::default() };
                let session = Session::open(setup, source, Manner::Real, limits)?;
                (
                    Checker::new(session, self.settings.clone(), policy, Wait::No),
                    Footing::new(start),
                )
            }
        };
        self.keep_unchanged(&check.text);
        let mut watcher = Watcher {
            check,
            text,
            source,
            events: &self.events,
            report: &mut self.report,
            percentage: None,
        };
        let checked = checker.check(source, &mut watcher)?;
        footing.note(&mut checker.session, source, &setup.launch, began);
        checker.session.limits = Limits::default();
        if !check.cancel.is_cancelled() {
            self.report = report(check, text, source, &checked);
        }
        let dropped = checked.findings.iter().filter(|finding| finding.fate == Fate::Dropped);
        let dropped = dropped.filter_map(|finding| finding.failure.name).collect();
        self.loaded = Some(LoadedFile { checker, footing, dropped, hovered: FxHashMap::default() });
        Ok(summary(&checked))
    }

    fn look_up(&mut self, hover: &Hover) -> Option<NameFacts> {
        let LoadedFile { checker, dropped, hovered, .. } = self.loaded.as_mut()?;
        let (failed, session) = (checker.last_failure().cloned(), &mut checker.session);
        let look_up = || {
            let (library, _) = serving::library(session, &self.settings);
            let similar =
                serving::similar(session, &self.settings, &library, (&hover.name, None)).ok()?;
            let name = similar.survey.members[similar.subject].name;
            (!dropped.contains(&name))
                .then(|| NameFacts::of(&similar, failed.and_then(|it| fate_in(&it, &hover.name))))
        };
        hovered.entry(hover.name.to_uppercase()).or_insert_with(look_up).clone()
    }
}

fn keep_before(report: &mut CheckReport, end: Position) {
    report.marks.retain(|mark| mark.diagnostic.range.end <= end);
}

fn report(check: &CheckJob, text: &Text, source: &SourceFile, checked: &Checked) -> CheckReport {
    let mut marks = Mark::warnings(text, source);
    let assumed = assumptions_of(&checked.books);
    marks.extend(assumed.iter().map(|(books, words)| Mark::of_books(text, source, books, words)));
    marks.extend(checked.findings.iter().map(|finding| Mark::of_finding(text, finding)));
    marks.extend(checked.problems.iter().map(|problem| Mark::of_problem(text, source, problem)));
    marks.sort_by_key(|mark| mark.diagnostic.range.start);
    let fixed = Tally::of(checked).fixed;
    let all = text.edits(&checked.changes).filter(|_| fixed > 0).map(|edits| {
        let title = format!("Repair the whole file ({})", counted(fixed, "repair"));
        Remedy { title, edits, is_changed: false }
    });
    CheckReport { text: check.text.clone(), marks, all }
}

fn summary(checked: &Checked) -> String {
    let Tally { fixed, unplaced, refuted, open, errors } = Tally::of(checked);
    let counts = [
        (fixed + unplaced, "with a repair"),
        (refuted, "false"),
        (open, "open"),
        (errors, "with another error"),
        (checked.skipped, "skipped"),
        (checked.books.len(), "included on trust"),
    ];
    let counts = counts.iter().filter(|(count, _)| *count > 0);
    let counts: Vec<_> = counts.map(|(count, word)| format!("{count} {word}")).collect();
    if counts.is_empty() { "passes".into() } else { counts.join(", ") }
}

/// Tells the server how a check goes.
struct Watcher<'a> {
    check: &'a CheckJob,
    text: &'a Text,
    source: &'a SourceFile,
    events: &'a Sender<Event>,
    report: &'a mut CheckReport,
    /// `None` until a command is run.
    percentage: Option<u32>,
}

impl Watcher<'_> {
    fn progress(&self, message: String) {
        let (ticket, percentage) = (self.check.ticket, self.percentage.unwrap_or(0));
        let _ = self.events.send(Event::Progress { ticket, percentage, message });
    }

    fn add(&mut self, mark: Mark) {
        if !self.check.cancel.is_cancelled() {
            self.report.marks.push(mark);
            let _ = self.events.send(Event::Found(self.check.ticket, self.report.clone()));
        }
    }
}

impl Observer for Watcher<'_> {
    fn running(&mut self, bytes: &Range<usize>) {
        if self.percentage.is_none() {
            keep_before(self.report, self.text.position(bytes.start));
        }
        self.percentage = Some((100 * bytes.start / self.text.bytes.len().max(1)) as u32);
        let start = bytes.end - self.text.bytes[bytes.clone()].trim_ascii_start().len();
        self.progress(format!("line {}", self.text.position(start).line + 1));
    }

    fn searching(&mut self, failure: &Failure) {
        let name = failure.name.map(|name| format!(" for {}", self.text.shown(&name.to_string())));
        self.progress(format!("searching{}", name.unwrap_or_default()));
    }

    fn found(&mut self, finding: &Finding) {
        self.add(Mark::of_finding(self.text, finding));
    }

    fn refused(&mut self, problem: &Problem) {
        self.add(Mark::of_problem(self.text, self.source, problem));
    }

    fn warned(&mut self, warning: &str) {
        let _ = self.events.send(Event::Warning(warning.into()));
    }
}
