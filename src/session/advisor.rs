//! What a search is given.

use std::path::Path;
use std::sync::Arc;

use crate::acl2::protocol::{Ask, NewestNames, Peer};
use crate::home;
use crate::inquiry::{Notebook, Options};
use crate::library::index::{Typed, Workplace};
use crate::library::{Library, Wait};
use crate::settings::Settings;
use crate::syntax::Symbol;
use crate::tuning::index::TYPED_NAMES;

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
        let (mut library, warnings) = home::library_at(
            settings,
            own_book.as_deref().and_then(Workplace::of_file),
            acl2,
            wait,
        );
        // What was learned from an earlier version of the file need not hold in this one.
        own_book.iter().for_each(|path| library.forget_file(path));
        let proofs = home::proofs(settings).map(|it| it.for_book(own_book.as_deref()));
        let options =
            Options { own_book, proofs, search: settings.search.clone(), ..Options::default() };
        (Advisor { options, library: library.into(), notebook: notebook.clone() }, warnings)
    }

    /// For the failure of an event that was typed or sent to a prompt, and may have this name.
    pub fn at_prompt(
        settings: &Settings,
        notebook: &Notebook,
        failed: Option<Symbol>,
        acl2: &mut dyn Peer,
    ) -> (Advisor, Vec<String>) {
        let (mut library, warnings) = home::library(settings, acl2, Wait::No);
        if library.index.has_own_project() {
            let admitted = acl2.ask(&NewestNames { most: TYPED_NAMES }).unwrap_or_default();
            library.index = library.index.without_typed(Typed { admitted, failed });
        }
        let proofs = home::proofs(settings).map(|it| it.for_book(None));
        let options = Options { proofs, search: settings.search.clone(), ..Options::default() };
        (Advisor { options, library: library.into(), notebook: notebook.clone() }, warnings)
    }
}
