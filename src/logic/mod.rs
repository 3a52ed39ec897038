//! Pure operations on statements, and the plain data that engines and the search exchange.

mod account;
mod applied;
mod candidate;
mod classes;
#[cfg(test)]
pub mod fixtures;
mod impasse;
mod instances;
pub mod naming;
mod order;
mod recursion;
mod resized;
mod scheme;
mod sorts;
mod subsumption;
mod terms;
#[cfg(test)]
mod tests;
mod unfolding;
mod user_hints;
mod world;
mod written;

pub use account::*;
pub use applied::*;
pub use candidate::*;
pub use classes::*;
pub use impasse::*;
pub use instances::*;
pub use naming::name_variables;

pub use order::*;
pub use recursion::*;
pub use resized::*;
pub use scheme::*;
pub use sorts::*;
pub use subsumption::*;
pub use terms::*;
pub use unfolding::*;
pub use user_hints::*;
pub use world::*;
pub use written::*;
