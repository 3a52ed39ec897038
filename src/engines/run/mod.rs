//! What runs of a loop show: its invariants, and its steps.

mod invariants;
mod opener;

use super::method::Engine;

pub const ENGINE: Engine =
    Engine { name: "run", group: "generalize", methods: &[invariants::METHOD, opener::METHOD] };
