//! The `acl2ml` command.
