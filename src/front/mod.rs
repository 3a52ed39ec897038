//! The ways in: each is a thin layer over a session.

pub mod cli;
pub mod repl;
