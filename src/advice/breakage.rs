//! Why an event that may once have passed does not pass now.

use crate::syntax::Symbol;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Breakage {
    pub kind: BreakageKind,
    pub name: Symbol,
    /// What takes the name's place.
    pub successors: Vec<Symbol>,
    /// The included book that has the name, or had it.
    pub book: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum BreakageKind {
    UnknownRule,
    UnknownFunction,
    MacroInHint,
    WrongArguments,
    /// A lemma instance binds a variable that its theorem lacks.
    StrayVariable,
    NeedlessMeasure,
    NameTaken,
    /// Another name now has just the formula that this one had.
    Renamed,
    // The rest are changes to what the proof used when it last passed.
    Gone,
    Disabled,
    Restated,
    Redefined,
    /// A rule that was not there, or not enabled, and fires now.
    Newcomer,
}

impl Breakage {
    pub fn new(kind: BreakageKind, name: Symbol) -> Breakage {
        Breakage { kind, name, successors: Vec::new(), book: None }
    }

    /// Whether ACL2 refuses the event outright for it.
    pub fn is_refusal(&self) -> bool {
        use BreakageKind::*;
        !matches!(self.kind, Gone | Disabled | Restated | Redefined | Newcomer)
    }
}
