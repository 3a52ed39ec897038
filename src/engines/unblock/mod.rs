//! Hints that give the rewriter what it lacked, or take away what held it back.

mod account;
mod arithmetic;
mod cases;
mod expansions;
mod idioms;
mod revision;
mod theories;

use super::method::Engine;

pub const ENGINE: Engine = Engine {
    name: "unblock",
    group: "hints",
    methods: &[revision::METHOD, theories::METHOD, account::METHOD],
};
