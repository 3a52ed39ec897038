//! The books and other files that a book rests on, found in its text as `cert.pl` finds them.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Launch;
use crate::syntax::{Form, Package, Reader, SourceError, SourceFile, Symbol, Value, sym};

/// The most text that is read for one form that may name a file.
const LONGEST_MENTION: usize = 1 << 14;

pub struct Include {
    /// The book's source file.
    pub path: PathBuf,
    /// Whether it is named with `:dir :system`.
    pub is_system: bool,
    /// False if it stands in a block comment or a macro's body, where only `cert.pl` heeds it.
    pub is_event: bool,
    /// Whether its portcullis is run before the book: it is in the book's own text, with no
    /// `no_port` comment.
    pub lends_portcullis: bool,
}

/// What one book names.
#[derive(Default)]
pub struct Mentions {
    pub includes: Vec<Include>,
    /// Its source, its portcullis file, and what those load or say that they depend on.
    pub files: Vec<PathBuf>,
    /// From `add-include-book-dir`, each with whether it is exported to a book that includes this.
    folders: Vec<(Symbol, PathBuf, bool)>,
}

/// Reads books for one ACL2.
pub struct Scanner<'a> {
    launch: &'a Launch,
    projects: Vec<(Symbol, PathBuf)>,
    /// What each book exports with `add-include-book-dir!`; nothing while it is being read.
    exported: FxHashMap<PathBuf, Vec<(Symbol, PathBuf)>>,
}

