//! Prints an object on one line, so that ACL2 and our reader read the same object back.

use std::fmt::{self, Write};

use dashu_ratio::RBig;

use super::atom::CHARACTER_NAMES;
use super::token::ends_word;
use super::{Package, Symbol, Value, latin1, number, sym};

/// The text of `value` in `package`, in lower case. Each character stands for one of ACL2's bytes:
/// [`super::to_latin1`] gives those.
pub fn print(value: &Value, package: &Package) -> String {
    enum Next<'a> {
        Object(&'a Value),
        /// What is left of a list whose first element has been printed.
        Tail(&'a Value),
    }
    let mut text = String::new();
    let mut pending = vec![Next::Object(value)];
    while let Some(next) = pending.pop() {
        match next {
            Next::Object(value) if !value.is_cons() => print_atom(&mut text, value, package),
            Next::Object(value) if is_quotation(value) => {
                text.push('\'');
                pending.push(Next::Object(value.nth(1)));
            }
            Next::Tail(rest) if rest.is_nil() => text.push(')'),
            Next::Tail(rest) if !rest.is_cons() => {
                text.push_str(" . ");
                print_atom(&mut text, rest, package);
                text.push(')');
            }
            Next::Object(list) | Next::Tail(list) => {
                text.push(if matches!(next, Next::Object(_)) { '(' } else { ' ' });
                pending.extend([Next::Tail(list.cdr()), Next::Object(list.car())]);
            }
        }
    }
    text
}

pub(super) fn is_quotation(value: &Value) -> bool {
    value.head() == Some(sym!("QUOTE")) && value.cdr().is_cons() && value.cdr().cdr().is_nil()
}

fn print_atom(text: &mut String, atom: &Value, package: &Package) {
    match atom {
        Value::Int(integer) => text.push_str(&integer.to_string()),
        Value::Big(number) if number.imaginary.is_zero() => text.push_str(&ratio(&number.real)),
        Value::Big(number) => {
            let _ = write!(text, "#c({} {})", ratio(&number.real), ratio(&number.imaginary));
        }
        Value::Char(code) => {
            text.push_str("#\\");
            match CHARACTER_NAMES.iter().find(|(_, named)| named == code) {
                Some((name, _)) => text.push_str(name),
                None => text.push(char::from(*code)),
            }
        }
        Value::Str(bytes) => print_delimited(text, bytes, '"'),
        Value::Sym(symbol) => print_symbol(text, *symbol, package),
        Value::Cons(_) => unreachable!("print takes conses apart"),
    }
}

fn ratio(number: &RBig) -> String {
    match number.denominator() {
        below if below.is_one() => number.numerator().to_string(),
        below => format!("{}/{below}", number.numerator()),
    }
}

fn print_symbol(text: &mut String, symbol: Symbol, package: &Package) {
    let name = symbol.name();
    if symbol.is_keyword() {
        text.push(':');
    } else if package.intern(name) != symbol {
        // Users write acl2::car, not common-lisp::car.
        print_name(text, if Symbol::acl2(name) == symbol { b"ACL2" } else { symbol.package() });
        text.push_str("::");
    }
    print_name(text, name);
}

fn print_name(text: &mut String, name: &[u8]) {
    let is_plain = |&byte: &u8| {
        byte.is_ascii_graphic()
            && !byte.is_ascii_lowercase()
            && !ends_word(byte)
            && !b"|\\:".contains(&byte)
    };
    let reads_back = name.iter().all(is_plain)
        && !name.starts_with(b"#")
        && !name.iter().all(|&byte| byte == b'.')
        && number::decimal(name).is_none();
    if reads_back {
        text.push_str(&latin1(name).to_ascii_lowercase());
    } else {
        print_delimited(text, name, '|');
    }
}

fn print_delimited(text: &mut String, bytes: &[u8], delimiter: char) {
    text.push(delimiter);
    for character in bytes.iter().copied().map(char::from) {
        if character == delimiter || character == '\\' {
            text.push('\\');
        }
        text.push(character);
    }
    text.push(delimiter);
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print(self, &Package::acl2()))
    }
}
