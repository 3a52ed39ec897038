//! Where a running ACL2 keeps its books, which of them it has included, and its macro aliases.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::project::Workplace;
use super::translate::{expansion, is_expansion};
use crate::acl2::CallError;
use crate::acl2::protocol::{Ask, Installed, Peer, ReadInstallation};
use crate::files::relative;
use crate::syntax::{Features, Package, Reader, Symbol, Value, latin1, list, sym, to_latin1};

/// A hash of a book's keyword and its path under that; of its whole path if it has no keyword.
pub type BookKey = u64;

const SYSTEM: &str = "SYSTEM";
/// In the place of a keyword, for the user's own project.
const OWN: &str = "";
const LOOP_ONLY: &str = "ACL2-LOOP-ONLY";
/// What books test for, and no session changes.
const LASTING_FEATURES: [&str; 7] =
    [LOOP_ONLY, "HONS", "NON-STANDARD-ANALYSIS", "ACL2-PAR", "GCL", "SBCL", "CCL"];
/// ACL2's own definitions, if its sources lie above the system books. They say what the functions
/// that the books speak of most are like.
pub(super) const BUILT_IN: &str = "../axioms";

/// Which books are indexed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Coverage {
    #[default]
    All,
    Projects,
    Off,
}

/// The system books, or a project.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Root {
    /// The name of its keyword.
    pub name: String,
    pub folder: PathBuf,
    /// Whether `include-book` takes the keyword. ACL2 8.5 knows no projects.
    pub has_keyword: bool,
    /// Those of [`LASTING_FEATURES`] that its ACL2 has.
    pub features: Vec<String>,
    #[serde(default)]
    pub(super) extent: Extent,
}

/// Whether a root has the folders below its own too.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(super) enum Extent {
    #[default]
    Tree,
    Folder,
}

#[derive(Clone, Debug, Default)]
pub struct Installation {
    pub roots: Vec<Root>,
    pub(super) included: Vec<BookKey>,
    pub spelling: Spelling,
    pub workplace: Option<Workplace>,
}

/// The macros that stand for functions.
#[derive(Clone, Debug, Default)]
pub struct Spelling {
    functions: FxHashMap<Symbol, Symbol>,
    macros: FxHashMap<Symbol, Symbol>,
}

impl Spelling {
    /// The function that `name` is or stands for.
    pub fn function(&self, name: Symbol) -> Symbol {
        self.functions.get(&name).copied().or(expansion(name)).unwrap_or(name)
    }

    /// The name that the index has for a function: the one that books write.
    pub fn written(&self, function: Symbol) -> Symbol {
        self.macros.get(&function).copied().unwrap_or(function)
    }
}

impl Root {
    pub(super) fn own(folder: &Path, extent: Extent, features: Vec<String>) -> Root {
        Root { name: OWN.into(), folder: folder.into(), has_keyword: false, features, extent }
    }

    /// Whether it is the project that was found around the user's file.
    pub fn is_own(&self) -> bool {
        self.name == OWN
    }

    pub fn is_system(&self) -> bool {
        self.name == SYSTEM
    }

    /// Every ACL2 has its own definitions from the text that is for its loop.
    pub(super) fn features_for(&self, book: &str) -> Features {
        let names = self.features.iter().map(String::as_str);
        let names = names.chain((book == BUILT_IN).then_some(LOOP_ONLY)).map(Vec::from).collect();
        Features::asking(move || Some(names))
    }

    /// `book` is a path under the folder, without `.lisp`, in ACL2's characters.
    pub(super) fn key(&self, book: &str) -> BookKey {
        if self.is_own() { key(OWN, &self.title(book)) } else { key(&self.name, book) }
    }

    pub(super) fn path(&self, book: &str, extension: &str) -> PathBuf {
        self.folder.join(OsStr::from_bytes(&to_latin1(&format!("{book}{extension}"))))
    }

    /// Its path under the system books, or else its whole path.
    pub(super) fn title(&self, book: &str) -> String {
        if self.is_system() { book.into() } else { path_text(&self.path(book, "")) }
    }

    pub(super) fn include_form(&self, book: &str) -> Value {
        if !self.has_keyword {
            return list![sym!("INCLUDE-BOOK"), Value::string(to_latin1(&self.title(book)))];
        }
        let keyword = Symbol::keyword(to_latin1(&self.name));
        list![sym!("INCLUDE-BOOK"), Value::string(to_latin1(book)), sym!(:"DIR"), keyword]
    }
}

