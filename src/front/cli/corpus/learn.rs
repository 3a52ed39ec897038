//! `acl2ml learn`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{io, thread};

use indicatif::{ProgressBar, ProgressStyle};

use super::common::{Loading, show_lines};
use crate::front::cli::{Exit, complain};
use crate::home;
use crate::library::index::BarChoice;
use crate::library::{LearnError, Learned, Learner, Store};
use crate::settings::Settings;
use crate::survey::counted;
use crate::syntax::{distinct, unicode};
use crate::terminal;

#[derive(clap::Args)]
pub struct Learn {
    /// Books, or folders of books; a path that is not here is looked for under the system books
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How many books to load at once [default: one a core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Learn books again even if they are unchanged
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    loading: Loading,
}

/// A file to learn.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Lesson {
    path: PathBuf,
    /// Whether the user named it. A folder may hold Lisp files that are not books.
    named: bool,
}

#[derive(Default)]
struct LearnedCounts {
    books: usize,
    theorems: usize,
    unchanged: usize,
    failed: usize,
}

impl Learn {
    pub fn run(self) -> Exit {
        let (store, settings) = (Store::new(&home::folder()), home::settings()?);
        let learner = self.loading.learner()?;
        let jobs = self.jobs(&learner)?;
        store.prepare()?;
        let bar = progress_bar(jobs.len(), &settings)?;
        let LearnedCounts { books, theorems, unchanged, failed } =
            self.learn_all(&learner, &store, &jobs, &bar)?;
        bar.finish_and_clear();
        let (books, theorems) = (counted(books, "book"), counted(theorems, "theorem"));
        show_lines(&[format!(
            "Learned {books} with {theorems}; {unchanged} unchanged, {failed} failed."
        )])?;
        Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn jobs(&self, learner: &Learner) -> Result<Vec<Lesson>, Box<dyn std::error::Error>> {
        let mut jobs = Vec::new();
        for given in &self.paths {
            let missing = || {
                format!("{} is no book or folder, here or under the system books", given.display())
            };
            let (found, before) = (learner.find(given).ok_or_else(missing)?, jobs.len());
            let hidden = |entry: &walkdir::DirEntry| {
                entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
            };
            let walk = walkdir::WalkDir::new(&found).sort_by_file_name().into_iter();
            for entry in walk.filter_entry(|entry| !hidden(entry)) {
                let path = entry?.into_path();
                if path.is_file() && path.extension().is_some_and(|extension| extension == "lisp") {
                    jobs.push(Lesson { named: path == found, path });
                }
            }
            if jobs.len() == before {
                return Err(
                    format!("{} is not a .lisp file and holds none", given.display()).into()
                );
            }
        }
        Ok(distinct(jobs))
    }

    fn learn_all(
        &self,
        learner: &Learner,
        store: &Store,
        jobs: &[Lesson],
        bar: &ProgressBar,
    ) -> io::Result<LearnedCounts> {
        let width = self.jobs.or(thread::available_parallelism().ok()).map_or(1, usize::from);
        let taken = &AtomicUsize::new(0);
        thread::scope(|scope| {
            let (report, results) = crossbeam_channel::unbounded();
            for report in std::iter::repeat_n(report, width.min(jobs.len())) {
                scope.spawn(move || {
                    while let Some(job) = jobs.get(taken.fetch_add(1, Ordering::Relaxed)) {
                        bar.set_message(unicode(&learner.name(&job.path)));
                        if report.send((job, learner.learn(&job.path, store, self.force))).is_err()
                        {
                            break;
                        }
                    }
                });
            }
            let mut tally = LearnedCounts::default();
            for (job, result) in results {
                bar.inc(1);
                bar.suspend(|| tally.add(job, result))?;
            }
            Ok(tally)
        })
    }
}

impl LearnedCounts {
    /// Counts a result, and shows it.
    fn add(&mut self, job: &Lesson, result: Result<Learned, LearnError>) -> io::Result<()> {
        match result {
            Ok(Learned::New(book)) => {
                (self.books, self.theorems) = (self.books + 1, self.theorems + book.theorems);
                let theorems = counted(book.theorems, "theorem");
                let definitions = counted(book.definitions, "definition");
                show_lines(&[format!("{}: {theorems}, {definitions}", book.name)])?;
            }
            Ok(Learned::Unchanged) => self.unchanged += 1,
            Err(LearnError::NotABook(_)) if !job.named => {}
            Err(error) => {
                self.failed += 1;
                complain(error);
            }
        }
        Ok(())
    }
}

fn progress_bar(
    books: usize,
    settings: &Settings,
) -> Result<ProgressBar, indicatif::style::TemplateError> {
    if terminal::progress(settings) == BarChoice::Hidden {
        return Ok(ProgressBar::hidden());
    }
    let style = ProgressStyle::with_template("[{bar:24}] {pos}/{len} {elapsed} {wide_msg}")?;
    let bar = ProgressBar::new(books as u64).with_style(style.progress_chars("=> "));
    bar.enable_steady_tick(std::time::Duration::from_millis(250));
    Ok(bar)
}
