//! Repairing the theorems of a file.
