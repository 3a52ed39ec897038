//! How much the engines try, and what their candidates cost.
