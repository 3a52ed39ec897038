//! `acl2ml certify`.

use std::io;
use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;

use super::repair::{SearchArgs, book_file};
use super::{Status, show};
use crate::repair::{self, Certification};
use crate::report;
use crate::settings::Settings;
use crate::syntax::{Source, SourceError};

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
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(args: Args, settings: &Settings) -> Status {
    let books: Vec<PathBuf> = args.books.into_iter().map(book_file).collect();
    for book in &books {
        if let Err(error @ SourceError::Io { .. }) = Source::open(book) {
            return Err(error.into());
        }
        if book.extension().is_none_or(|extension| extension != "lisp") {
            return Err(format!("{}: the name of a book ends in .lisp", book.display()).into());
        }
    }
    let mut repairer = args.search.repairer(settings, &books);
    // What a customization file defines would end up in the certificates.
    repairer.launch.customized = false;
    repairer.launch.resolve()?;
    let style = report::Style { colour: settings.colours(&io::stdout()), closing: None };
    let results = repairer.certify(&books, args.jobs.get(), args.write, |result| {
        // An error in writing shows again with the table.
        let _ = show(&progress(result, style));
    });
    show(table(&results).as_bytes())?;
    Ok(ExitCode::from(u8::from(!results.iter().all(Certification::passed))))
}

fn outcome(result: &Certification) -> &'static str {
    match result.status {
        repair::Status::Certified if result.written > 0 => "repaired",
        repair::Status::Certified => "certified",
        repair::Status::UpToDate => "up to date",
        repair::Status::Failed(_) => "FAILED",
        repair::Status::Blocked(_) => "not tried",
    }
}

fn cause(result: &Certification) -> Option<String> {
    match &result.status {
        repair::Status::Failed(problem) => Some(problem.clone()),
        repair::Status::Blocked(book) => Some(format!("it includes {}", book.display())),
        _ => None,
    }
}

fn progress(result: &Certification, style: report::Style) -> Vec<u8> {
    let cause = cause(result).map(|cause| format!(": {cause}")).unwrap_or_default();
    let mut text = format!("{}: {}{cause}\n", result.path.display(), outcome(result)).into_bytes();
    text.extend(result.advice.iter().flat_map(|advice| report::advice(advice, style)));
    text
}

/// A row for each book that failed or was repaired, and for each of its theorems; then the totals.
fn table(results: &[Certification]) -> String {
    let mut rows = Vec::new();
    for result in results.iter().filter(|result| !result.passed() || result.written > 0) {
        let mut notes: Vec<String> = result.advice.iter().map(report::summary).collect();
        if notes.is_empty() || result.written > 0 {
            let first_line =
                |cause: String| Some(cause.lines().next()?.trim_end_matches(':').into());
            notes.extend(cause(result).and_then(first_line));
        }
        let book = result.path.display().to_string();
        rows.extend(notes.into_iter().map(|note| (book.clone(), outcome(result), note)));
    }
    if !rows.is_empty() {
        rows.insert(0, ("Book".into(), "Result", "Advice".into()));
    }
    let width = rows.iter().map(|(book, ..)| book.chars().count()).max().unwrap_or(0);
    let rows: String = (rows.iter())
        .map(|(book, outcome, note)| format!("{book:width$}  {outcome:9}  {note}\n"))
        .collect();
    let passed = results.iter().filter(|result| result.passed()).count();
    format!("\n{rows}{passed} of {} certified.\n", results.len())
}
