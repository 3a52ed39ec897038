//! The drop-in ACL2.
