//! Expands a backquote into the same `cons`, `append` and `quote` calls as ACL2's reader.

use super::{Cause, Symbol, Value, list, sym};

/// What the reader wraps around the object after `,` and after `,@`. ACL2 has no such package.
pub fn marker(splice: bool) -> Symbol {
    Symbol::intern(b"backquote", if splice { b",@" } else { b"," })
}

enum Piece<'a> {
    Constant(&'a Value),
    Code(Value),
    Splice(Value),
}

impl Piece<'_> {
    /// ACL2 never takes a `lambda` for a constant, unless it is the tail of a list.
    fn into_element(self) -> Self {
        let quoted = |value| list![sym!("QUOTE"), value];
        match self {
            Piece::Constant(value) if value.head() == Some(sym!("LAMBDA")) => {
                Piece::Code(list![sym!("CONS"), quoted(value.car()), quoted(value.cdr())])
            }
            other => other,
        }
    }

    fn code(self) -> Result<Value, Cause> {
        match self {
            Piece::Constant(value) => Ok(list![sym!("QUOTE"), value]),
            Piece::Code(code) => Ok(code),
            Piece::Splice(_) => Err(Cause::MisplacedSplice),
        }
    }
}

pub fn expand(template: &Value) -> Result<Value, Cause> {
    let (comma, splice) = (Some(marker(false)), Some(marker(true)));
    // A cons is visited twice: to queue its halves, then to join their pieces.
    let mut pending = vec![(template, false)];
    let mut pieces = Vec::new();
    while let Some((value, halves_done)) = pending.pop() {
        let piece = if halves_done {
            let (cdr, car) = pieces.pop().zip(pieces.pop()).ok_or(Cause::MissingObject)?;
            match (Piece::into_element(car), cdr) {
                (Piece::Constant(_), Piece::Constant(_)) => Piece::Constant(value),
                (Piece::Splice(code), _) if value.cdr().is_nil() => Piece::Code(code),
                (Piece::Splice(code), cdr) => Piece::Code(list![sym!("APPEND"), code, cdr.code()?]),
                (car, cdr) => Piece::Code(list![sym!("CONS"), car.code()?, cdr.code()?]),
            }
        } else if !value.is_cons() {
            Piece::Constant(value)
        } else if value.head() == comma {
            Piece::Code(value.nth(1).clone())
        } else if value.head() == splice {
            Piece::Splice(value.nth(1).clone())
        } else {
            pending.extend([(value, true), (value.cdr(), false), (value.car(), false)]);
            continue;
        };
        pieces.push(piece);
    }
    pieces.pop().ok_or(Cause::MissingObject)?.into_element().code()
}
