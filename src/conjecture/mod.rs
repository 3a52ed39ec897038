//! What the engines share: testing, the bank of terms, synthesis, and finding hypotheses.
//!
//! Nothing here talks to ACL2 or reads a clock.

mod bank;
mod behaviour;
mod correction;
mod draft;
mod effort;
mod features;
mod hypotheses;
pub mod invariants;
mod inventions;
mod kinds;
mod literals;
mod memory;
mod polish;
mod sums;
pub mod synthesis;
mod testing;
pub mod vocabulary;

pub use bank::*;
pub use behaviour::bare_call;
pub use correction::*;
pub use draft::*;
pub use effort::*;
pub use hypotheses::*;
pub use inventions::Inventions;
pub use kinds::*;
pub use literals::*;
pub use polish::polished;
pub use testing::*;
pub use vocabulary::Operator;
