//! `acl2ml repair`, and the options that `acl2ml certify` shares with it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::{Exit, TROUBLE, complain, show};
use crate::acl2::{Failure, Launch, assumptions_of};
use crate::edit::{applied, diff};
use crate::home;
use crate::library::Wait;
use crate::repair::{self, Repairer, Tally, book_file};
use crate::report::{self, counted};
use crate::session::{CheckEnd, Checked, Fate, Finding, Observer, Policy, Problem};
use crate::settings::{Settings, parse_engines, parse_seconds};
use crate::sources::Likeness;
use crate::syntax::{SourceFile, line_and_column};
use crate::terminal;

/// Under another name, so that clap takes the list as one value.
type Engines = Vec<crate::advice::EngineName>;

#[derive(clap::Args)]
pub struct SearchArgs {
    /// Seconds of search for each failed proof [default: 10, or as set]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    budget: Option<Duration>,
    /// The engines to use, with commas; `acl2ml set` lists them [default: all, or as set]
    #[arg(long, value_name = "LIST", value_parser = parse_engines)]
    engines: Option<Engines>,
    /// Stop ACL2's own attempt at a proof after this long, and search from where it got to
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    attempt: Option<Duration>,
    /// The ACL2 to run [default: $ACL2ML_ACL2, else acl2]
    #[arg(long, value_name = "PROGRAM", value_hint = clap::ValueHint::CommandName)]
    acl2: Option<OsString>,
}

impl SearchArgs {
    pub fn repairer(self, settings: &Settings) -> Repairer {
        let mut settings = settings.clone();
        let search = &mut settings.search;
        search.budget = self.budget.unwrap_or(search.budget);
        search.engines = self.engines.unwrap_or(search.engines.clone());
        let launch = Launch { proofs: home::proofs(&settings), ..Launch::new(self.acl2) };
        Repairer::new(launch, self.attempt, settings)
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// A script, or a book, which is loaded after its .acl2 or cert.acl2 file
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Print one JSON object a line, for each proof that failed
    #[arg(long, conflicts_with = "diff")]
    json: bool,
    /// Print the repairs as a unified diff; the advice goes to stderr
    #[arg(long)]
    diff: bool,
    /// Put the repairs into the file
    #[arg(long)]
    write: bool,
    /// Go on past every failure: what stays open is assumed, and what is false is dropped
    #[arg(short, long)]
    keep_going: bool,
    /// Also try the proofs under skip-proofs; --write removes it from those that go through
    #[arg(long)]
    skipped: bool,
    /// Replace an event by the changed one, such as with a hypothesis or a new name, if ACL2 admits that
    #[arg(long)]
    accept_changed: bool,
    /// Print each step of the search on stderr
    #[arg(long)]
    trace: bool,
    /// Write each step of the search to this file, as JSON lines
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    trace_file: Option<PathBuf>,
    /// Try first the lemmas in this file, and the hints that it gives the failed theorem
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    candidates: Option<PathBuf>,
    /// What the engines choose their models by; for benchmarks
    #[arg(long, value_name = "KIND", default_value = "clusters", hide_short_help = true)]
    sources: Likeness,
    #[command(flatten)]
    search: SearchArgs,
}

struct Printer<'a> {
    settings: &'a Settings,
    source: &'a SourceFile,
    json: bool,
    diff: bool,
    trace: bool,
    trace_file: Option<(PathBuf, File)>,
    edits: bool,
    keeps_going: bool,
    bar: ProgressBar,
    /// Where the command under way starts.
    position: usize,
    written: io::Result<()>,
}

/// A bar for how far into the file the run is. It is hidden unless stderr is a terminal.
fn progress_bar(settings: &Settings, source: &SourceFile) -> ProgressBar {
    if !(settings.progress && terminal::is_capable_terminal(&io::stderr())) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{spinner} [{bar:20}] {elapsed} {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    let bar = ProgressBar::new(source.end() as u64).with_style(style);
    bar.enable_steady_tick(Duration::from_millis(100));
    bar
}

impl Observer for Printer<'_> {
    fn running(&mut self, bytes: &Range<usize>) {
        self.position = bytes.start;
        if !self.bar.is_hidden() {
            self.bar.set_position(bytes.start as u64);
            self.bar
                .set_message(format!("line {}", line_and_column(&self.source.text, bytes.start).0));
        }
    }

    fn loading(&mut self) {
        self.bar.finish_and_clear();
    }

    fn searching(&mut self, failure: &Failure) {
        if self.bar.is_finished() {
            self.bar = progress_bar(self.settings, self.source).with_elapsed(self.bar.elapsed());
        }
        self.bar.set_position(self.position as u64);
        let name = failure.name.map(|name| format!(" for {}", name.to_string().escape_debug()));
        self.bar.set_message(format!("searching{}", name.unwrap_or_default()));
    }

    fn found(&mut self, finding: &Finding) {
        self.bar.clone().suspend(|| self.print(finding));
    }

    fn refused(&mut self, problem: &Problem) {
        self.warned(&problem.located(self.source));
    }

    fn warned(&mut self, warning: &str) {
        self.bar.suspend(|| complain(warning));
    }
}

