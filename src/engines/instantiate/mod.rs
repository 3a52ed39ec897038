//! Instances of the theorems that the world has: of their variables, functions and quantifiers.

mod functional;
mod quantifiers;
pub mod theorems;

use super::method::Engine;

pub const ENGINE: Engine = Engine {
    name: "instantiate",
    group: "hints",
    methods: &[theorems::METHOD, functional::METHOD, quantifiers::METHOD],
};
