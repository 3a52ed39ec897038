//! What a proof that passed rested on. `digests.lisp` is the other side.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::protocol::{FromLisp, record};
use crate::proof_store::{Key, ProofStore, Scribe};
use crate::syntax::{Package, Symbol, Term, Value, list, print, read, sym};

record! {
    /// It is stored as the list that it is read from.
    Digest {
        /// Of the event itself, and of what it used or names.
        facts: Vec<Fact>,
        /// Those that the proof used, and that were enabled outside its hints.
        runes: Vec<Value>,
        /// The others that it used.
        hinted: Vec<Value>,
        /// Functions, each with a code for every enabled rule about it.
        rivals: Value,
        induction: Option<Term>,
    }
}

record! {
    /// A theorem or function.
    #[derive(Clone)]
    Fact {
        name: Symbol,
        /// A function's is a lambda. It is `nil` if it is too large.
        formula: Value,
        classes: Value,
        /// The path of its included book; `t` if it is ACL2's own.
        book: Value,
    }
}

impl Fact {
    pub fn is_function(&self) -> bool {
        self.formula.head() == Some(sym!("LAMBDA"))
    }

    /// Without its folder, which may have moved since.
    pub fn book_name(&self) -> Option<String> {
        Some(PathBuf::from_lisp(&self.book)?.file_name()?.to_string_lossy().into())
    }
}

impl Digest {
    /// Of the last time that this plain event passed, perhaps with other hints.
    pub fn find(store: &ProofStore, name: Option<Symbol>, event: &Value) -> Option<Digest> {
        Digest::from_lisp(&read(&store.find(&key(name, event))?).ok()?)
    }

    /// Of any event of the book whose facts have this name.
    pub fn knowing(store: &ProofStore, name: Symbol) -> Option<Digest> {
        let name = print(&name.into(), &Package::acl2());
        // How a function's fact starts, and a theorem's in the first place or a later one.
        let starts = [format!("({name} (lambda "), format!("((({name} ("), format!(") ({name} (")];
        Digest::from_lisp(&read(&starts.iter().find_map(|it| store.find_with(it))?).ok()?)
    }

    /// Of those of these events that have passed.
    pub fn named(
        store: &ProofStore,
        names: impl Iterator<Item = Symbol>,
    ) -> FxHashMap<Symbol, Digest> {
        let (names, texts): (Vec<Symbol>, Vec<String>) =
            names.map(|name| (name, print(&name.into(), &Package::acl2()))).unzip();
        let found = names.into_iter().zip(store.find_named(&texts).into_iter().flatten());
        let digest = |(name, row): (Symbol, Option<(String, String)>)| {
            let (book, text) = row?;
            let mut digest = Digest::from_lisp(&read(&text).ok()?)?;
            let own = digest.facts.iter_mut().find(|it| it.name == name)?;
            if !book.is_empty() {
                own.book = Value::string(format!("{book}.lisp"));
            }
            Some((name, digest))
        };
        found.filter_map(digest).collect()
    }

    pub fn fact(&self, name: Symbol) -> Option<&Fact> {
        self.facts.iter().find(|fact| fact.name == name)
    }
}

fn key(name: Option<Symbol>, event: &Value) -> Key {
    let definition = |it: &Value| list![it.nth(2), it.iter().last().unwrap_or(&Value::NIL)];
    let subject = match event.head().map_or(&b""[..], Symbol::name) {
        b"THM" => event.nth(1).clone(),
        b"DEFUN" => definition(event),
        b"MUTUAL-RECURSION" => event.cdr().iter().map(definition).collect(),
        b"VERIFY-GUARDS" => event.car().clone(),
        _ => event.nth(2).clone(),
    };
    let text = |value: &Value| print(value, &Package::acl2());
    let subject = blake3::hash(text(&subject).as_bytes()).to_hex()[..32].into();
    Key { name: text(&name.unwrap_or(Symbol::NIL).into()), subject }
}

/// Stores what one ACL2 tells of its proofs.
#[derive(Default)]
pub(super) struct Recorder {
    scribe: Scribe,
    /// The hook sends each only once.
    facts: FxHashMap<Value, Value>,
}

impl Recorder {
    /// Takes the arguments of the hook's `:proved`, and returns whether it is worth taking more.
    pub fn record(&mut self, store: Option<&ProofStore>, proved: &Value) -> bool {
        let [name, event, file, news, names, runes, hinted, rivals, induction] =
            std::array::from_fn(|place| proved.nth(place));
        self.facts.extend(news.iter().map(|fact| (fact.car().clone(), fact.clone())));
        let Some(store) = store.map(|it| it.for_book(PathBuf::from_lisp(file).as_deref())) else {
            return false;
        };
        let facts: Value = names.iter().filter_map(|name| self.facts.get(name).cloned()).collect();
        let digest = print(&list![facts, runes, hinted, rivals, induction], &Package::acl2());
        self.scribe.write(&store, &key(name.as_symbol(), event), &digest)
    }
}
