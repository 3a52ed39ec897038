//! ACL2's text and data: symbols, packages, values and terms, with their reader and printer.

mod package;
mod symbol;
mod term;
mod value;

pub use package::Package;
pub use symbol::Symbol;
pub(crate) use symbol::sym;
pub use term::{Bindings, Lambda, Term, distinct};
pub(crate) use value::list;
pub use value::{Cons, Number, Value};

/// ACL2's bytes as the characters that it takes them for.
pub fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

impl std::fmt::Debug for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Value::Int(integer) => integer.fmt(f),
            Value::Big(number) => number.fmt(f),
            Value::Char(code) => char::from(*code).fmt(f),
            Value::Str(bytes) => latin1(bytes).fmt(f),
            Value::Sym(symbol) => symbol.fmt(f),
            Value::Cons(_) => f.debug_list().entries(self.iter()).finish(),
        }
    }
}
