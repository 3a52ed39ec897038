//! What several engines need of an impasse.

pub mod completion;
pub mod general_call;
pub mod mutation;
pub mod pairing;
pub mod reconstruction;
pub mod stuck;
