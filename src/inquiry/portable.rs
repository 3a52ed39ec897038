//! Books named so that a repair holds on another machine too.

use std::path::{Path, PathBuf};

use super::client::Client;
use crate::acl2::protocol::{ConnectedFolder, FromLisp, ToLisp};
use crate::advice::Repair;
use crate::files::relative;
use crate::syntax::{Value, list, sym};

/// The repair with each book that it names by an absolute path named from the failure's folder.
pub fn repair(acl2: &Client, mut repair: Repair) -> Repair {
    for addition in repair.additions.iter_mut().chain(&mut repair.sequel) {
        if addition.event.nodes().any(|node| absolute_book(node).is_some())
            && let Ok(folder) = acl2.ask(&ConnectedFolder {})
        {
            addition.event = named_from(&folder, &addition.event);
        }
    }
    repair
}

fn absolute_book(event: &Value) -> Option<PathBuf> {
    (event.head() == Some(sym!("INCLUDE-BOOK"))).then_some(())?;
    PathBuf::from_lisp(event.nth(1)).filter(|path| path.is_absolute())
}

fn named_from(folder: &Path, event: &Value) -> Value {
    match absolute_book(event) {
        Some(book) => list![event.car(), relative(folder, &book).to_lisp()],
        None if [sym!("ENCAPSULATE"), sym!("LOCAL")].map(Some).contains(&event.head()) => {
            event.iter().map(|part| named_from(folder, part)).collect()
        }
        None => event.clone(),
    }
}
