//! Which books must be certified before a book.

use std::path::{Path, PathBuf};

use crate::acl2::Launch;
use crate::acl2::image::image_file;
use crate::acl2::includes::{Include, Mentions, Scanner, book_path};
use crate::syntax::SourceFile;

pub struct ProjectBook {
    pub path: PathBuf,
    /// Whether the user named it, and not only a book that includes it.
    pub named: bool,
    /// Whether it is one of the community books, which are certified if need be but never edited.
    pub is_system: bool,
    /// The places in the plan of the books that it includes.
    pub includes: Vec<usize>,
    /// Those of the books that it only mentions. They go first, but may fail.
    pub mentions: Vec<usize>,
    /// Its source, its portcullis file, what those load, its image, and other books' certificates.
    pub inputs: Vec<PathBuf>,
    /// The ACL2 to certify it with.
    pub launch: Launch,
    pub warning: Option<String>,
    /// Why it cannot be certified, if that is plain without ACL2.
    pub fault: Option<String>,
}

/// The books and all that they include, each after those it includes. Community books that have a
/// certificate are left out.
pub fn plan(named: &[PathBuf], launch: &Launch) -> Vec<ProjectBook> {
    let scanner = Scanner::new(launch);
    let mut planner = DependencyWalk { scanner, launch, including: Vec::new(), books: Vec::new() };
    for path in named {
        let index = planner.visit(book_path(path, launch), false);
        (planner.books[index].named, planner.books[index].is_system) = (true, false);
    }
    planner.books
}

struct DependencyWalk<'a> {
    scanner: Scanner<'a>,
    launch: &'a Launch,
    including: Vec<PathBuf>,
    books: Vec<ProjectBook>,
}

impl DependencyWalk<'_> {
    fn visit(&mut self, path: PathBuf, is_system: bool) -> usize {
        if let Some(known) = self.books.iter().position(|book| book.path == path) {
            return known;
        }
        let (launch, warning) = self.launch.for_book(&path);
        let (Mentions { includes: others, files: mut inputs, .. }, mut fault) =
            match self.scan(&path, &launch) {
                Ok(mentions) => (mentions, None),
                Err(fault) => (Mentions::default(), Some(fault)),
            };
        if launch.program != self.launch.program {
            inputs.extend(image_file(&path).into_iter().chain(launch.resolve()));
        }
        self.including.push(path.clone());
        let (mut includes, mut mentions) = (Vec::new(), Vec::new());
        for Include { path: other, is_system: named_so, is_event, .. } in others {
            let is_system = is_system || named_so;
            let certificate = other.with_extension("cert");
            let is_certified = certificate.is_file();
            let is_beneath = (is_event || is_certified) && !self.including.contains(&other);
            inputs.extend(is_beneath.then_some(certificate));
            if is_system && (is_certified || !is_event) {
                continue;
            } else if !self.including.contains(&other) {
                let list = if is_event { &mut includes } else { &mut mentions };
                list.push(self.visit(other, is_system));
            } else if is_event {
                fault = Some(format!("it and {} include each other", other.display()));
            }
        }
        self.including.pop();
        self.books.push(ProjectBook {
            path,
            named: false,
            is_system,
            includes,
            mentions,
            inputs,
            launch,
            warning,
            fault,
        });
        self.books.len() - 1
    }

    fn scan(&mut self, path: &Path, launch: &Launch) -> Result<Mentions, String> {
        let source =
            SourceFile::open_partly(path, &launch.features()).map_err(|error| error.to_string())?;
        let name = path.display();
        if source.start() > 0 {
            Err(format!("{name}: ACL2 cannot read its byte-order mark; save it without one"))
        } else if !source.is_book() {
            Err(format!("{name}: a book must start with in-package"))
        } else if let Some(marker) = source.marker {
            Err(format!("{}: a book with (i-am-here) is not finished", source.place(marker)))
        } else {
            self.scanner.scan(&source).map_err(|error| error.to_string())
        }
    }
}
