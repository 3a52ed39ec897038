//! `acl2ml library`.

use std::collections::BTreeMap;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde::Serialize;

use super::common::{show_json, show_lines};
use crate::front::cli::{Exit, complain};
use crate::home;
use crate::library::{Store, Stored};
use crate::survey::counted;
use crate::syntax::{latin1, unicode};

const JSON_VERSION: u32 = 1;

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true)]
pub struct Manage {
    #[command(subcommand)]
    action: Option<LibraryVerb>,
    #[command(flatten)]
    listing: ListArgs,
}

#[derive(clap::Subcommand)]
enum LibraryVerb {
    /// List the libraries (the default)
    List(ListArgs),
    /// Use libraries again
    On(BookNames),
    /// Keep libraries, but stop using them
    Off(BookNames),
    /// Delete what was learned from libraries; the books themselves stay
    Remove(BookNames),
}

#[derive(clap::Args)]
struct ListArgs {
    /// List each book, not each library
    #[arg(long)]
    books: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
struct BookNames {
    /// Libraries or books as they are listed, or folders above them
    #[arg(required = true, value_name = "NAME")]
    names: Vec<PathBuf>,
}

#[derive(Default, Serialize)]
struct LibraryLine {
    name: String,
    books: usize,
    books_on: usize,
    theorems: usize,
    definitions: usize,
}

impl Manage {
    pub fn run(self) -> Exit {
        let (books, unusable) = Store::new(&home::folder()).list();
        unusable.iter().for_each(complain);
        let (names, done, change): (_, _, fn(&Stored) -> _) =
            match self.action.unwrap_or(LibraryVerb::List(self.listing)) {
                LibraryVerb::List(listing) => return listing.show(&books),
                LibraryVerb::On(names) => (names, "Switched on", |book| book.switch(true)),
                LibraryVerb::Off(names) => (names, "Switched off", |book| book.switch(false)),
                LibraryVerb::Remove(names) => (names, "Removed", Stored::remove),
            };
        let chosen = names.among(&books)?;
        chosen.iter().copied().try_for_each(change)?;
        show_lines(&[format!("{done} {}.", counted(chosen.len(), "book"))])?;
        Ok(ExitCode::SUCCESS)
    }
}

impl BookNames {
    /// An error if any name covers no book, so that a typing slip changes nothing.
    fn among<'a>(&self, books: &'a [Stored]) -> Result<Vec<&'a Stored>, String> {
        let names: Vec<_> = self.names.iter().map(|name| spellings(name)).collect();
        let covers = |name: &[PathBuf], book: &Stored| {
            let places = [&book.summary.name, book.summary.library()].map(Path::new);
            name.iter().any(|above| places.iter().any(|place| place.starts_with(above)))
        };
        match names.iter().position(|name| !books.iter().any(|book| covers(name, book))) {
            Some(unknown) => Err(format!(
                "nothing has been learned from {}; `acl2ml library --books` lists what has",
                self.names[unknown].display()
            )),
            None => Ok(books
                .iter()
                .filter(|book| names.iter().any(|name| covers(name, book)))
                .collect()),
        }
    }
}

/// What a name may stand for: itself, or the absolute path that it leads to from here.
fn spellings(name: &Path) -> Vec<PathBuf> {
    let paths = [Some(name.to_owned()), name.canonicalize().ok(), std::path::absolute(name).ok()];
    let texts = paths.into_iter().flatten().map(|path| latin1(path.as_os_str().as_bytes()));
    texts.map(|text| text.strip_suffix(".lisp").unwrap_or(&text).into()).collect()
}

impl ListArgs {
    fn show(&self, books: &[Stored]) -> Exit {
        let mut rows: BTreeMap<&str, LibraryLine> = BTreeMap::new();
        for Stored { summary, on, .. } in books {
            let name = if self.books { &summary.name } else { summary.library() };
            let row = rows
                .entry(name)
                .or_insert(LibraryLine { name: unicode(name), ..LibraryLine::default() });
            row.books += 1;
            row.books_on += usize::from(*on);
            row.theorems += summary.theorems;
            row.definitions += summary.definitions;
        }
        if self.json {
            let rows: Vec<_> = rows.values().collect();
            show_json(&serde_json::json!({ "version": JSON_VERSION, "libraries": rows }))?;
        } else if rows.is_empty() {
            show_lines(
                &["Nothing has been learned yet; `acl2ml learn PATH` learns books.".into()],
            )?;
        } else {
            let lines = rows.iter().map(
                |(name, LibraryLine { books, books_on, theorems, definitions, .. })| {
                    let state = match books_on {
                        0 => "off",
                        _ if books_on == books => "on",
                        _ => "part",
                    };
                    format!("{state:5} {books:5} {theorems:8} {definitions:11}  {name}")
                },
            );
            let heading = "state books theorems definitions  name".to_string();
            show_lines(&[heading].into_iter().chain(lines).collect::<Vec<_>>())?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
