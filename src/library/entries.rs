//! What is needed to choose among a theory's theorems and definitions without decoding them.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::cluster::{Item, Signatures, Sketch, stable_hash};
use crate::syntax::{Symbol, Term, Value, list, sym};
use crate::theory::{Origin, Theory};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum EntryKind {
    Theorems,
    Definitions,
}

impl EntryKind {
    /// The theorem or definition at `place` in its theory, with its name.
    pub fn at(self, theory: &Theory, place: usize) -> Option<(Symbol, Item<'_>)> {
        match self {
            EntryKind::Theorems => {
                let theorem = theory.theorems().get(place)?;
                Some((theorem.name, Item::Formula(theory, &theorem.formula)))
            }
            EntryKind::Definitions => {
                let name = theory.functions().get(place)?.name;
                Some((name, Item::Definition(theory, name)))
            }
        }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Entries {
    pub theorems: Vec<LibraryEntry>,
    pub definitions: Vec<LibraryEntry>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct LibraryEntry {
    /// Among the theory's theorems, or among its functions.
    pub place: usize,
    pub name_key: u32,
    pub sketch: Sketch,
    /// Whether its proof is known to have used a lemma that is not ACL2's own.
    pub used_lemmas: bool,
    /// For a theorem that including its book brings, the [`identity`] of each of its functions.
    pub about: Box<[u32]>,
}

impl Entries {
    /// Stored entries of another version are worked out anew. Raise it with any change here, or to
    /// what a sketch is made of: matrices, traits, weights and fingerprints.
    pub const VERSION: u32 = 1;

    /// The book's own events: what it includes belongs to other books.
    pub fn of_book(theory: &Theory) -> Entries {
        let own = |origin| origin == Origin::User;
        let mut index = Entries {
            theorems: entries(theory, EntryKind::Theorems, own),
            definitions: entries(theory, EntryKind::Definitions, own),
        };
        let mut identities = FxHashMap::default();
        for entry in &mut index.theorems {
            let theorem = &theory.theorems()[entry.place];
            let functions = subjects(&theorem.formula).filter(|_| theorem.in_world);
            let known = |name| *identities.entry(name).or_insert_with(|| identity(theory, name));
            entry.about = functions.map(known).collect();
        }
        index
    }

    pub fn of_kind(&self, kind: EntryKind) -> &[LibraryEntry] {
        match kind {
            EntryKind::Theorems => &self.theorems,
            EntryKind::Definitions => &self.definitions,
        }
    }
}

/// The entries for the theory's events of one kind, with no `about`.
pub fn entries(
    theory: &Theory,
    kind: EntryKind,
    wanted: impl Fn(Origin) -> bool,
) -> Vec<LibraryEntry> {
    let mut signatures = Signatures::default();
    let is_lemma = |&name| theory.theorem(name).is_some_and(|used| used.origin != Origin::BuiltIn);
    let events = (0..).map_while(|place| Some((place, kind.at(theory, place)?)));
    let entries = events.filter_map(|(place, (name, item))| {
        let (origin, used) = match kind {
            EntryKind::Theorems => {
                (theory.theorems()[place].origin, &theory.theorems()[place].used)
            }
            EntryKind::Definitions => (theory.functions()[place].origin, &None),
        };
        wanted(origin).then(|| LibraryEntry {
            place,
            name_key: name_key(name.name()),
            sketch: Sketch::new(item, &mut signatures),
            used_lemmas: used.iter().flatten().any(is_lemma),
            about: Box::default(),
        })
    });
    entries.collect()
}

/// The same for names that differ only in case or package.
pub fn name_key(name: &[u8]) -> u32 {
    stable_hash(&Value::string(name.to_ascii_uppercase())) as u32
}

/// The functions that a formula is about, which its connectives are not.
pub fn subjects(formula: &Term) -> impl Iterator<Item = Symbol> {
    let logical = [sym!("IMPLIES"), sym!("IF"), sym!("NOT"), sym!("EQUAL"), sym!("IFF")];
    formula.functions().into_iter().filter(move |function| !logical.contains(function))
}

/// A hash of a function's name and, unless it is ACL2's own, its body.
pub fn identity(theory: &Theory, name: Symbol) -> u32 {
    let function = theory.function(name).filter(|function| function.origin != Origin::BuiltIn);
    let body = function.and_then(|function| function.body.as_ref()).map(Term::to_value);
    stable_hash(&list![name, body.unwrap_or_default()]) as u32
}
