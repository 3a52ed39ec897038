//! The sources of ideas.

use crate::advice::EngineName;
use crate::conjecture::Engine;

/// What users can choose among, in the order in which it is shown.
pub fn names() -> Vec<EngineName> {
    Engine::ALL.map(Engine::name).to_vec()
}
