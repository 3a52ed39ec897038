//! Requests about proofs that used to pass.

use super::requests;
use crate::acl2::Fact;
use crate::syntax::{Symbol, Value};

requests! {
    /// Whether the hook is to tell of each event that passes.
    Remember = "REMEMBER" { is_on: bool } -> ();
    PresentFact = "PRESENT-FACT" { name: Symbol } -> Option<Fact>;
    IsDisabled = "IS-DISABLED" { rune: Value } -> bool;
    /// What has the formula that the name had: now, or where the last command was refused.
    Namesake = "NAMESAKE" { name: Symbol, formula: Value, is_rejected: bool } -> Option<Symbol>;
    /// The names of those of the runes that are enabled, and are not among a digest's rivals.
    Newcomers = "NEWCOMERS" { rivals: Value, fired: Vec<Value> } -> Vec<Symbol>;
}
