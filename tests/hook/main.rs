//! The Lisp hook and everything built on it, against a real ACL2.

mod driver;
