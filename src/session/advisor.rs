//! What a search is given.

use std::path::Path;
use std::sync::Arc;

use crate::acl2::protocol::Peer;
use crate::inquiry::{Notebook, Options};
use crate::library::{Library, Wait};
use crate::settings::Settings;
use crate::syntax::latin1;

#[derive(Clone)]
pub struct Advisor {
    pub options: Options,
    pub library: Arc<Library>,
    pub notebook: Notebook,
}

impl Advisor {
    /// For the failures in the file `own_book`, in this ACL2; with a warning
    /// for each part of the library that cannot be used.
    pub fn new(
        settings: &Settings,
        notebook: &Notebook,
        own_book: Option<&Path>,
        acl2: &mut dyn Peer,
        wait: Wait,
    ) -> (Advisor, Vec<String>) {
        let own_book = own_book.and_then(|path| path.canonicalize().ok());
        let (mut library, warnings) = settings.library(acl2, wait);
        if let Some(path) = &own_book {
            // What was learned from an earlier version of the file need not hold in this one.
            let book = latin1(path.with_extension("").as_os_str().as_encoded_bytes());
            library.forget(&book);
            // A system book is stored under its path below the system's books.
            if let Some((_, below)) = book.split_once("/books/") {
                library.forget(below);
            }
        }
        let proofs = settings.proofs().map(|it| it.for_book(own_book.as_deref()));
        let options = Options { own_book, proofs, ..settings.search.clone() };
        (Advisor { options, library: library.into(), notebook: notebook.clone() }, warnings)
    }
}
