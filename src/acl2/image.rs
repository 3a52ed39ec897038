//! The saved ACL2 that a book asks to be run in, as `cert.pl` lets it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::Launch;

/// The book's `.image` file, or else the `cert.image` beside it.
pub fn image_file(book: &Path) -> Option<PathBuf> {
    let files = [book.with_extension("image"), book.with_file_name("cert.image")];
    files.into_iter().find(|file| file.is_file() && book.extension() == Some("lisp".as_ref()))
}

impl Launch {
    /// With the program that the book's image file names: in `$ACL2_BIN_DIR`, on the path, or in the
    /// book's folder. If there is none, it is this ACL2, with a warning.
    pub fn for_book(&self, book: &Path) -> (Launch, Option<String>) {
        let Some(file) = image_file(book) else { return (self.clone(), None) };
        let text = std::fs::read(&file).unwrap_or_default();
        let name = Path::new(OsStr::from_bytes(text.trim_ascii()));
        if ["", "acl2"].map(Path::new).contains(&name) {
            return (self.clone(), None);
        }
        let in_bin = std::env::var_os("ACL2_BIN_DIR").map(|folder| Path::new(&folder).join(name));
        let on_path = (name.components().count() == 1).then(|| name.to_owned());
        let beside = Path::new(".").join(file.with_file_name(name));
        let places = in_bin.into_iter().chain(on_path).chain([beside]);
        let mut launches = places.map(|it| Launch { program: it.into(), ..self.clone() });
        let missing = || format!("{} is not used: there is no program {name:?}", file.display());
        match launches.find(|launch| launch.resolve().is_ok()) {
            Some(launch) => (launch, None),
            None => (self.clone(), Some(missing())),
        }
    }
}
