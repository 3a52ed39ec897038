//! A request for any function of raw Lisp.

use acl2ml::acl2::protocol::Request;
use acl2ml::syntax::Value;

pub struct Apply<'a>(pub &'a str, pub &'a [Value]);

impl Request for Apply<'_> {
    type Reply = Value;

    fn to_call(&self) -> Value {
        Value::cons(Value::string(self.0), self.1.iter().cloned().collect())
    }
}
