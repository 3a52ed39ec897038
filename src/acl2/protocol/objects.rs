//! How arguments and replies are written as ACL2 objects.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use rustix::process::Pid;

use crate::syntax::{Symbol, Term, Value, latin1, to_latin1};

pub trait ToLisp {
    fn to_lisp(&self) -> Value;
}

pub trait FromLisp: Sized {
    /// `None` if the object has another shape.
    fn from_lisp(value: &Value) -> Option<Self>;
}

macro_rules! both_ways {
    ($($type:ty: $to:expr, $from:expr;)+) => {$(
        impl ToLisp for $type {
            fn to_lisp(&self) -> Value {
                let write: fn(&$type) -> Value = $to;
                write(self)
            }
        }

        impl FromLisp for $type {
            fn from_lisp(value: &Value) -> Option<Self> {
                let read: fn(&Value) -> Option<$type> = $from;
                read(value)
            }
        }
    )+};
}

both_ways! {
    Value: Value::clone, |it| Some(it.clone());
    Symbol: |&it| it.into(), Value::as_symbol;
    Term: Term::to_value, Term::from_value;
    bool: |&it| it.into(), |it| (it.is_nil() || *it == Value::T).then(|| !it.is_nil());
    i64: |&it| it.into(), Value::as_int;
    usize: |&it| i64::try_from(it).unwrap_or(i64::MAX).into(), |it| it.as_int()?.try_into().ok();
    String: |it| Value::string(to_latin1(it)), |it| it.as_bytes().map(latin1);
    PathBuf: |it| Value::string(it.as_os_str().as_bytes()),
        |it| Some(OsStr::from_bytes(it.as_bytes()?).into());
}

/// The reply to a request that is made for its effect.
impl FromLisp for () {
    fn from_lisp(_: &Value) -> Option<()> {
        Some(())
    }
}

/// Never that of `init`, nor a number that stands for a group of processes.
impl FromLisp for Pid {
    fn from_lisp(value: &Value) -> Option<Pid> {
        Pid::from_raw(i32::try_from(value.as_int()?).ok().filter(|&pid| pid > 1)?)
    }
}

impl<T: ToLisp> ToLisp for Option<T> {
    fn to_lisp(&self) -> Value {
        self.as_ref().map_or(Value::NIL, T::to_lisp)
    }
}

impl<T: FromLisp> FromLisp for Option<T> {
    fn from_lisp(value: &Value) -> Option<Self> {
        if value.is_nil() { Some(None) } else { T::from_lisp(value).map(Some) }
    }
}

impl<T: ToLisp> ToLisp for Vec<T> {
    fn to_lisp(&self) -> Value {
        self.iter().map(T::to_lisp).collect()
    }
}

impl<T: FromLisp> FromLisp for Vec<T> {
    fn from_lisp(mut value: &Value) -> Option<Self> {
        let mut items = Vec::new();
        while value.is_cons() {
            items.push(T::from_lisp(value.car())?);
            value = value.cdr();
        }
        value.is_nil().then_some(items)
    }
}

/// A pair is a cons.
impl<A: ToLisp, B: ToLisp> ToLisp for (A, B) {
    fn to_lisp(&self) -> Value {
        Value::cons(self.0.to_lisp(), self.1.to_lisp())
    }
}

impl<A: FromLisp, B: FromLisp> FromLisp for (A, B) {
    fn from_lisp(value: &Value) -> Option<Self> {
        value.is_cons().then_some(())?;
        A::from_lisp(value.car()).zip(B::from_lisp(value.cdr()))
    }
}
