//! What the text of a symbol, a string or a character denotes.

use super::symbol::{ACL2, KEYWORD};
use super::{Cause, Features, Package, Symbol, Value, number};

pub const CHARACTER_NAMES: [(&str, u8); 6] = [
    ("Space", b' '),
    ("Tab", b'\t'),
    ("Newline", b'\n'),
    ("Page", 12),
    ("Rubout", 127),
    ("Return", b'\r'),
];

pub fn character(name: &[u8]) -> Result<Value, Cause> {
    if let [code] = name {
        return Ok(Value::Char(*code));
    }
    let named =
        CHARACTER_NAMES.iter().find(|(known, _)| name.eq_ignore_ascii_case(known.as_bytes()));
    named.map(|&(_, code)| Value::Char(code)).ok_or(Cause::BadCharacter)
}

pub fn string(escaped: &[u8]) -> Value {
    let mut bytes = escaped.iter().copied();
    let next =
        || bytes.next().and_then(|byte| if byte == b'\\' { bytes.next() } else { Some(byte) });
    Value::Str(std::iter::from_fn(next).collect())
}

/// In a fancy string, the only escape is a backslash in `"""\}`.
pub fn fancy_string(escaped: &[u8]) -> Value {
    let mut bytes = Vec::with_capacity(escaped.len());
    for &byte in escaped {
        if byte == b'}' {
            let backslashes = bytes.iter().rev().take_while(|&&byte| byte == b'\\').count();
            if backslashes > 0 && bytes[..bytes.len() - backslashes].ends_with(b"\"\"\"") {
                bytes.pop();
            }
        }
        bytes.push(byte);
    }
    Value::string(bytes)
}

/// A number or a symbol. A bare name belongs to the package named `current`; only the imports of
/// `known` and of ACL2 are known.
pub fn word(
    text: &[u8],
    current: &[u8],
    known: &Package,
    features: &Features,
) -> Result<Value, Cause> {
    if let Some(number) = number::decimal(text) {
        return number;
    }
    if text.iter().all(|&byte| byte == b'.') {
        return Err(Cause::Blank);
    }
    let (qualifier, name) = split_name(text, features)?;
    let package = match qualifier.as_deref() {
        None => current,
        Some(b"") => KEYWORD,
        Some(b"LISP" | b"CL") => super::symbol::COMMON_LISP,
        Some(package) => package,
    };
    Ok(Value::Sym(match package {
        _ if package == known.name() => known.intern(&name),
        ACL2 => Symbol::acl2(&name),
        _ => Symbol::intern(package, &name),
    }))
}

/// The package prefix, if any, and the name, both without their escapes.
fn split_name(text: &[u8], features: &Features) -> Result<(Option<Vec<u8>>, Vec<u8>), Cause> {
    let (mut qualifier, mut name) = (None, Vec::with_capacity(text.len()));
    let (mut barred, mut name_started) = (false, false);
    let mut bytes = text.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        name_started = true;
        match byte {
            b'\\' => name.extend(bytes.next()),
            b'|' => barred = !barred,
            _ if barred => name.push(byte),
            b':' if qualifier.is_some() => return Err(Cause::BadColon),
            b':' => {
                bytes.next_if_eq(&b':');
                qualifier = Some(std::mem::take(&mut name));
                name_started = false;
            }
            // Latin-1 has small letters here, which GCL does not know.
            0xe0..=0xf6 | 0xf8..=0xfe if features.has(b"SBCL") || features.has(b"CCL") => {
                name.push(byte - 0x20)
            }
            _ => name.push(byte.to_ascii_uppercase()),
        }
    }
    if name_started { Ok((qualifier, name)) } else { Err(Cause::BadColon) }
}