impl Printer<'_> {
    fn print(&mut self, finding: &Finding) {
        let aside = |bytes: &[u8]| drop(io::stderr().write_all(bytes));
        if self.trace {
            aside(&report::trace(&finding.advice));
        }
        if let Some((path, file)) = &mut self.trace_file
            && let Err(error) = file.write_all(report::trace_lines(&finding.advice).as_bytes())
        {
            complain(format!("cannot write {}: {error}", path.display()));
        }
        let closing = finding.closing().filter(|_| self.edits || finding.fate != Fate::Unplaced);
        let place = format!(
            "; {}\n",
            self.source.place(finding.place.start).replace(char::is_control, "?")
        );
        let place = if self.keeps_going { place.into_bytes() } else { Vec::new() };
        let block =
            |colour| [&place[..], &finding.block(report::BlockStyle { colour, closing })].concat();
        if self.diff {
            return aside(&block(terminal::colours(self.settings, &io::stderr())));
        }
        let text = if self.json {
            finding.record(self.source).to_line().into_bytes()
        } else {
            block(terminal::colours(self.settings, &io::stdout()))
        };
        if let Err(error) = show(&text) {
            self.written = Err(error);
        }
    }
}

pub fn run(args: Args, settings: &Settings) -> Exit {
    let Args {
        file,
        json,
        diff: wants_diff,
        write,
        keep_going,
        skipped,
        accept_changed,
        trace,
        trace_file,
        candidates,
        sources,
        search,
    } = args;
    let mut repairer = search.repairer(settings);
    let candidates = candidates.map(|path| SourceFile::open_in(&path, &repairer.launch.features()));
    let options = &mut repairer.settings.search;
    options.candidates = candidates.transpose()?.map(|it| it.text[it.start()..it.end()].to_vec());
    (options.trace, options.likeness) = (trace || trace_file.is_some(), sources);
    let file = repairer.launch.book_behind(&book_file(file));
    let (launch, warning) = repairer.launch.for_book(&file);
    repairer.launch = launch;
    let source = SourceFile::open_partly(&file, &repairer.launch.features())?;
    warning.into_iter().chain(source.warnings()).for_each(complain);
    let (name, edits) = (source.path.display(), wants_diff || write);
    let policy = Policy {
        keeps_going: keep_going,
        proves_skipped: skipped,
        accepts_changed: accept_changed,
        ends_with_text: true,
        trusts_replay: !edits,
        ..Policy::default()
    };
    let bar = progress_bar(settings, &source);
    let keeps_going = keep_going || skipped;
    let mut printer = Printer {
        settings,
        source: &source,
        json,
        diff: wants_diff,
        trace,
        trace_file: trace_file.map(opened_for_trace).transpose()?,
        edits,
        keeps_going,
        bar,
        position: 0,
        written: Ok(()),
    };
    let checked = repairer.check(&source, policy, Wait::Yes, &mut printer);
    printer.bar.finish_and_clear();
    let (checked, ()) = (checked?, printer.written?);

    let (tally, text) = (Tally::of(&checked), applied(&source.text, &checked.changes));
    if wants_diff {
        show(&diff(source.path.as_os_str().as_encoded_bytes(), &source.text, &text))?;
    }
    if write && text != source.text {
        repair::write(&source, &text)?;
        if tally.fixed > 0 {
            complain(format!("wrote {} to {name}", counted(tally.fixed, "repair")));
        }
        if checked.unskipped > 0 {
            complain(format!(
                "removed skip-proofs from {} in {name}",
                counted(checked.unskipped, "event")
            ));
        }
    }
    let is_partial = edits && tally.unplaced > 0;
    if is_partial {
        complain(format!("{} must be put into {name} by hand", counted(tally.unplaced, "repair")));
    }
    closing_words(&source, &checked, keeps_going).iter().for_each(complain);
    Ok(match checked.problems.first() {
        _ if source.unreadable.is_some() => ExitCode::from(TROUBLE),
        // An event that was dropped may be what a later one lacks.
        Some(problem)
            if !checked
                .findings
                .iter()
                .any(|it| it.fate == Fate::Dropped && it.place.start < problem.place.end) =>
        {
            ExitCode::from(TROUBLE)
        }
        _ => ExitCode::from(u8::from(
            is_partial || !tally.is_settled() || checked.ending != CheckEnd::Complete,
        )),
    })
}

/// It is added to, so that no slip of the hand empties a book.
fn opened_for_trace(path: PathBuf) -> Result<(PathBuf, File), String> {
    let name = path.display();
    let is_source =
        path.extension().is_some_and(|it| ["lisp", "lsp", "acl2"].iter().any(|own| it == *own));
    match (!is_source).then(|| File::options().append(true).create(true).open(&path)) {
        Some(Ok(file)) => Ok((path, file)),
        Some(Err(error)) => Err(format!("cannot write {name}: {error}")),
        None => Err(format!("{name} is named like a file of ACL2's; a trace does not go there")),
    }
}

fn closing_words(source: &SourceFile, checked: &Checked, wants_summary: bool) -> Vec<String> {
    let (name, mut lines) = (source.path.display(), Vec::new());
    let is_clean =
        checked.findings.is_empty() && checked.problems.is_empty() && checked.unfinished == 0;
    let assumed = assumptions_of(&checked.books);
    lines.extend(assumed.iter().map(|(_, words)| format!("{name}: this run {words}")));
    if checked.skipped > 0 {
        let verb = if checked.skipped == 1 { "was" } else { "were" };
        let skipped = counted(checked.skipped, "proof");
        lines.push(format!("{name}: {skipped} {verb} skipped, not checked; --skipped tries what is under skip-proofs"));
    } else if is_clean && checked.unskipped == 0 && checked.books.is_empty() {
        lines.push(format!("{name} passes as it is"));
    }
    if let CheckEnd::Resisted { unchecked: Some(offset) } = checked.ending {
        let place = source.place(offset);
        lines.push(format!("{place}: the rest of the file was not checked; --keep-going goes on"));
    }
    if wants_summary && !(is_clean && checked.unskipped == 0) {
        lines.push(repair::summary(source, checked));
    }
    lines
}
