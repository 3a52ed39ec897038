//! Interned symbols.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

pub const ACL2: &[u8] = b"ACL2";
pub const COMMON_LISP: &[u8] = b"COMMON-LISP";
pub const KEYWORD: &[u8] = b"KEYWORD";

/// A symbol, identified by its home package and its name, both Latin-1 bytes.
///
/// Symbols are never freed: a session meets a bounded number, and this makes them `Copy` and
/// comparable by address. Hash and order depend on the text alone, so that runs repeat.
#[derive(Clone, Copy)]
pub struct Symbol(&'static Interned);

struct Interned {
    package: &'static [u8],
    name: &'static [u8],
    hash: u64,
}

static NIL: Interned = Interned { package: COMMON_LISP, name: b"NIL", hash: 1 };
static T: Interned = Interned { package: COMMON_LISP, name: b"T", hash: 2 };

type Packages = FxHashMap<&'static [u8], FxHashMap<&'static [u8], Symbol>>;

static PACKAGES: LazyLock<Mutex<Packages>> = LazyLock::new(|| {
    let constants = [Symbol::NIL, Symbol::T].map(|symbol| (symbol.name(), symbol));
    Mutex::new([(COMMON_LISP, constants.into_iter().collect())].into_iter().collect())
});

/// The names that the package ACL2 imports from COMMON-LISP.
static STANDARD_NAMES: LazyLock<FxHashSet<&'static [u8]>> = LazyLock::new(|| {
    let names = include_str!("common_lisp_symbols.txt").split_ascii_whitespace();
    names.map(str::as_bytes).collect()
});

impl Symbol {
    pub const NIL: Symbol = Symbol(&NIL);
    pub const T: Symbol = Symbol(&T);

    /// The symbol whose *home* is `package`. Imports are [`super::Package`]'s business.
    pub fn intern(package: &[u8], name: &[u8]) -> Symbol {
        let mut packages = PACKAGES.lock().unwrap_or_else(PoisonError::into_inner);
        let package = match packages.get_key_value(package) {
            Some((_, symbols)) if symbols.contains_key(name) => return symbols[name],
            Some((&known, _)) => known,
            None => &*Vec::leak(package.to_vec()),
        };
        let name = &*Vec::leak(name.to_vec());
        let mut hasher = rustc_hash::FxHasher::default();
        (package, name).hash(&mut hasher);
        let symbol = Symbol(Box::leak(Box::new(Interned { package, name, hash: hasher.finish() })));
        packages.entry(package).or_default().insert(name, symbol);
        symbol
    }

    /// The symbol that `name` denotes in the package ACL2.
    pub fn acl2(name: impl AsRef<[u8]>) -> Symbol {
        let name = name.as_ref();
        let home = if STANDARD_NAMES.contains(name) { COMMON_LISP } else { ACL2 };
        Symbol::intern(home, name)
    }

    pub fn keyword(name: impl AsRef<[u8]>) -> Symbol {
        Symbol::intern(KEYWORD, name.as_ref())
    }

    pub fn package(self) -> &'static [u8] {
        self.0.package
    }

    pub fn name(self) -> &'static [u8] {
        self.0.name
    }

    pub fn is_keyword(self) -> bool {
        self.package() == KEYWORD
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// ACL2's `symbol<`: by name, then by package.
impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.name(), self.package()).cmp(&(other.name(), other.package()))
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The bare name, for prose. Text that ACL2 must read comes from the printer.
impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&super::latin1(self.name()))
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.package() {
            ACL2 | COMMON_LISP => write!(f, "{self}"),
            KEYWORD => write!(f, ":{self}"),
            package => write!(f, "{}::{self}", super::latin1(package)),
        }
    }
}

/// `sym!("CAR")` is `car` as read in the package ACL2, and `sym!(:"HINTS")` is `:hints`.
/// Each use looks its symbol up once.
macro_rules! sym {
    (: $name:literal) => {{
        static SYMBOL: std::sync::OnceLock<$crate::syntax::Symbol> = std::sync::OnceLock::new();
        *SYMBOL.get_or_init(|| $crate::syntax::Symbol::keyword($name))
    }};
    ($name:literal) => {{
        static SYMBOL: std::sync::OnceLock<$crate::syntax::Symbol> = std::sync::OnceLock::new();
        *SYMBOL.get_or_init(|| $crate::syntax::Symbol::acl2($name))
    }};
}
pub(crate) use sym;
