//! How far measures, stronger guards and counter-examples are looked for.
