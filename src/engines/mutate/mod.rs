//! A true statement about some functions, said of the stuck ones and changed until it holds.

mod descent;
mod neighbours;
mod pairs;

use super::method::Engine;

pub const ENGINE: Engine =
    Engine { name: "mutate", group: "analogy", methods: &[neighbours::METHOD, descent::METHOD] };
