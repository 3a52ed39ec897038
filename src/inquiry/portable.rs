//! Books named so that a repair holds on another machine too.

use std::path::{Component, Path, PathBuf};

use super::court::Court;
use crate::acl2::protocol::{ConnectedFolder, FromLisp, ToLisp};
use crate::advice::Repair;
use crate::syntax::{Value, list, sym};

/// The repair with each book that it names by an absolute path named from the failure's folder.
pub fn repair(court: &Court, mut repair: Repair) -> Repair {
    for addition in repair.additions.iter_mut().chain(&mut repair.sequel) {
        if addition.event.nodes().any(|node| absolute_book(node).is_some())
            && let Ok(folder) = court.ask(&ConnectedFolder {})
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

fn relative(folder: &Path, path: &Path) -> PathBuf {
    let parent = path.parent().unwrap_or(path).components();
    let shared = folder.components().zip(parent).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}

#[test]
fn a_path_goes_up_to_the_shared_folder() {
    let from = |folder: &str, path: &str| relative(folder.as_ref(), path.as_ref());
    assert_eq!(from("/p/work/", "/p/work/lists"), Path::new("lists"));
    assert_eq!(from("/p/work/", "/p/work"), Path::new("../work"));
    assert_eq!(from("/p/a/b/", "/p/lib/lists"), Path::new("../../lib/lists"));
}
