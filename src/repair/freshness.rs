//! Whether a book's certificate still stands.

use std::path::Path;

use super::dependencies::ProjectBook;
use crate::library::index::{Certificate, CertificateState};

/// Whether it is of this book as it now is, from this version of ACL2, and newer than all that it
/// rests on.
pub fn is_up_to_date(book: &ProjectBook) -> bool {
    let path = book.path.with_extension("cert");
    let modified = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    let Some((certified, source)) = modified(&path).zip(book.path.metadata().ok()) else {
        return false;
    };
    book.inputs.iter().all(|file| modified(file).is_some_and(|time| time <= certified))
        && Certificate::read(&path, &source, &[])
            .is_some_and(|it| it.standing != CertificateState::Uncertified)
        && Certificate::version(&path) == book.launch.version()
}
