//! Shapes of lemma with blanks for their functions, filled with the stuck ones.

mod mined;
mod readings;
mod shapes;

use super::method::Engine;

pub const ENGINE: Engine =
    Engine { name: "templates", group: "analogy", methods: &[mined::METHOD] };
