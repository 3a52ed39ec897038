//! The books and other files that a book rests on, found in its text as `cert.pl` finds them.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::Launch;
use crate::syntax::{Form, Package, Reader, SourceError, SourceFile, Symbol, Value, distinct, sym};

/// The most text that is read for one form that may name a file.
const LONGEST_MENTION: usize = 1 << 14;

/// The operators that count outside a `;` comment.
const HEEDED: [&str; 10] = [
    "INCLUDE-BOOK",
    "ADD-INCLUDE-BOOK-DIR",
    "ADD-INCLUDE-BOOK-DIR!",
    "LD",
    "INCLUDE-EVENTS",
    "INCLUDE-SRC-EVENTS",
    "IFDEF-DEFINE",
    "IFDEF-DEFINE!",
    "IFDEF-UNDEFINE",
    "IFDEF-UNDEFINE!",
];

/// A book that is included, or whose certificate `depends-on` names.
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
    /// In the order of the text, each with whether it holds in a book that includes this one.
    bindings: Vec<(Binding, bool)>,
}

/// What a form does to the meaning of later ones.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Binding {
    /// From `add-include-book-dir`.
    Folder(Symbol, PathBuf),
    /// From `ifdef-define` or `ifdef-undefine`.
    Variable(Vec<u8>, bool),
    /// All that an included book exports. The community books are too many to look through.
    Book(PathBuf),
}

/// Where a form stands.
#[derive(Clone, Copy)]
struct Position {
    is_event: bool,
    is_local: bool,
    lends_portcullis: bool,
}

