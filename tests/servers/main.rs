//! `acl2ml lsp` and `acl2ml mcp`, with real clients and real ACL2.

mod editor;
mod lsp;
mod mcp;
mod scratch;
