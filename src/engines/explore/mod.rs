//! Facts about the stuck terms, found by testing what can be said of them.

mod blocked;
mod congruence;
mod contracts;
mod groundwork;
mod nests;
mod notions;
mod offender;
mod result_type;

use super::method::Engine;

pub const ENGINE: Engine = Engine {
    name: "explore",
    group: "explore",
    methods: &[
        nests::METHOD,
        result_type::METHOD,
        congruence::METHOD,
        blocked::METHOD,
        groundwork::METHOD,
        notions::METHOD,
        offender::METHOD,
    ],
};
