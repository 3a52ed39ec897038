//! A file of ACL2 text, and the commands that come before it if it is a book.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{
    BYTE_ORDER_MARK, Features, Form, MAX_TEXT, Package, ReadError, Reader, Value, line_and_column,
    sym,
};

/// ACL2s keeps a book's portcullis commands in a comment between these.
const PREAMBLE_START: &[u8] = b"#|$ACL2s-Preamble$;";
const PREAMBLE_END: &[u8] = b";$ACL2s-Preamble$|#";

#[derive(Debug, thiserror::Error)]
pub enum SourceError {
    #[error("cannot read {}: {error}", path.display())]
    Io { path: PathBuf, error: io::Error },
    #[error("{}:{}:{}: {}", path.display(), error.line, error.column, error.cause)]
    Syntax { path: PathBuf, error: ReadError },
}

/// A file's bytes and the top-level forms that `ld` would read.
///
/// Only ACL2 knows a package's imports, so every form is read in the package ACL2: compare its
/// symbols by name.
pub struct SourceFile {
    pub path: PathBuf,
    pub text: Vec<u8>,
    pub forms: Vec<Form>,
    /// The offset of each `)` that closes nothing. Some Lisps pass over those.
    pub stray_closes: Vec<usize>,
    /// The offset of an `(i-am-here)`, with which an author marks how far a file is done.
    pub marker: Option<usize>,
    /// Why the text after the last form does not read. Only a file that was read partly has one.
    pub unreadable: Option<ReadError>,
    end: usize,
    features: Features,
}

impl SourceFile {
    pub fn open(path: &Path) -> Result<SourceFile, SourceError> {
        SourceFile::open_in(path, &Features::default())
    }

    pub fn open_in(path: &Path, features: &Features) -> Result<SourceFile, SourceError> {
        SourceFile::open_partly(path, features)?.whole()
    }