impl Installation {
    /// With the connected book directory for its workplace.
    pub fn ask(acl2: &mut dyn Peer) -> Result<Installation, CallError> {
        let Installed { folders, included, aliases, mut features, connected } =
            acl2.ask(&ReadInstallation {})?;
        features.retain(|name| LASTING_FEATURES.contains(&name.as_str()));
        features.sort();
        let named = folders.iter().map(|(key, folder)| Root {
            features: features.clone(),
            ..root(latin1(key.name()), folder, true)
        });
        let mut installation = Installation::of(named.collect());
        let included = included.iter().filter_map(|book| book_key(&installation.roots, book));
        installation.included = included.collect();
        installation.workplace = Workplace::in_folder(&connected);
        for (alias, function) in aliases {
            installation.spelling.functions.insert(alias, function);
            if !is_expansion(function) {
                installation.spelling.macros.insert(function, alias);
            }
        }
        Ok(installation)
    }

    /// With these roots, and any others that `$ACL2_PROJECTS` lists.
    pub fn of(mut roots: Vec<Root>) -> Installation {
        let file = std::env::var_os("ACL2_PROJECTS").map(PathBuf::from);
        for project in file.iter().flat_map(|file| projects(file)) {
            if roots.iter().all(|known| known.name != project.name) {
                let features = roots.first().map(|it| it.features.clone()).unwrap_or_default();
                roots.push(Root { features, ..project });
            }
        }
        roots.sort_by_key(|root| (!root.is_system(), root.is_own(), root.name.clone()));
        Installation { roots, ..Installation::default() }
    }

    /// The project around the workplace, which is not yet among the roots.
    pub fn project(&self) -> Option<Root> {
        self.workplace.as_ref()?.project(&self.roots)
    }

    /// The path from the workplace, for a book of the user's own project.
    pub(super) fn nearby(&self, root: &Root, book: &str) -> Option<String> {
        let from = &self.workplace.as_ref().filter(|_| root.is_own())?.folder;
        Some(path_text(&relative(from, &root.path(book, ""))))
    }

    pub fn indexed(&self, reach: Coverage) -> impl Iterator<Item = &Root> {
        self.roots.iter().filter(move |root| match reach {
            Coverage::All => true,
            Coverage::Projects => !root.is_system(),
            Coverage::Off => false,
        })
    }
}

fn root(name: String, folder: &Path, has_keyword: bool) -> Root {
    let folder = folder.canonicalize().unwrap_or(folder.into());
    Root { name, folder, has_keyword, features: Vec::new(), extent: Extent::Tree }
}

/// The file holds pairs of a keyword and a folder, which may be relative to the file.
fn projects(file: &Path) -> Vec<Root> {
    let (text, package) = (std::fs::read(file).unwrap_or_default(), Package::acl2());
    let forms: Vec<_> = Reader::new(&text, &package).map_while(Result::ok).collect();
    let pairs = forms.chunks_exact(2).filter_map(|pair| {
        let folder = file.parent()?.join(OsStr::from_bytes(pair[1].value.as_bytes()?));
        Some(root(latin1(pair[0].value.as_symbol()?.name()), &folder, false))
    });
    pairs.collect()
}

pub(super) fn path_text(path: &Path) -> String {
    latin1(path.as_os_str().as_bytes())
}

pub(super) fn key(root: &str, book: &str) -> BookKey {
    let book = book.strip_suffix(".lisp").unwrap_or(book);
    let hash = blake3::Hasher::new()
        .update(root.as_bytes())
        .update(b":")
        .update(book.as_bytes())
        .finalize();
    hash.as_bytes().first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes))
}

/// For a book as ACL2 names it: `(:system . "path.lisp")`, or an absolute path.
pub(super) fn book_key(roots: &[Root], book: &Value) -> Option<BookKey> {
    match book.as_bytes() {
        Some(path) => Some(path_key(roots, Path::new(OsStr::from_bytes(path)))),
        None => Some(key(&latin1(book.car().as_symbol()?.name()), &latin1(book.cdr().as_bytes()?))),
    }
}

pub(super) fn path_key(roots: &[Root], path: &Path) -> BookKey {
    let under = |root: &Root| Some(root.key(&path_text(path.strip_prefix(&root.folder).ok()?)));
    let named = roots.iter().rev().filter(|root| !root.is_own()).find_map(under);
    named.unwrap_or_else(|| key(OWN, &path_text(path)))
}
