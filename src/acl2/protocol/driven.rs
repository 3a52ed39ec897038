//! Requests to an ACL2 that we drive.

use super::requests;
use crate::acl2::Waiver;
use crate::syntax::{Symbol, Value};

requests! {
    /// Cuts each later proof short after this long.
    BoundAttempts = "BOUND-ATTEMPTS" { milliseconds: Option<i64> } -> ();
    /// Comes before each text of a session.
    Mark = "MARK" { number: usize, waivers: Vec<Waiver> } -> ();
    /// Undoes all that was done since that mark.
    Rewind = "REWIND" { number: usize } -> ();
    /// Each event of the last text that may have used waived proofs, with their names.
    Reliances = "RELIANCES" {} -> Vec<(Symbol, Vec<Symbol>)>;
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
