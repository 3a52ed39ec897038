//! `acl2ml certify`.

use std::io;
use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::repair::SearchArgs;
use super::{Exit, complain, show};
use crate::repair::{self, Certification, Certifier, Progress, book_file};
use crate::report::{self, counted};
use crate::settings::Settings;
use crate::syntax::{SourceError, SourceFile, to_latin1};
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// Books, with or without .lisp; those that they include are certified first
    #[arg(required = true, value_name = "BOOK", value_hint = clap::ValueHint::FilePath)]
    books: Vec<PathBuf>,
    /// How many books to certify at once
    #[arg(short, long, value_name = "N", default_value = "1")]
    jobs: NonZero<usize>,
    /// Repair a book that fails, and certify it again
    #[arg(long)]
    write: bool,
    /// Report every failure, also in books that include one that failed; those are not certified
    #[arg(short, long)]
    keep_going: bool,
    /// Replace an event by the changed one, such as with a new name, if ACL2 admits that
    #[arg(long)]
    accept_changed: bool,
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(args: Args, settings: &Settings) -> Exit {
    let books: Vec<PathBuf> = args.books.into_iter().map(book_file).collect();
    for book in &books {
        if let Err(error @ SourceError::Io { .. }) = SourceFile::open(book) {
            return Err(error.into());
        }
        if book.extension().is_none_or(|extension| extension != "lisp") {
            return Err(format!("{}: the name of a book ends in .lisp", book.display()).into());
        }
    }
    let repairer = args.search.repairer(settings);
    repairer.launch.resolve()?;
    let certifier = Certifier {
        repairer,
        jobs: args.jobs.get(),
        writes: args.write,
        keeps_going: args.keep_going,
        accepts_changed: args.accept_changed,
    };
    let (bar, colour) = (progress_bar(settings), terminal::colours(settings, &io::stdout()));
    let mut running = Vec::new();
    let results = certifier.certify(&books, |progress| {
        match progress {
            Progress::Planned { books } => bar.set_length(books as u64),
            Progress::Started(book) => running.push(book.to_owned()),
            Progress::Finished(result) => {
                running.retain(|book| *book != result.path);
                bar.inc(1);
                bar.suspend(|| {
                    result.warnings.iter().for_each(complain);
                    // An error in writing shows again with the table.
                    let _ = show(&account(result, colour));
                });
            }
        }
        let names: Vec<_> = running.iter().map(|book| printable(&book.to_string_lossy())).collect();
        bar.set_message(names.join(", "));
    });
    bar.finish_and_clear();
    show(table(&results).as_bytes())?;
    Ok(ExitCode::from(u8::from(!results.iter().all(Certification::passed))))
}

/// Hidden unless stderr is a terminal.
fn progress_bar(settings: &Settings) -> ProgressBar {
    if !(settings.progress && terminal::is_capable_terminal(&io::stderr())) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{spinner} {pos}/{len} books {elapsed} {wide_msg}");
    let bar = ProgressBar::no_length().with_style(style.unwrap_or(ProgressStyle::default_bar()));
    bar.enable_steady_tick(Duration::from_millis(100));
    bar
}

fn printable(text: &str) -> String {
    text.replace(char::is_control, "?")
}

fn account(result: &Certification, colour: bool) -> Vec<u8> {
    let cause = result.problem().map(|cause| format!(": {cause}")).unwrap_or_default();
    let mut text = format!("{}: {}{cause}\n", result.path.display(), result.outcome()).into_bytes();
    if let Some(fix) = &result.shared_fix {
        let proofs = counted(fix.causes.len(), "proof");
        text.extend(report::note(&format!(
            "this was put in, in place of a hint on each of {proofs}:"
        )));
        text.extend(to_latin1(&format!("{}\n", fix.event)));
    }
    for (place, finding) in &result.findings {
        text.extend(format!("; {}\n", printable(place)).bytes());
        text.extend(finding.block(report::BlockStyle { colour, closing: finding.closing() }));
    }
    text.extend(result.errors.iter().flat_map(|error| format!("{error}\n").into_bytes()));
    if result.later_errors > 0 {
        let events = counted(result.later_errors, "more event");
        text.extend(
            format!("{}: {events} refused for what was left out above\n", result.path.display())
                .bytes(),
        );
    }
    text
}

/// A row for each book that failed or was repaired, and for each of its failures; then the totals.
fn table(results: &[Certification]) -> String {
    let first_line =
        |text: &str| text.lines().next().unwrap_or_default().trim_end_matches(':').to_owned();
    let mut rows = Vec::new();
    for result in results.iter().filter(|result| !result.passed() || result.written > 0) {
        let found = result.findings.iter().map(|(_, finding)| {
            let rests = if finding.circumstances.assumed.is_empty()
                && finding.circumstances.books.is_empty()
            {
                ""
            } else {
                ", on assumptions"
            };
            report::summary(&finding.advice) + rests
        });
        let mut notes: Vec<_> =
            found.chain(result.errors.iter().map(|it| first_line(it))).collect();
        notes.extend(
            result
                .shared_fix
                .iter()
                .map(|it| format!("one event mends {}", counted(it.causes.len(), "proof"))),
        );
        let is_blocked = matches!(result.status, repair::BookStatus::Blocked(_));
        if notes.is_empty() || result.written > 0 || is_blocked {
            notes.extend(result.problem().as_deref().map(first_line));
        }
        let book = result.path.display().to_string();
        rows.extend(notes.into_iter().map(|note| (book.clone(), result.outcome(), note)));
    }
    if !rows.is_empty() {
        rows.insert(0, ("Book".into(), "Result", "Advice".into()));
    }
    let width = rows.iter().map(|(book, ..)| book.chars().count()).max().unwrap_or(0);
    let rows: String = (rows.iter())
        .map(|(book, outcome, note)| format!("{book:width$}  {outcome:9}  {note}\n"))
        .collect();
    let passed = results.iter().filter(|result| result.passed()).count();
    let causes: String = (repair::shared_causes(results).iter())
        .map(|it| {
            let [failures, books] = [counted(it.failures, "failure"), counted(it.books, "book")];
            format!("{failures} in {books}: {}\n", printable(&report::cause(&it.cause)))
        })
        .collect();
    format!("\n{rows}{causes}{passed} of {} certified.\n", results.len())
}
