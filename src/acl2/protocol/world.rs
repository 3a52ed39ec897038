//! Requests that only read the world.

use std::path::PathBuf;

use super::{FromLisp, record, requests};
use crate::acl2::{package_from_value, theory_from_value};
use crate::syntax::{Package, Symbol, Term, Value};
use crate::theory::Theory;

requests! {
    /// The functions under `roots` and `background`, the user's newest events with what they used,
    /// and the other theorems that are nearest to the roots.
    ReadTheory = "THEORY" {
        roots: Vec<Symbol>,
        background: Vec<Symbol>,
        most_users: i64,
        most_others: i64,
    } -> Theory;
    /// `None` if the form is no term.
    Translate = "TRANSLATED" { form: Value } -> Option<Term>;
    /// All the user's events, local ones included, and what they rest on; and these names too.
    UserTheory = "USER-THEORY" { names: Vec<Symbol> } -> Theory;
    /// The newest theorems that call all the functions.
    TheoremsCalling = "THEOREMS-CALLING" {
        functions: Vec<Symbol>,
        most: i64,
    } -> Vec<StatedRule>;
    /// Of the user's own theorems and functions.
    NewestNames = "NEWEST-NAMES" { most: usize } -> Vec<Symbol>;
    CurrentPackage = "PACKAGE-RECORD" {} -> Package;
    ReadInstallation = "INSTALLATION" {} -> Installed;
    SystemBooks = "SYSTEM-BOOKS" {} -> PathBuf;
    /// The term with the user's macros; `is_test` allows forms that keep only its truth.
    Untranslate = "UNTRANSLATE" { term: Term, is_test: bool } -> Value;
    /// The macro that stands for a function in theories, if it is shorter.
    Alias = "ALIAS" { function: Symbol } -> Option<Symbol>;
    /// Whether none of them takes a stobj or returns several values, so that any term may call them.
    HasPlainValues = "HAS-PLAIN-VALUES" { functions: Vec<Symbol> } -> bool;
    NameIsFree = "NAME-IS-FREE" { name: Symbol } -> bool;
    /// Whether a measure may be written with `llist` and ordered by `l<`.
    HasLlist = "HAS-LLIST" {} -> bool;
    /// The names of events and keyword commands that start so.
    Completions = "COMPLETIONS" { prefix: Value } -> Vec<String>;
}

record! {
    Installed {
        /// Each keyword that `:dir` takes for the system books or a project.
        folders: Vec<(Symbol, PathBuf)>,
        /// As ACL2 names them: by a path, or by a keyword and a path.
        included: Vec<Value>,
        /// Each macro with the function that it stands for.
        aliases: Vec<(Symbol, Symbol)>,
        features: Vec<String>,
        /// The connected book directory.
        connected: PathBuf,
    }
}

record! {
    StatedRule {
        name: Symbol,
        formula: Value,
        classes: Vec<Symbol>,
        is_enabled: bool,
    }
}

impl FromLisp for Theory {
    fn from_lisp(value: &Value) -> Option<Theory> {
        value.is_cons().then(|| theory_from_value(value))
    }
}

impl FromLisp for Package {
    fn from_lisp(value: &Value) -> Option<Package> {
        value.car().as_bytes().map(|_| package_from_value(value))
    }
}
