//! Facts about the stuck terms, found by testing what can be said of them.

mod blocked;
mod congruence;
mod contracts;
mod groundwork;
pub mod nests;
mod offender;
mod opener;
mod recall;
mod result_type;

use super::method::Engine;

pub const ENGINE: Engine = Engine {
    name: "explore",
    group: "explore",
    methods: &[
        recall::METHOD,
        nests::METHOD,
        result_type::METHOD,
        congruence::METHOD,
        blocked::METHOD,
        groundwork::METHOD,
        opener::METHOD,
        offender::METHOD,
    ],
};
