//! ACL2's objects.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::Symbol;

/// An ACL2 object. Cloning is cheap. Comparing, hashing and dropping use no recursion, so a list
/// of any length or depth is safe.
#[derive(Clone)]
pub enum Value {
    Int(i64),
    /// Any number that is not an `Int`. Make it with [`Value::complex`], which keeps this so.
    Big(Arc<Number>),
    Char(u8),
    Str(Arc<[u8]>),
    Sym(Symbol),
    Cons(Arc<Cons>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number {
    pub real: RBig,
    pub imaginary: RBig,
}

pub struct Cons {
    pub car: Value,
    pub cdr: Value,
}

static NIL: Value = Value::NIL;

impl Value {
    pub const NIL: Value = Value::Sym(Symbol::NIL);
    pub const T: Value = Value::Sym(Symbol::T);

    pub fn complex(real: RBig, imaginary: RBig) -> Value {
        if imaginary.is_zero()
            && real.denominator().is_one()
            && let Ok(small) = i64::try_from(real.numerator())
        {
            return Value::Int(small);
        }
        Value::Big(Arc::new(Number { real, imaginary }))
    }

    pub fn rational(real: RBig) -> Value {
        Value::complex(real, RBig::ZERO)
    }

    pub fn integer(integer: IBig) -> Value {
        Value::rational(integer.into())
    }

    pub fn string(bytes: impl AsRef<[u8]>) -> Value {
        Value::Str(bytes.as_ref().into())
    }

    pub fn cons(car: Value, cdr: Value) -> Value {
        Value::Cons(Arc::new(Cons { car, cdr }))
    }

    pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
        Value::dotted(items, Value::NIL)
    }

    pub fn dotted(items: impl IntoIterator<Item = Value>, tail: Value) -> Value {
        let items: Vec<Value> = items.into_iter().collect();
        items.into_iter().rev().fold(tail, |cdr, car| Value::cons(car, cdr))
    }

    pub fn is_nil(&self) -> bool {
        self.as_symbol() == Some(Symbol::NIL)
    }

    pub fn is_cons(&self) -> bool {
        matches!(self, Value::Cons(_))
    }

    pub fn as_symbol(&self) -> Option<Symbol> {
        match self {
            Value::Sym(symbol) => Some(*symbol),
            _ => None,
        }
    }

    pub fn as_int(&self) -> Option<i64> {
        match self {
            Value::Int(integer) => Some(*integer),
            _ => None,
        }
    }

    pub fn as_bytes(&self) -> Option<&[u8]> {
        match self {
            Value::Str(bytes) => Some(bytes),
            _ => None,
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Value::Int(_) | Value::Big(_))
    }

    /// As in the logic: `nil` for an atom.
    pub fn car(&self) -> &Value {
        match self {
            Value::Cons(cons) => &cons.car,
            _ => &NIL,
        }
    }

    /// As in the logic: `nil` for an atom.
    pub fn cdr(&self) -> &Value {
        match self {
            Value::Cons(cons) => &cons.cdr,
            _ => &NIL,
        }
    }

    pub fn nth(&self, index: usize) -> &Value {
        self.iter().nth(index).unwrap_or(&NIL)
    }

    /// The symbol in operator position, if any.
    pub fn head(&self) -> Option<Symbol> {
        self.iter().next()?.as_symbol()
    }

    /// The elements of a list, without any dotted tail.
    pub fn iter(&self) -> Elements<'_> {
        Elements { rest: self }
    }

    /// The value after `key` in a list of alternating keys and values.
    pub fn get(&self, key: Symbol) -> Option<&Value> {
        let mut items = self.iter();
        while let (Some(found), Some(value)) = (items.next(), items.next()) {
            if found.as_symbol() == Some(key) {
                return Some(value);
            }
        }
        None
    }

    /// Every cons and atom, each cons before its car and that before its cdr.
    pub fn nodes(&self) -> impl Iterator<Item = &Value> {
        let mut next = Some(self);
        let mut pending = Vec::new();
        std::iter::from_fn(move || {
            let node = next.take().or_else(|| pending.pop())?;
            if let Value::Cons(cons) = node {
                pending.push(&cons.cdr);
                next = Some(&cons.car);
            }
            Some(node)
        })
    }
}

#[derive(Clone)]
pub struct Elements<'a> {
    /// What has not been visited; at the end, the list's final atom.
    pub rest: &'a Value,
}

impl<'a> Iterator for Elements<'a> {
    type Item = &'a Value;

    fn next(&mut self) -> Option<&'a Value> {
        let Value::Cons(cons) = self.rest else { return None };
        self.rest = &cons.cdr;
        Some(&cons.car)
    }
}

impl Drop for Cons {
    fn drop(&mut self) {
        fn detach(cons: &mut Cons, orphans: &mut Vec<Cons>) {
            for part in [&mut cons.car, &mut cons.cdr] {
                if part.is_cons()
                    && let Value::Cons(shared) = std::mem::take(part)
                {
                    orphans.extend(Arc::into_inner(shared));
                }
            }
        }
        let mut orphans = Vec::new();
        detach(self, &mut orphans);
        while let Some(mut cons) = orphans.pop() {
            detach(&mut cons, &mut orphans);
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        self.nodes().zip(other.nodes()).all(|pair| match pair {
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Big(a), Value::Big(b)) => a == b,
            (Value::Char(a), Value::Char(b)) => a == b,
            (Value::Str(a), Value::Str(b)) => a == b,
            (Value::Sym(a), Value::Sym(b)) => a == b,
            (Value::Cons(_), Value::Cons(_)) => true,
            _ => false,
        })
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for node in self.nodes() {
            std::mem::discriminant(node).hash(state);
            match node {
                Value::Int(integer) => integer.hash(state),
                Value::Big(number) => number.hash(state),
                Value::Char(code) => code.hash(state),
                Value::Str(bytes) => bytes.hash(state),
                Value::Sym(symbol) => symbol.hash(state),
                Value::Cons(_) => {}
            }
        }
    }
}

impl Default for Value {
    fn default() -> Value {
        Value::NIL
    }
}

impl From<Symbol> for Value {
    fn from(symbol: Symbol) -> Value {
        Value::Sym(symbol)
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Value {
        Value::Int(integer)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        if truth { Value::T } else { Value::NIL }
    }
}

impl From<&Value> for Value {
    fn from(value: &Value) -> Value {
        value.clone()
    }
}

impl FromIterator<Value> for Value {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Value {
        Value::list(items)
    }
}

/// A list of anything that converts to a [`Value`].
macro_rules! list {
    ($($item:expr),* $(,)?) => {
        $crate::syntax::Value::list([$($crate::syntax::Value::from($item)),*])
    };
}
pub(crate) use list;
