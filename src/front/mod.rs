//! The ways in: each is a thin layer over a session.

pub mod cli;
mod lsp;
mod mcp;
pub mod repl;
mod serving;
mod stamps;