impl<'a> Scanner<'a> {
    pub fn new(launch: &'a Launch) -> Scanner<'a> {
        Scanner { launch, projects: projects().unwrap_or_default(), exported: FxHashMap::default() }
    }

    pub fn scan(&mut self, book: &SourceFile) -> Result<Mentions, SourceError> {
        let mut mentions = Mentions::default();
        if let Some(portcullis) = book.portcullis()? {
            self.scan_file(&portcullis, false, &mut mentions);
        }
        self.scan_file(book, true, &mut mentions);
        Ok(mentions)
    }

    fn scan_file(&mut self, source: &SourceFile, is_book: bool, mentions: &mut Mentions) {
        mentions.files.push(real_path(&source.path));
        let events = event_starts(source);
        let mut conditions = Vec::new();
        let mut offset = 0;
        for line in source.text[..source.end()].split_inclusive(|&byte| byte == b'\n') {
            let comment = line.iter().position(|&byte| byte == b';').unwrap_or(line.len());
            for column in (0..line.len()).filter(|&column| line[column] == b'(') {
                let (operator, start) = (operator_at(&line[column + 1..]), offset + column);
                let is_event = events.contains(&start);
                let operator = match &operator[..] {
                    b"DEPENDS-ON" | b"LOADS" => &operator[..],
                    _ if column > comment && !is_event => continue,
                    b"IFDEF" | b"IFNDEF" => {
                        let name = line[column..].split(|&byte| byte == b'"').nth(1);
                        conditions.extend(name.map(|name| is_set(name) == (operator == b"IFDEF")));
                        continue;
                    }
                    b"INCLUDE-BOOK"
                    | b"ADD-INCLUDE-BOOK-DIR"
                    | b"ADD-INCLUDE-BOOK-DIR!"
                    | b"LD"
                    | b"INCLUDE-EVENTS"
                    | b"INCLUDE-SRC-EVENTS" => &operator[..],
                    _ => continue,
                };
                // Authors break the line to hide a form from `cert.pl`.
                let end = if is_event { source.end() } else { offset + line.len() };
                let form = first_form(&source.text[start..end.min(start + LONGEST_MENTION)]);
                if let Some(form) = form.filter(|_| !conditions.contains(&false)) {
                    let lends = is_book && !contains(&line[comment..], b"no_port");
                    self.note(source, operator, &form, (is_event, lends), mentions);
                }
            }
            if contains(&line[..comment], b":endif") {
                conditions.pop();
            }
            offset += line.len();
        }
    }

    fn note(
        &mut self,
        source: &SourceFile,
        operator: &[u8],
        form: &Value,
        (is_event, lends_portcullis): (bool, bool),
        mentions: &mut Mentions,
    ) -> Option<()> {
        let here = source.path.parent().unwrap_or(Path::new(""));
        let key = form.get(sym!(:"DIR")).and_then(Value::as_symbol);
        let mut file = |name: &Value, key: Option<Symbol>, ending: &[u8]| {
            // A name may also be written `(:key . "path")`.
            let (key, name) = name.head().map_or((key, name), |key| (Some(key), name.cdr()));
            let name = [name.as_bytes()?, ending].concat();
            let folder = key.map_or(Some(here.into()), |key| self.folder(source, key, mentions))?;
            Some(match name.strip_prefix(b"~/").zip(dirs::home_dir()) {
                Some((rest, home)) => home.join(OsStr::from_bytes(rest)),
                None => folder.join(OsStr::from_bytes(&name)),
            })
        };
        match operator {
            b"INCLUDE-BOOK" => {
                let path = real_path(&file(form.nth(1), key, b".lisp")?);
                let is_system = key == Some(sym!(:"SYSTEM"));
                if is_event || path.is_file() {
                    mentions.includes.push(Include { path, is_system, is_event, lends_portcullis });
                }
            }
            b"ADD-INCLUDE-BOOK-DIR" | b"ADD-INCLUDE-BOOK-DIR!" => {
                let (key, folder) = (form.nth(1).as_symbol()?, file(form.nth(2), None, b"")?);
                mentions.folders.push((key, folder, operator.ends_with(b"!")));
            }
            _ => {
                let ending: &[u8] = if operator == b"INCLUDE-EVENTS" { b".lisp" } else { b"" };
                let path = real_path(&file(form.nth(1), key, ending)?);
                if !path.is_file() || mentions.files.contains(&path) {
                    return None;
                }
                // What cannot be read here is for ACL2 to report.
                match (operator != b"DEPENDS-ON").then(|| source.open_other(&path)) {
                    Some(Ok(loaded)) => self.scan_file(&loaded, false, mentions),
                    _ => mentions.files.push(path),
                }
            }
        }
        Some(())
    }

    /// What `:dir key` stands for after what has been read so far.
    fn folder(&mut self, source: &SourceFile, key: Symbol, mentions: &Mentions) -> Option<PathBuf> {
        let own = mentions.folders.iter().rev().map(|(key, folder, _)| (key, folder));
        let mut known = own.chain(self.projects.iter().map(|(key, folder)| (key, folder)));
        match known.find(|(known, _)| **known == key) {
            Some((_, folder)) => Some(folder.clone()),
            None if key == sym!(:"SYSTEM") => self.launch.system_books(),
            None => {
                self.inherited(source, mentions).into_iter().find(|it| it.0 == key).map(|it| it.1)
            }
        }
    }

    /// The folders that the included books export. The community books are too many to look through.
    fn inherited(&mut self, source: &SourceFile, mentions: &Mentions) -> Vec<(Symbol, PathBuf)> {
        let mut folders = Vec::new();
        for Include { path, .. } in mentions.includes.iter().filter(|book| !book.is_system) {
            if !self.exported.contains_key(path) {
                self.exported.insert(path.clone(), Vec::new());
                let inner = source.open_other(path).and_then(|book| self.scan(&book));
                let inner = inner.unwrap_or_default();
                let own = inner.folders.iter().filter(|it| it.2).map(|it| (it.0, it.1.clone()));
                let all = own.chain(self.inherited(source, &inner));
                self.exported.insert(path.clone(), crate::syntax::distinct(all));
            }
            folders.extend(self.exported[path].iter().cloned());
        }
        folders
    }
}

/// The folders in the file `$ACL2_PROJECTS`, whose lines are such as `:key "path"`.
fn projects() -> Option<Vec<(Symbol, PathBuf)>> {
    let file = PathBuf::from(std::env::var_os("ACL2_PROJECTS")?).canonicalize().ok()?;
    let forms = SourceFile::open(&file).ok()?.forms;
    let project = |pair: &[Form]| {
        let folder = OsStr::from_bytes(pair[1].value.as_bytes()?);
        Some((pair[0].value.as_symbol()?, file.parent()?.join(folder)))
    };
    Some(forms.windows(2).filter_map(project).collect())
}

/// Where each list starts that is not quoted or in a definition.
fn event_starts(source: &SourceFile) -> FxHashSet<usize> {
    let mut pending: Vec<&Form> = source.forms.iter().collect();
    let mut starts = FxHashSet::default();
    while let Some(form) = pending.pop() {
        let operator = form.operator();
        let is_code =
            [&b"DEFMACRO"[..], b"DEFUN", b"MUST-FAIL"].iter().any(|it| operator.starts_with(it));
        if form.value.is_cons() && !is_code {
            starts.insert(form.span.start);
            pending.extend(&form.parts);
        }
    }
    starts
}

/// The name at the start of `text`, in upper case and without its package.
fn operator_at(text: &[u8]) -> Vec<u8> {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"-!:".contains(byte);
    let word = text.trim_ascii_start().split(|byte| !is_part(byte)).next().unwrap_or_default();
    word.rsplit(|&byte| byte == b':').next().unwrap_or_default().to_ascii_uppercase()
}

fn first_form(text: &[u8]) -> Option<Value> {
    Some(Reader::new(text, &Package::acl2()).next()?.ok()?.value.clone())
}

fn contains(text: &[u8], word: &[u8]) -> bool {
    text.windows(word.len()).any(|window| window.eq_ignore_ascii_case(word))
}

fn is_set(variable: &[u8]) -> bool {
    std::env::var_os(OsStr::from_bytes(variable)).is_some_and(|value| !value.is_empty())
}

/// One name for each file, relative to the current folder if the file is under it.
pub fn real_path(path: &Path) -> PathBuf {
    let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let here = std::env::current_dir().unwrap_or_default();
    real.strip_prefix(here).unwrap_or(&real).to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn books_are_found_where_cert_pl_or_acl2_finds_them() {
        let folder = tempfile::tempdir().unwrap();
        let top = r#"(in-package "ACL2") (include-book "dirs") ; no_port
            (local (acl2::include-book
                      "far" :dir :lib))
            ; (include-book "dirs") (depends-on "table.txt")
            #| (include-book "noted") (include-book "gone") |#
            (defmacro m () '(include-book
                               "noted"))
            (ifdef "ACL2ML_NEVER_SET"
              (include-book "off")
              :endif)
            (include-book "last")"#;
        let dirs =
            "(in-package \"ACL2\") (include-book \"top\") (add-include-book-dir! :lib \"lib\")";
        for (name, text) in
            [("top.lisp", top), ("dirs.lisp", dirs), ("noted.lisp", ""), ("table.txt", "")]
        {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let root = real_path(folder.path());
        let book = SourceFile::open(&root.join("top.lisp")).unwrap();
        let mentions = Scanner::new(&Launch::new(None)).scan(&book).unwrap();
        let found = mentions.includes.iter().map(|book| {
            let name = book.path.strip_prefix(&root).unwrap().to_str().unwrap();
            (name, book.is_event, book.lends_portcullis)
        });
        let expected = [
            ("dirs.lisp", true, false),
            ("lib/far.lisp", true, true),
            ("noted.lisp", false, true),
            ("last.lisp", true, true),
        ];
        assert_eq!(found.collect::<Vec<_>>(), expected);
        assert_eq!(mentions.files, ["top.lisp", "table.txt"].map(|name| root.join(name)));
    }
}