    /// As far as it reads, since `ld` runs each form before it reads the next.
    pub fn open_partly(path: &Path, features: &Features) -> Result<SourceFile, SourceError> {
        let mut text = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_TEXT as u64 + 1).read_to_end(&mut text))
            .map_err(|error| SourceError::Io { path: path.to_owned(), error })?;
        SourceFile::read_partly(path, text, features)
    }

    pub fn new(path: &Path, text: Vec<u8>) -> Result<SourceFile, SourceError> {
        SourceFile::new_in(path, text, &Features::default())
    }

    pub fn new_in(
        path: &Path,
        text: Vec<u8>,
        features: &Features,
    ) -> Result<SourceFile, SourceError> {
        SourceFile::read_partly(path, text, features)?.whole()
    }

    /// It is an error only if no form comes before the fault, or the fault is of the whole text.
    pub fn read_partly(
        path: &Path,
        text: Vec<u8>,
        features: &Features,
    ) -> Result<SourceFile, SourceError> {
        let package = Package::acl2();
        let mut reader = Reader::new(&text, &package).with_features(features);
        reader.stray_closes = Some(Vec::new());
        let mut forms = Vec::<Form>::new();
        let (mut end, mut marker, mut unreadable) = (text.len(), None, None);
        while let Some(form) = reader.next() {
            match form {
                Ok(form) if form.operator() == b"I-AM-HERE" => {
                    (end, marker) = (form.prefix_start, Some(form.span.start));
                    break;
                }
                Ok(form) => {
                    reader.takes_raw_lisp = raw_mode_after(&form).unwrap_or(reader.takes_raw_lisp);
                    forms.push(form);
                }
                // ACL2 never gets as far as this.
                Err(_) if forms.iter().any(ends_reading) => {
                    forms.truncate(forms.iter().take_while(|form| !ends_reading(form)).count() + 1);
                    end = forms.last().map_or(0, |form| form.span.end);
                }
                Err(error) => match forms.last().filter(|_| !error.cause.is_of_whole_text()) {
                    Some(last) => (end, unreadable) = (last.span.end, Some(error)),
                    None => return Err(SourceError::Syntax { path: path.to_owned(), error }),
                },
            }
        }
        let stray_closes = reader.stray_closes.unwrap_or_default();
        let (path, features) = (path.to_owned(), features.clone());
        Ok(SourceFile { path, text, forms, stray_closes, marker, unreadable, end, features })
    }

    fn whole(self) -> Result<SourceFile, SourceError> {
        match self.unreadable {
            Some(error) => Err(SourceError::Syntax { path: self.path, error }),
            None => Ok(self),
        }
    }

    /// Whether its last form is meant to be the last.
    pub fn is_finished(&self) -> bool {
        self.marker.is_none() && self.unreadable.is_none()
    }

    /// Another text of the same file, for the same ACL2. It must read as far as this one does.
    pub fn edited(&self, text: Vec<u8>) -> Result<SourceFile, SourceError> {
        let other = SourceFile::read_partly(&self.path, text, &self.features)?;
        let rest =
            |it: &SourceFile| it.unreadable.as_ref().map(|error| it.text.len() - error.offset);
        if rest(&other) == rest(self) { Ok(other) } else { other.whole() }
    }

    /// Another file, for the same ACL2.
    pub fn open_other(&self, path: &Path) -> Result<SourceFile, SourceError> {
        SourceFile::open_in(path, &self.features)
    }

    /// Where the text that ACL2 can read starts: after any byte-order mark.
    pub fn start(&self) -> usize {
        if self.text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
    }

    /// Where it ends: before an `(i-am-here)`, or before what does not read.
    pub fn end(&self) -> usize {
        self.end
    }

    /// What the author may not have meant, each with its place.
    pub fn warnings(&self) -> Vec<String> {
        const SHOWN_CLOSES: usize = 5;
        let name = self.path.display();
        let mark = (self.start() > 0)
            .then(|| format!("{name} starts with a byte-order mark, which ACL2 alone cannot read"));
        let closes = self.stray_closes.iter().take(SHOWN_CLOSES).map(|&offset| {
            let (line, column) = line_and_column(&self.text, offset);
            format!("{name}:{line}:{column}: this ) closes nothing, which only some Lisps allow")
        });
        let marker = (self.marker)
            .map(|at| format!("{}: what follows (i-am-here) is not checked", self.place(at)));
        mark.into_iter().chain(closes).chain(marker).collect()
    }

    /// `path:line` for a byte of the text.
    pub fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.path.display(), line_and_column(&self.text, offset).0)
    }

    /// A book starts with `in-package`; anything else is a script.
    pub fn is_book(&self) -> bool {
        self.forms.first().is_some_and(|form| form.operator() == b"IN-PACKAGE")
    }

    /// For a book, its `.acl2` file, or else the `cert.acl2` beside it, or else its ACL2s preamble.
    pub fn portcullis(&self) -> Result<Option<SourceFile>, SourceError> {
        if !self.is_book() {
            return Ok(None);
        }
        let candidates = [self.path.with_extension("acl2"), self.path.with_file_name("cert.acl2")];
        match candidates.iter().find(|&path| *path != self.path && path.is_file()) {
            Some(path) => self.open_other(path).map(Some),
            None => self.preamble().map(|text| self.edited(text)).transpose(),
        }
    }

    /// The preamble, after blanks that keep each of its bytes in place.
    fn preamble(&self) -> Option<Vec<u8>> {
        let head = &self.text[..self.forms.first()?.prefix_start];
        let find = |mark: &[u8]| head.windows(mark.len()).position(|window| window == mark);
        let start = find(PREAMBLE_START)? + PREAMBLE_START.len() - 1;
        let blanks = head[..start].iter().map(|&byte| if byte == b'\n' { byte } else { b' ' });
        Some(blanks.chain(head.get(start..find(PREAMBLE_END)?)?.iter().copied()).collect())
    }

    /// In a portcullis, the form that would certify the book, or with which ACL2s begins it.
    pub fn certify_form(&self) -> Option<&Form> {
        let operators: [&[u8]; 3] = [b"CERTIFY-BOOK", b"CERTIFY-BOOK!", b"BEGIN-BOOK"];
        self.forms.iter().find(|form| operators.contains(&form.operator()))
    }

    /// In a portcullis, the text before its `certify-book`. Old files start by leaving ACL2's loop
    /// and coming back, which is passed over.
    pub fn commands(&self) -> &[u8] {
        let end = self.certify_form().map_or(self.end, |form| form.prefix_start);
        let mut opening = self.forms.iter().take(2).filter(|form| form.span.end <= end);
        let reentry = opening.find(|form| form.operator() == b"LP");
        &self.text[reentry.map_or(self.start(), |form| form.span.end)..end]
    }
}

fn ends_reading(form: &Form) -> bool {
    let quit = Value::from(sym!(:"Q"));
    match form.operator() {
        b"GOOD-BYE" | b"EXIT" | b"QUIT" => true,
        b"VALUE" => *form.value.nth(1) == quit,
        _ => form.value == quit,
    }
}

