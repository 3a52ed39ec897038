//! The engines that users know as `analogy`. Each has its own kind of source.

mod books;
mod borrowing;
mod completion;
mod cone;
mod descent;
mod known;
mod laws;
mod mutation;
mod neighbours;
mod pairing;
mod proofs;
mod readings;
mod reconstruction;
mod shapes;
mod templates;
mod transfer;

pub use descent::ENGINE as DESCENT;
pub use known::ENGINE as KNOWN;
pub use laws::ENGINE as LAWS;
pub use mutation::Mutator;
pub use neighbours::ENGINE;
pub use proofs::{IN_BOOKS as BOOK_PROOFS, NEAR as PROOFS};
pub use reconstruction::Mapping;
pub use templates::ENGINE as TEMPLATES;
