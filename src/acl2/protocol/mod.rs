//! What we ask of the hook, and what it asks of us. Each request has a type, which names its Lisp
//! function and its reply.
//!
//! A Lisp error, and a reply of another shape, are a [`CallError`] and never an answer.

mod digests;
mod driven;
mod objects;
mod processes;
mod questions;
mod trials;
mod world;

pub use digests::*;
pub use driven::*;
pub use objects::{FromLisp, ToLisp};
pub use processes::*;
pub use questions::*;
pub use trials::*;
pub use world::*;

use super::CallError;
use crate::syntax::{Value, latin1, sym};

pub trait Request {
    type Reply: FromLisp;

    /// The function's name, as a string, and its arguments.
    fn to_call(&self) -> Value;

    /// Reads `(:value x)` or `(:error text)`.
    fn reply(&self, answer: &Value) -> Result<Self::Reply, CallError> {
        let text = |value: &Value| latin1(value.as_bytes().unwrap_or_default());
        if answer.head() != Some(sym!(:"VALUE")) {
            return Err(CallError::Lisp(text(answer.nth(1))));
        }
        FromLisp::from_lisp(answer.nth(1))
            .ok_or_else(|| CallError::Unreadable(text(self.to_call().car())))
    }
}

/// A hooked ACL2 that takes requests.
pub trait Peer {
    /// Sends a request's call, and waits for the answer.
    fn answer(&mut self, call: Value) -> Result<Value, CallError>;
}

pub trait Ask: Peer {
    fn ask<R: Request>(&mut self, request: &R) -> Result<R::Reply, CallError> {
        request.reply(&self.answer(request.to_call())?)
    }
}

impl<P: Peer + ?Sized> Ask for P {}

/// Declares requests: `Type = "LISP-FUNCTION" { arguments in order } -> Reply;`
macro_rules! requests {
    ($($(#[$doc:meta])* $name:ident = $function:literal
        { $($(#[$about:meta])* $field:ident: $type:ty),* $(,)? } -> $reply:ty;)+) => {$(
        $(#[$doc])*
        pub struct $name { $($(#[$about])* pub $field: $type),* }

        impl $crate::acl2::protocol::Request for $name {
            type Reply = $reply;

            fn to_call(&self) -> $crate::syntax::Value {
                $crate::syntax::Value::list([
                    $crate::syntax::Value::string($function),
                    $($crate::acl2::protocol::ToLisp::to_lisp(&self.$field)),*
                ])
            }
        }
    )+};
}

/// Declares a reply that Lisp sends as the list of its fields.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $field:ident: $type:ty),+ $(,)? }) => {
        $(#[$doc])*
        pub struct $name { $($(#[$about])* pub $field: $type),+ }

        impl $crate::acl2::protocol::FromLisp for $name {
            fn from_lisp(value: &$crate::syntax::Value) -> Option<Self> {
                let mut fields = value.iter();
                let record = $name {
                    $($field: $crate::acl2::protocol::FromLisp::from_lisp(fields.next()?)?),+
                };
                fields.next().is_none().then_some(record)
            }
        }
    };
}

pub(super) use record;
use requests;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read;

    #[test]
    fn an_error_or_a_strange_reply_is_no_answer() {
        let reply = |text| NameIsFree { name: sym!("F") }.reply(&read(text).unwrap());
        assert_eq!(reply("(:value nil)"), Ok(false));
        assert_eq!(reply("(:error \"no\")"), Err(CallError::Lisp("no".into())));
        assert!(reply("nil").is_err());
        assert_eq!(reply("(:value 7)"), Err(CallError::Unreadable("NAME-IS-FREE".into())));
        assert!(ExportedTheorems {}.reply(&read("(:value (a 1))").unwrap()).is_err());
        assert!(ExportedTheorems {}.reply(&read("(:value (a . b))").unwrap()).is_err());
    }
}
