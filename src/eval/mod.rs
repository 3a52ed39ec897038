//! The native evaluator, test cases and counter-examples.