/// `None` if the command leaves raw mode as it is.
fn raw_mode_after(form: &Form) -> Option<bool> {
    match form.operator() {
        b"SET-RAW-MODE" => Some(!form.value.nth(1).is_nil()),
        b"SET-RAW-MODE-ON" | b"SET-RAW-MODE-ON!" => Some(true),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn source(text: &str) -> SourceFile {
        SourceFile::new("f.lisp".as_ref(), text.into()).unwrap()
    }

    fn read_part(source: &SourceFile) -> (&[u8], usize) {
        (&source.text[..source.end()], source.forms.len())
    }

    #[test]
    fn a_stray_parenthesis_is_only_a_warning() {
        let source = source("(a))\n) (b)");
        assert_eq!((source.forms.len(), &source.stray_closes[..]), (2, &[3, 5][..]));
        assert!(source.warnings()[1].starts_with("f.lisp:2:1: this ) closes nothing"));
    }

    #[test]
    fn nothing_is_read_that_acl2_would_not_get_to() {
        assert_eq!(read_part(&source("(a)\n(acl2::i-am-here) (b 1.5")), (&b"(a)\n"[..], 1));
        assert_eq!(read_part(&source("(a) :q (b) #(1.5)")), (&b"(a) :q"[..], 2));
        assert_eq!(read_part(&source("(good-bye) notes: (")), (&b"(good-bye)"[..], 1));
        assert_eq!(source("(value :q) (lp) (a)").forms.len(), 3);
    }

    #[test]
    fn a_text_is_read_up_to_its_fault_and_an_edit_must_keep_that_much() {
        let read =
            |text: &str| SourceFile::read_partly("f".as_ref(), text.into(), &Features::default());
        for fault in ["(c ...)", "(c", "\"c", "(c 1.5) (d)", "#| c", "(c #\\Nope)"] {
            let source = read(&format!("(a) (b)\n{fault}")).unwrap();
            assert_eq!(read_part(&source), (&b"(a) (b)"[..], 2));
            assert_eq!(source.unreadable.as_ref().unwrap().line, 2);
            assert!(source.edited(format!("(a) (new) (b)\n{fault}").into()).is_ok());
            assert!(source.edited(format!("(a) (new 2.5) (b)\n{fault}").into()).is_err());
            assert!(read(fault).is_err());
        }
    }

    #[test]
    fn raw_mode_takes_common_lisp() {
        let raw = "(set-raw-mode t) (f 1.5 #:g #(1) #\\Nul #p\"a\" #.(h)) (set-raw-mode nil)";
        assert_eq!(source(raw).forms.len(), 3);
        assert!(SourceFile::new("f".as_ref(), format!("{raw} 1.5").into()).is_err());
    }

    #[test]
    fn features_are_asked_for_only_when_they_matter() {
        let never = Features::asking(|| panic!("asked"));
        assert!(SourceFile::new_in("f".as_ref(), "(a) #+acl2 (b)".into(), &never).is_ok());
        let sbcl = Features::asking(|| Some(vec!["SBCL".into()]));
        let first =
            SourceFile::new_in("f".as_ref(), "#+sbcl (a) #-sbcl (b)".into(), &sbcl).unwrap();
        let second = first.edited("#+gcl (c) #+(and sbcl (not hons)) (d)".into()).unwrap();
        assert_eq!([first, second].map(|it| it.forms[0].operator()), [b"A", b"D"]);
    }

    #[test]
    fn small_letters_beyond_ascii_are_read_as_that_lisp_reads_them() {
        let read = |lisp: &'static str| {
            let features = Features::asking(move || Some(vec![lisp.into()]));
            let source = SourceFile::new_in("f".as_ref(), b"(\xe9|\xe9|)".into(), &features);
            source.unwrap().forms[0].operator()
        };
        assert_eq!([read("SBCL"), read("GCL")], [b"\xc9\xe9", b"\xe9\xe9"]);
    }

    #[test]
    fn a_preamble_keeps_its_lines() {
        let text = "; by me\n#|$ACL2s-Preamble$;\n(a)\n(begin-book);$ACL2s-Preamble$|#\n(in-package \"P\")";
        let preamble = source(text).portcullis().unwrap().unwrap();
        assert_eq!(preamble.commands().trim_ascii(), b";\n(a)");
        assert_eq!(preamble.place(preamble.forms[0].span.start), "f.lisp:3");
    }
}
