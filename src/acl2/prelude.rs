//! The commands that come before a book: those that `cert.pl` would run.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::Launch;
use super::includes::Scanner;
use crate::syntax::{Package, SourceError, SourceFile, Value, distinct, print, to_latin1};

/// The packages that every ACL2 starts with, and the reader's own for backquotes.
const INITIAL_PACKAGES: [&[u8]; 6] =
    [b"ACL2", b"COMMON-LISP", b"KEYWORD", b"ACL2-USER", b"ACL2-PC", b"backquote"];

const BACK_TO_ACL2: &[u8] = b"(acl2::in-package \"ACL2\")";

/// Commands to submit, and the file that an error in them is due to.
#[derive(Clone)]
pub struct PreludeStep {
    pub place: String,
    pub text: Vec<u8>,
    /// Whether they are the book's own portcullis, and not that of a book which it includes.
    pub is_own: bool,
}

impl PreludeStep {
    fn new(file: &Path, text: impl Into<Vec<u8>>) -> PreludeStep {
        PreludeStep { place: file.display().to_string(), text: text.into(), is_own: false }
    }
}

/// For a book, its own portcullis and then that of each book that it includes, since ACL2 must
/// know their packages to read it. They end in the package ACL2. A script has none.
pub fn prelude(book: &SourceFile, launch: &Launch) -> Result<Vec<PreludeStep>, SourceError> {
    if !book.is_book() {
        return Ok(Vec::new());
    }
    let mut steps = Vec::new();
    if let Some(file) = book.portcullis()? {
        let step = |text| PreludeStep { is_own: true, ..PreludeStep::new(&file.path, text) };
        steps.extend([file.commands(), BACK_TO_ACL2].map(step));
    }
    let packages: Value = foreign_packages(book).into_iter().map(Value::string).collect();
    let includes = Scanner::new(launch).scan(book)?.includes.into_iter();
    for path in distinct(includes.filter(|it| it.lends_portcullis).map(|it| it.path)) {
        let (port, certificate) = (path.with_extension("port"), path.with_extension("cert"));
        if port.is_file() {
            // `reset-prehistory` is never redundant, so it would pile up from book to book.
            let command = format!(
                "(state-global-let* ((skip-reset-prehistory t)) (ld {} :ld-prompt nil))",
                file_name(&port)
            );
            steps.push(PreludeStep::new(&port, to_latin1(&command)));
        } else if certificate.is_file() && !packages.is_nil() {
            // Installed books come without their `.port` files.
            let command = format!(
                "(if (subsetp-equal '{} (strip-cars (known-package-alist state))) (value nil) {})",
                print(&packages, &Package::acl2()),
                certified_portcullis(&certificate)
            );
            steps.push(PreludeStep::new(&certificate, to_latin1(&command)));
        }
    }
    Ok(steps)
}

/// A command, in ACL2's characters, that runs the portcullis which a certificate records.
pub fn certified_portcullis(certificate: &Path) -> String {
    let whole = std::path::absolute(certificate).unwrap_or(certificate.to_owned());
    let folder = whole.parent().unwrap_or(&whole);
    let (certificate, folder) = (file_name(&whole), file_name(folder));
    format!(
        "(let ((certificate {certificate}) (folder {folder}))\n{})",
        include_str!("prelude.lisp")
    )
}

/// The other packages that the book names.
pub fn foreign_packages(book: &SourceFile) -> Vec<&[u8]> {
    let symbols =
        book.forms.iter().flat_map(|form| form.value.nodes()).filter_map(Value::as_symbol);
    let own = book.forms.first().and_then(|form| form.value.nth(1).as_bytes());
    let names = distinct(symbols.map(|symbol| symbol.package()).chain(own));
    names.into_iter().filter(|name| !INITIAL_PACKAGES.contains(name)).collect()
}

fn file_name(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or(path.to_owned());
    print(&Value::string(path.as_os_str().as_bytes()), &Package::acl2())
}
