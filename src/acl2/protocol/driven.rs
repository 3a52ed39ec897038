//! Requests to an ACL2 that we drive.

use super::{ToLisp, record, requests};
use crate::acl2::{AssumedBook, Waiver};
use crate::syntax::{Symbol, Value, sym};

requests! {
    /// Cuts each later proof short after this long.
    BoundAttempts = "BOUND-ATTEMPTS" { milliseconds: Option<i64>, stall_seconds: i64 } -> ();
    /// Comes before each text of a session.
    Mark = "MARK" { number: usize, waivers: Vec<Waiver>, manner: Manner } -> ();
    /// Undoes all that was done since that mark.
    Rewind = "REWIND" { number: usize } -> ();
    /// Goes into the last command that failed, to just before the event that ran its proof.
    EnterCulprit = "ENTER-CULPRIT" {} -> ();
    /// The effects that the last text came to and did not have, such as "run make".
    WithheldEffects = "WITHHELD-EFFECTS" {} -> Vec<String>;
    /// Keeps what the last text put into the world, even if it failed or was undone.
    KeepMeaning = "KEEP-MEANING" {} -> ();
    /// Compares the last text with that one, in which these events were restated.
    CompareMeaning = "COMPARE-MEANING" { restated: Vec<Symbol> } -> Comparison;
    /// Says that the packages now defined are those that a book's own portcullis gives it.
    NotePortcullis = "NOTE-PORTCULLIS" {} -> ();
    PortcullisPackages = "PORTCULLIS-PACKAGES" {} -> Vec<String>;
    AssumedBooks = "ASSUMED-BOOKS" {} -> Vec<AssumedBook>;
    HasSkippedProofs = "HAS-SKIPPED-PROOFS" {} -> bool;
    StartNotingExports = "START-NOTING-EXPORTS" {} -> ();
    ExportedTheorems = "EXPORTED-THEOREMS" {} -> Vec<Symbol>;
    /// The next command is to print its value, and with `transcript` its proofs too.
    BeforeForm = "BEFORE-FORM" { transcript: bool } -> ();
    FormChangedWorld = "FORM-CHANGED-WORLD" {} -> bool;
    /// Each file that ACL2 has read or looked for since it was last asked.
    FilesRead = "FILES-READ" {} -> Vec<std::path::PathBuf>;
    /// Whether nothing is left of the texts from this mark on, now that they are undone.
    UndoneInFull = "UNDONE-IN-FULL" { number: usize } -> bool;
    /// What the state global `acl2ml-conjecture` holds.
    Conjecture = "CONJECTURE" {} -> Value;
}

record! {
    Comparison {
        /// A name, and a property of it that differs.
        difference: Option<(Symbol, Symbol)>,
        /// Whether the texts differ in what is not local, in a world that has local events.
        needs_second_pass: bool,
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    /// At the user's asking, with its effects.
    Real,
    /// With no command run and no file written.
    Trial,
    /// Likewise, and with no proofs but those that a waiver asks for.
    Outline,
}

impl ToLisp for Manner {
    fn to_lisp(&self) -> Value {
        Value::Sym(match self {
            Manner::Real => sym!(:"REAL"),
            Manner::Trial => sym!(:"TRIAL"),
            Manner::Outline => sym!(:"OUTLINE"),
        })
    }
}
