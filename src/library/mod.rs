//! Learned books on disk.

#[derive(Default)]
pub struct Library;
