//! Which of the user's own books a book includes.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::site::Site;
use super::{Error, folder_of};
use crate::syntax::{Source, Symbol, distinct, sym};

pub struct Book {
    pub path: PathBuf,
    /// Whether the user named it, and not only a book that includes it.
    pub named: bool,
    /// The places in the plan of the books that it includes.
    pub includes: Vec<usize>,
    /// Its own files: the source, the portcullis file and what those load.
    pub files: Vec<PathBuf>,
    /// Why it cannot be certified, if that is plain without ACL2.
    pub fault: Option<String>,
}

/// The books and all that they include outside the system's books, each after those it includes.
pub fn plan(named: &[PathBuf]) -> Vec<Book> {
    let mut books = Vec::new();
    for path in named {
        let index = visit(path, &mut Vec::new(), &mut books);
        books[index].named = true;
    }
    books
}

fn visit(path: &Path, including: &mut Vec<PathBuf>, books: &mut Vec<Book>) -> usize {
    let path = real_path(path);
    if let Some(known) = books.iter().position(|book| book.path == path) {
        return known;
    }
    let mut scan = Scan::default();
    let mut fault = scan.book(&path).err().map(|error| error.to_string());
    including.push(path.clone());
    let mut includes = Vec::new();
    for other in distinct(scan.books.iter().map(|book| real_path(book))) {
        if including.contains(&other) {
            fault = Some(format!("it and {} include each other", other.display()));
        } else {
            includes.push(visit(&other, including, books));
        }
    }
    including.pop();
    books.push(Book { path, named: false, includes, files: scan.files, fault });
    books.len() - 1
}

/// One name for each file, relative to the current folder if the file is under it.
fn real_path(path: &Path) -> PathBuf {
    let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let here = std::env::current_dir().unwrap_or_default();
    real.strip_prefix(here).unwrap_or(&real).to_owned()
}

#[derive(Default)]
struct Scan {
    books: Vec<PathBuf>,
    files: Vec<PathBuf>,
    /// From `add-include-book-dir`.
    folders: Vec<(Symbol, PathBuf)>,
}

impl Scan {
    fn book(&mut self, path: &Path) -> Result<(), Error> {
        let source = Source::open(path)?;
        let fault = |problem: &str| {
            Err(Error::Load { place: path.display().to_string(), problem: problem.into() })
        };
        if source.start() > 0 {
            return fault("ACL2 cannot read its byte-order mark; save it without one");
        } else if !source.is_book() {
            return fault("a book must start with in-package");
        }
        source.portcullis()?.iter().chain([&source]).for_each(|file| self.file(file));
        Ok(())
    }

    fn file(&mut self, source: &Source) {
        self.files.push(real_path(&source.path));
        let tops = (0..source.forms.len()).map(|index| Site::top_level(source, index));
        for site in tops.flat_map(|top| top.events(&source.text)) {
            let event = &site.event.value;
            let here = folder_of(&source.path);
            let folder = match event.get(sym!(:"DIR")).and_then(|dir| dir.as_symbol()) {
                Some(key) => self.folders.iter().find(|it| it.0 == key).map(|it| it.1.as_path()),
                None => Some(here),
            };
            let file = |part, ending: &[u8]| {
                let name = [event.nth(part).as_bytes()?, ending].concat();
                Some(folder?.join(OsStr::from_bytes(&name)))
            };
            match site.event.operator() {
                b"INCLUDE-BOOK" => self.books.extend(file(1, b".lisp")),
                b"ADD-INCLUDE-BOOK-DIR" | b"ADD-INCLUDE-BOOK-DIR!" => {
                    let named = event.nth(1).as_symbol().zip(file(2, b""));
                    self.folders.extend(named);
                }
                b"LD" => {
                    let new = file(1, b"").filter(|path| !self.files.contains(&real_path(path)));
                    // What cannot be read here is for ACL2 to report.
                    if let Some(Ok(loaded)) = new.as_deref().map(Source::open) {
                        self.file(&loaded);
                    }
                }
                _ => {}
            }
        }
    }
}
