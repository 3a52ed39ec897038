//! `acl2ml repair`, and the options that `acl2ml certify` shares with it.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::OnceLock;
use std::time::Duration;

use indicatif::ProgressBar;

use super::{Status, complain, show};
use crate::acl2::{Failure, Launch};
use crate::library::Library;
use crate::repair::{self, Ending, Finding, Observer, Repairer};
use crate::report;
use crate::settings::{self, Settings, parse_engines, parse_seconds};
use crate::syntax::{Source, latin1};

/// Under another name, so that clap takes the list as one value.
type Engines = Vec<crate::advice::EngineName>;

#[derive(clap::Args)]
pub struct SearchArgs {
    /// Seconds of search for each theorem [default: 10, or as set]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    budget: Option<Duration>,
    /// Any of analogy, generalize, explore and hints, with commas [default: all, or as set]
    #[arg(long, value_name = "LIST", value_parser = parse_engines)]
    engines: Option<Engines>,
    /// Stop ACL2's own attempt at a theorem after this long, and search from where it got to
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    attempt: Option<Duration>,
    /// The ACL2 to run [default: $ACL2ML_ACL2, else acl2]
    #[arg(long, value_name = "PROGRAM", value_hint = clap::ValueHint::CommandName)]
    acl2: Option<OsString>,
}

impl SearchArgs {
    pub fn repairer(self, settings: &Settings, files: &[PathBuf]) -> Repairer<'static> {
        let mut search = settings.search.clone();
        search.budget = self.budget.unwrap_or(search.budget);
        search.engines = self.engines.unwrap_or(search.engines);
        let (launch, library) = (Launch::new(self.acl2), load_library(files.to_vec()));
        Repairer { launch, search, library, attempt: self.attempt, accept_changed: false }
    }
}

/// Loads the library while ACL2 starts, less any earlier version of `files`: a book must not be
/// told to include itself.
fn load_library(files: Vec<PathBuf>) -> &'static OnceLock<Library> {
    static LIBRARY: OnceLock<Library> = OnceLock::new();
    std::thread::spawn(move || {
        let loaded = std::panic::catch_unwind(|| Library::load(&settings::home()));
        let (mut library, warnings) = loaded.unwrap_or_default();
        for book in files.iter().filter_map(|file| file.canonicalize().ok()) {
            let book = latin1(book.with_extension("").as_os_str().as_encoded_bytes());
            // A system book is stored under its path below the system's books.
            library.forget(&book);
            if let Some((_, below)) = book.split_once("/books/") {
                library.forget(below);
            }
        }
        warnings.iter().for_each(complain);
        LIBRARY.get_or_init(|| library);
    });
    &LIBRARY
}

#[derive(clap::Args)]
pub struct Args {
    /// A script, or a book, which is loaded after its .acl2 or cert.acl2 file
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Print one JSON object a line, for each theorem that failed
    #[arg(long, conflicts_with = "diff")]
    json: bool,
    /// Print the repairs as a unified diff; the advice goes to stderr
    #[arg(long)]
    diff: bool,
    /// Put the repairs into the file
    #[arg(long)]
    write: bool,
    /// Replace a false theorem by the changed theorem, if ACL2 proves that
    #[arg(long)]
    accept_changed: bool,
    /// Print each step of the search on stderr
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    search: SearchArgs,
}

struct Printer<'a> {
    settings: &'a Settings,
    json: bool,
    diff: bool,
    trace: bool,
    edits: bool,
    spinner: Option<ProgressBar>,
    findings: usize,
    written: io::Result<()>,
}

impl Observer for Printer<'_> {
    fn searching(&mut self, failure: &Failure) {
        if self.settings.progress && settings::is_capable_terminal(&io::stderr()) {
            let name = failure.name.map(|name| format!(" for {}", name.to_string().escape_debug()));
            let message = format!("searching{}", name.unwrap_or_default());
            let spinner = self.spinner.insert(ProgressBar::new_spinner().with_message(message));
            spinner.enable_steady_tick(Duration::from_millis(100));
        }
    }

    fn found(&mut self, finding: Finding) {
        self.spinner.take().inspect(|spinner| spinner.finish_and_clear());
        self.findings += 1;
        let aside = |bytes: &[u8]| drop(io::stderr().write_all(bytes));
        if self.trace {
            aside(&report::trace(&finding.advice));
        }
        let closing = (self.edits && finding.is_unplaced)
            .then_some("The theorem comes from a macro or another file, so its place is unclear.");
        let block = |colour| report::advice(&finding.advice, report::Style { colour, closing });
        if self.diff {
            return aside(&block(self.settings.colours(&io::stderr())));
        }
        let text = if self.json {
            finding.record.to_line().into_bytes()
        } else {
            block(self.settings.colours(&io::stdout()))
        };
        if let Err(error) = show(&text) {
            self.written = Err(error);
        }
    }
}

pub fn run(args: Args, settings: &Settings) -> Status {
    let Args { file, json, diff, write, accept_changed, trace, search } = args;
    let source = Source::open(&book_file(file))?;
    let mut repairer = search.repairer(settings, std::slice::from_ref(&source.path));
    repairer.accept_changed = accept_changed;
    repairer.search.trace = trace;
    let (name, edits) = (source.path.display(), diff || write);
    if source.start() > 0 {
        complain(format!("{name} starts with a byte-order mark, which ACL2 alone cannot read"));
    }
    let mut printer =
        Printer { settings, json, diff, trace, edits, spinner: None, findings: 0, written: Ok(()) };
    let repaired = repairer.repair(&source, edits, &mut printer)?;
    printer.written?;

    if diff {
        let name = source.path.as_os_str().as_encoded_bytes();
        show(&repair::diff(name, &source.text, &repaired.text))?;
    }
    if write && repaired.placed > 0 {
        repair::write(&source, &repaired.text)?;
        complain(format!("wrote {} to {name}", report::counted(repaired.placed, "repair")));
    }
    let is_partial = edits && repaired.unplaced > 0;
    if is_partial {
        let left = report::counted(repaired.unplaced, "repair");
        complain(format!("{left} must be put into {name} by hand"));
    }
    match repaired.ending {
        Ending::Complete if printer.findings == 0 => complain(format!("{name} passes as it is")),
        Ending::Complete if !is_partial => {}
        Ending::Complete | Ending::Resisted => return Ok(ExitCode::FAILURE),
        Ending::Stuck { place, problem } => {
            complain(format!("{place}: cannot go on past the repair: {problem}"));
            return Ok(ExitCode::FAILURE);
        }
        Ending::Broken(error) => return Err(error.into()),
    }
    Ok(ExitCode::SUCCESS)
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