/// Reads books for one ACL2.
pub struct Scanner<'a> {
    launch: &'a Launch,
    projects: Vec<(Symbol, PathBuf)>,
    /// The latest first; nothing while the book is being read.
    exported: FxHashMap<PathBuf, Vec<Binding>>,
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
            for (column, &byte) in line.iter().enumerate() {
                if column < comment && starts_with(&line[column..], b":endif") {
                    conditions.pop();
                }
                if byte != b'(' {
                    continue;
                }
                let (operator, start) = (operator_at(&line[column + 1..]), offset + column);
                let event = events.get(&start);
                // Authors break the line to hide a form from `cert.pl`.
                let end = if event.is_some() { source.end() } else { offset + line.len() };
                let text = &source.text[start..end.min(start + LONGEST_MENTION)];
                match &operator[..] {
                    b"DEPENDS-ON" | b"LOADS" => {}
                    _ if column > comment && event.is_none() => continue,
                    b"IFDEF" | b"IFNDEF" => {
                        let name = text.split(|&byte| byte == b'"').nth(1);
                        let is_set = name.map(|name| self.is_set(source, name, mentions));
                        conditions.extend(is_set.map(|it| it == (operator == b"IFDEF")));
                        continue;
                    }
                    _ if HEEDED.iter().any(|name| name.as_bytes() == operator) => {}
                    _ => continue,
                }
                if let Some(form) = first_form(text).filter(|_| !conditions.contains(&false)) {
                    let position = Position {
                        is_event: event.is_some(),
                        is_local: event == Some(&true),
                        lends_portcullis: is_book && !contains(&line[comment..], b"no_port"),
                    };
                    self.note(source, &operator, &form, position, mentions);
                }
            }
            offset += line.len();
        }
    }

    fn note(
        &mut self,
        source: &SourceFile,
        operator: &[u8],
        form: &Value,
        Position { is_event, is_local, lends_portcullis }: Position,
        mentions: &mut Mentions,
    ) -> Option<()> {
        let (launch, here) = (self.launch, source.path.parent().unwrap_or(Path::new("")));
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
        let (is_system, exports) =
            (key == Some(sym!(:"SYSTEM")), operator.ends_with(b"!") && !is_local);
        match operator {
            b"INCLUDE-BOOK" => {
                let path = book_path(&file(form.nth(1), key, b".lisp")?, launch);
                if is_event && !is_system {
                    mentions.bindings.push((Binding::Book(path.clone()), !is_local));
                }
                if is_event || path.is_file() {
                    mentions.includes.push(Include { path, is_system, is_event, lends_portcullis });
                }
            }
            b"ADD-INCLUDE-BOOK-DIR" | b"ADD-INCLUDE-BOOK-DIR!" => {
                let (key, folder) = (form.nth(1).as_symbol()?, file(form.nth(2), None, b"")?);
                mentions.bindings.push((Binding::Folder(key, folder), exports));
            }
            _ if operator.starts_with(b"IFDEF-") => {
                let is_set = operator.starts_with(b"IFDEF-DEFINE");
                let variable = Binding::Variable(form.nth(1).as_bytes()?.into(), is_set);
                mentions.bindings.extend(is_event.then_some((variable, exports)));
            }
            _ => {
                let ending: &[u8] = if operator == b"INCLUDE-EVENTS" { b".lisp" } else { b"" };
                let path = file(form.nth(1), key, ending)?;
                let book = book_path(&path.with_extension("lisp"), launch);
                if path.extension() == Some("cert".as_ref()) && book.is_file() {
                    let (is_event, lends_portcullis) = (true, false);
                    mentions.includes.push(Include {
                        path: book,
                        is_system,
                        is_event,
                        lends_portcullis,
                    });
                    return Some(());
                }
                let path = real_path(&path);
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
        match self.projects.iter().find(|(known, _)| *known == key) {
            Some((_, folder)) => Some(folder.clone()),
            None if key == sym!(:"SYSTEM") => self.launch.system_books(),
            None => self.in_force(source, &mentions.bindings).into_iter().find_map(|it| match it {
                Binding::Folder(known, folder) if known == key => Some(folder),
                _ => None,
            }),
        }
    }

    /// Whether `ifdef` finds the variable after what has been read so far.
    fn is_set(&mut self, source: &SourceFile, name: &[u8], mentions: &Mentions) -> bool {
        let own = self.in_force(source, &mentions.bindings).into_iter().find_map(|it| match it {
            Binding::Variable(known, is_set) if known == name => Some(is_set),
            _ => None,
        });
        own.unwrap_or_else(|| {
            std::env::var_os(OsStr::from_bytes(name)).is_some_and(|value| !value.is_empty())
        })
    }

    /// The latest first, with each book's exports in its place.
    fn in_force(&mut self, source: &SourceFile, bindings: &[(Binding, bool)]) -> Vec<Binding> {
        let mut all = Vec::new();
        for (binding, _) in bindings.iter().rev() {
            let Binding::Book(path) = binding else {
                all.push(binding.clone());
                continue;
            };
            if !self.exported.contains_key(path) {
                self.exported.insert(path.clone(), Vec::new());
                let inner = source.open_other(path).and_then(|book| self.scan(&book));
                let mut inner = inner.unwrap_or_default().bindings;
                inner.retain(|&(_, is_exported)| is_exported);
                let exported = distinct(self.in_force(source, &inner));
                self.exported.insert(path.clone(), exported);
            }
            all.extend_from_slice(&self.exported[path]);
        }
        all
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

/// Where each list starts that is not quoted or in a definition, with whether it is local.
fn event_starts(source: &SourceFile) -> FxHashMap<usize, bool> {
    let mut pending: Vec<_> = source.forms.iter().map(|form| (form, false)).collect();
    let mut starts = FxHashMap::default();
    while let Some((form, is_local)) = pending.pop() {
        let operator = form.operator();
        let is_code =
            [&b"DEFMACRO"[..], b"DEFUN", b"MUST-FAIL"].iter().any(|it| operator.starts_with(it));
        if form.value.is_cons() && !is_code {
            starts.insert(form.span.start, is_local);
            pending.extend(form.parts.iter().map(|part| (part, is_local || operator == b"LOCAL")));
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

fn starts_with(text: &[u8], word: &[u8]) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

/// One name for each book of this ACL2's.
pub fn book_path(path: &Path, launch: &Launch) -> PathBuf {
    let path = &launch.book_behind(path);
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    let name = path.file_name().filter(|_| folder.is_dir());
    name.map_or(path.to_owned(), |name| real_path(&folder).join(name))
}

/// One name for each file, relative to the current folder if the file is under it.
pub(super) fn real_path(path: &Path) -> PathBuf {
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

    #[test]
    fn a_variable_holds_in_its_own_book_unless_it_is_exported() {
        let folder = tempfile::tempdir().unwrap();
        let tests = ["OWN", "UNDONE", "KEPT", "DEEP", "INNER", "LOCAL", "HIDDEN", "NOTED", "HOME"]
            .map(|name| format!(r#"(ifdef "{name}" (include-book "{name}") :endif)"#));
        let top = r#"(ifdef-define "OWN") (local (include-book "mid")) (ifdef-undefine "UNDONE")
            (ifdef-undefine "HOME") (defmacro m () '(ifdef-define "NOTED"))"#;
        let mid = r#"(include-book "low") (local (include-book "side")) (ifdef-define "INNER")
            (ifdef "INNER" (ifdef-define! "KEPT") :endif) (ifdef-define! "UNDONE")
            (local (ifdef-define! "LOCAL"))"#;
        let (low, side) = (r#"(ifdef-define! "DEEP")"#, r#"(ifdef-define! "HIDDEN")"#);
        let top = format!("{top} {}", tests.join(" "));
        for (name, text) in [("top", &*top), ("mid", mid), ("low", low), ("side", side)] {
            std::fs::write(folder.path().join(name).with_extension("lisp"), text).unwrap();
        }
        let book = SourceFile::open(&folder.path().join("top.lisp")).unwrap();
        let includes = Scanner::new(&Launch::new(None)).scan(&book).unwrap().includes;
        let names: Vec<_> = includes.iter().map(|it| it.path.file_stem().unwrap()).collect();
        assert_eq!(names, ["mid", "OWN", "KEPT", "DEEP"]);
    }
}
