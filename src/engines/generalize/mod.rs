//! A statement that says more than the goal or its checkpoint, and so has a stronger induction hypothesis.

mod accumulator;
pub mod checkpoints;
mod notions;
mod siblings;
mod two_ways;

use super::method::Engine;

pub const ENGINE: Engine = Engine {
    name: "generalize",
    group: "generalize",
    methods: &[
        checkpoints::METHOD,
        accumulator::METHOD,
        siblings::METHOD,
        notions::METHOD,
        two_ways::METHOD,
    ],
};
