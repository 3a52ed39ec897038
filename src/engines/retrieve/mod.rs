//! What exists already: in the books, in the hints of like theorems, or in the proof when it last passed.

mod books;
mod known;
mod premises;

mod way_back;

use super::method::Engine;

pub const ENGINE: Engine = Engine {
    name: "retrieve",
    group: "analogy",
    methods: &[way_back::METHOD, premises::METHOD, known::METHOD],
};
