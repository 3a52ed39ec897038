//! A file of ACL2 text, and the commands that come before it if it is a book.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{BYTE_ORDER_MARK, Form, MAX_TEXT, Package, ReadError, Reader, line_and_column};

#[derive(Debug, thiserror::Error)]
pub enum SourceError {
    #[error("cannot read {}: {error}", path.display())]
    Io { path: PathBuf, error: io::Error },
    #[error("{}:{}:{}: {}", path.display(), error.line, error.column, error.cause)]
    Syntax { path: PathBuf, error: ReadError },
}

/// A file's bytes and its top-level forms.
///
/// Only ACL2 knows a package's imports, so every form is read in the package ACL2: compare its
/// symbols by name.
pub struct Source {
    pub path: PathBuf,
    pub text: Vec<u8>,
    pub forms: Vec<Form>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Source, SourceError> {
        let mut text = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_TEXT as u64 + 1).read_to_end(&mut text))
            .map_err(|error| SourceError::Io { path: path.to_owned(), error })?;
        Source::new(path, text)
    }

    pub fn new(path: &Path, text: Vec<u8>) -> Result<Source, SourceError> {
        let path = path.to_owned();
        match Reader::new(&text, &Package::acl2()).collect() {
            Ok(forms) => Ok(Source { path, text, forms }),
            Err(error) => Err(SourceError::Syntax { path, error }),
        }
    }

    /// Where the text that ACL2 can read starts: after any byte-order mark.
    pub fn start(&self) -> usize {
        if self.text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
    }

    /// `path:line` for a byte of the text.
    pub fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.path.display(), line_and_column(&self.text, offset).0)
    }

    /// A book starts with `in-package`; anything else is a script.
    pub fn is_book(&self) -> bool {
        self.forms.first().is_some_and(|form| form.operator() == b"IN-PACKAGE")
    }

    /// For a book, its `.acl2` file, or else the `cert.acl2` beside it, if there is one.
    pub fn portcullis(&self) -> Result<Option<Source>, SourceError> {
        let candidates = [self.path.with_extension("acl2"), self.path.with_file_name("cert.acl2")];
        let found = candidates.iter().find(|&path| *path != self.path && path.is_file());
        found.filter(|_| self.is_book()).map(|path| Source::open(path)).transpose()
    }

    /// In a portcullis file, the form that would certify the book.
    pub fn certify_form(&self) -> Option<&Form> {
        self.forms.iter().find(|form| matches!(form.operator(), b"CERTIFY-BOOK" | b"CERTIFY-BOOK!"))
    }

    /// In a portcullis file, the text before its `certify-book`. Old files start by leaving
    /// ACL2's loop and coming back, which is passed over.
    pub fn commands(&self) -> &[u8] {
        let end = self.certify_form().map_or(self.text.len(), |form| form.prefix_start);
        let mut opening = self.forms.iter().take(2).filter(|form| form.span.end <= end);
        let reentry = opening.find(|form| form.operator() == b"LP");
        &self.text[reentry.map_or(self.start(), |form| form.span.end)..end]
    }
}

impl Form {
    /// The name of the symbol in operator position; empty if there is none.
    pub fn operator(&self) -> &'static [u8] {
        self.value.head().map_or(b"", |symbol| symbol.name())
    }
}
