//! The functions that need no definition: ACL2's primitives, and built-ins that are hot or whose
//! definitions count in unary.

use std::cmp::Ordering;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::heap::Heap;
use super::obstacle::Obstacle;
use super::value::{Kinds, Val};
use crate::syntax::{Symbol, sym};

pub type Native = fn(&mut Heap, Val, Val, Val) -> Val;

/// What the compiler does with a call. Those before `Native` have instructions of their own.
#[derive(Clone, Copy)]
pub enum Builtin {
    If,

    ReturnLast,
    Not,
    Is(Kinds),
    Equal,
    Less,
    Zp,
    Car,
    Cdr,
    Cons,
    Add,
    Multiply,
    Native(Native),
}

use Builtin::Native as N;

/// Name, arity and meaning.
pub const BUILTINS: &[(&str, usize, Builtin)] = &[
    ("IF", 3, Builtin::If),
    ("RETURN-LAST", 3, Builtin::ReturnLast),
    ("NOT", 1, Builtin::Not),
    ("NULL", 1, Builtin::Not),
    ("CONSP", 1, Builtin::Is(Kinds::CONS)),
    ("ATOM", 1, Builtin::Is(Kinds::ATOM)),
    ("ENDP", 1, Builtin::Is(Kinds::ATOM)),
    ("SYMBOLP", 1, Builtin::Is(Kinds::SYMBOL)),
    ("CHARACTERP", 1, Builtin::Is(Kinds::CHAR)),
    ("STRINGP", 1, Builtin::Is(Kinds::STRING)),
    ("INTEGERP", 1, Builtin::Is(Kinds::INTEGER)),
    ("RATIONALP", 1, Builtin::Is(Kinds::RATIONAL)),
    ("COMPLEX-RATIONALP", 1, Builtin::Is(Kinds::COMPLEX)),
    ("ACL2-NUMBERP", 1, Builtin::Is(Kinds::NUMBER)),
    ("EQUAL", 2, Builtin::Equal),
    ("EQ", 2, Builtin::Equal),
    ("EQL", 2, Builtin::Equal),
    ("=", 2, Builtin::Equal),
    ("<", 2, Builtin::Less),
    ("ZP", 1, Builtin::Zp),
    ("CAR", 1, Builtin::Car),
    ("CDR", 1, Builtin::Cdr),
    ("CONS", 2, Builtin::Cons),
    ("BINARY-+", 2, Builtin::Add),
    ("BINARY-*", 2, Builtin::Multiply),
    ("UNARY--", 1, N(|heap, a, _, _| heap.negate(a))),
    ("UNARY-/", 1, N(|heap, a, _, _| heap.reciprocal(a))),
    ("NUMERATOR", 1, N(|heap, a, _, _| heap.numerator(a))),
    ("DENOMINATOR", 1, N(|heap, a, _, _| heap.denominator(a))),
    ("COMPLEX", 2, N(|heap, a, b, _| heap.complex(a, b))),
    ("REALPART", 1, N(|heap, a, _, _| heap.realpart(a))),
    ("IMAGPART", 1, N(|heap, a, _, _| heap.imagpart(a))),
    ("CHAR-CODE", 1, N(|_, a, _, _| Val::int(char_code(a).into()))),
    ("CODE-CHAR", 1, N(|_, a, _, _| code_char(a))),
    ("COERCE", 2, N(coerce)),
    ("SYMBOL-NAME", 1, N(|heap, a, _, _| symbol_text(heap, a, Symbol::name))),
    ("SYMBOL-PACKAGE-NAME", 1, N(|heap, a, _, _| symbol_text(heap, a, Symbol::package))),
    ("INTERN-IN-PACKAGE-OF-SYMBOL", 2, N(intern_in_package_of_symbol)),
    ("PKG-WITNESS", 1, N(pkg_witness)),
    (
        "PKG-IMPORTS",
        1,
        N(
            |heap, a, _, _| {
                if a.is(Kinds::STRING) { heap.fail(Obstacle::Package) } else { Val::NIL }
            },
        ),
    ),
    ("BAD-ATOM<=", 2, N(|_, _, _, _| Val::NIL)),
    ("FLOOR", 2, N(|heap, a, b, _| heap.floor(a, b))),
    ("MOD", 2, N(|heap, a, b, _| heap.modulo(a, b))),
    ("NONNEGATIVE-INTEGER-QUOTIENT", 2, N(|heap, a, b, _| heap.nonnegative_integer_quotient(a, b))),
    ("EXPT", 2, N(|heap, a, b, _| heap.expt(a, b))),
    ("ASH", 2, N(|heap, a, b, _| heap.ash(a, b))),
    ("BINARY-LOGAND", 2, N(|heap, a, b, _| heap.logand(a, b))),
    ("INTEGER-LENGTH", 1, N(|heap, a, _, _| heap.integer_length(a))),
    ("EVENP", 1, N(|heap, a, _, _| heap.evenp(a).into())),
    ("LEN", 1, N(|heap, a, _, _| Val::int(end(heap, a).0))),
    ("TRUE-LISTP", 1, N(|heap, a, _, _| (end(heap, a).1 == Val::NIL).into())),
    ("BINARY-APPEND", 2, N(append)),
    ("NTH", 2, N(nth)),
    ("MV-NTH", 2, N(nth)),
    ("MEMBER-EQUAL", 2, N(member)),
    ("LEXORDER", 2, N(|heap, a, b, _| lexorder(heap, a, b).is_le().into())),
];

/// The function's place in [`BUILTINS`].
pub fn position(name: Symbol) -> Option<usize> {
    static PLACES: LazyLock<FxHashMap<Symbol, usize>> = LazyLock::new(|| {
        BUILTINS.iter().enumerate().map(|(place, entry)| (Symbol::acl2(entry.0), place)).collect()
    });
    PLACES.get(&name).copied()
}

/// The meaning of a call with this many arguments.
pub fn builtin(name: Symbol, arity: usize) -> Option<Builtin> {
    position(name)
        .map(|place| BUILTINS[place])
        .filter(|entry| entry.1 == arity)
        .map(|entry| entry.2)
}

fn char_code(val: Val) -> u8 {
    if val.is(Kinds::CHAR) { val.index() as u8 } else { 0 }
}

fn code_char(val: Val) -> Val {
    Val::character(val.as_int().and_then(|code| code.try_into().ok()).unwrap_or(0))
}

fn elements(heap: &mut Heap, mut list: Val) -> SmallVec<[Val; 32]> {
    let mut items = SmallVec::new();
    while let Some((first, rest)) = heap.uncons(list)
        && heap.spend(1)
    {
        items.push(first);
        list = rest;
    }
    items
}

fn coerce(heap: &mut Heap, val: Val, to: Val, _: Val) -> Val {
    if heap.as_symbol(to) != Some(sym!("LIST")) {
        let bytes: Vec<u8> = elements(heap, val).into_iter().map(char_code).collect();
        return if heap.spend(4) { heap.string(&bytes) } else { Val::NIL };
    }
    match heap.as_string(val).cloned() {
        Some(bytes) if heap.spend(bytes.len()) => {
            let characters = bytes.iter().rev().map(|&code| Val::character(code));
            characters.fold(Val::NIL, |list, character| heap.scratch_cons(character, list))
        }
        _ => Val::NIL,
    }
}

fn symbol_text(heap: &mut Heap, val: Val, part: fn(Symbol) -> &'static [u8]) -> Val {
    heap.spend(4);
    heap.string(heap.as_symbol(val).map_or(b"", part))
}

/// Fails for a package whose imports are not known here.
fn intern(heap: &mut Heap, name: &[u8], package: &[u8]) -> Val {
    // Symbols are never freed, so making one is dear.
    if !heap.spend(32 + name.len()) {
        return Val::NIL;
    }
    match package {
        b"ACL2" => heap.symbol(Symbol::acl2(name)),
        b"KEYWORD" | b"COMMON-LISP" => heap.symbol(Symbol::intern(package, name)),
        _ => heap.fail(Obstacle::Package),
    }
}

fn intern_in_package_of_symbol(heap: &mut Heap, name: Val, witness: Val, _: Val) -> Val {
    match (heap.as_string(name).cloned(), heap.as_symbol(witness)) {
        (Some(name), Some(symbol)) if *name == *symbol.name() => witness,
        (Some(name), Some(symbol)) => intern(heap, &name, symbol.package()),
        _ => Val::NIL,
    }
}

fn pkg_witness(heap: &mut Heap, package: Val, _: Val, _: Val) -> Val {
    let package = heap.as_string(package).cloned();
    intern(heap, b"ACL2-PKG-WITNESS", package.as_deref().unwrap_or(b"ACL2"))
}

/// A list's length and final atom.
fn end(heap: &mut Heap, mut list: Val) -> (i64, Val) {
    let mut length = 0;
    while list.is_cons() && heap.spend(1) {
        (length, list) = (length + 1, heap.cdr(list));
    }
    (length, list)
}

fn append(heap: &mut Heap, front: Val, back: Val, _: Val) -> Val {
    let items = elements(heap, front);
    heap.scratch_list(&items, back)
}

fn nth(heap: &mut Heap, index: Val, mut list: Val, _: Val) -> Val {
    let mut left = if heap.zp(index) { 0 } else { index.as_int().unwrap_or(i64::MAX) };
    while left > 0 && list.is_cons() && heap.spend(1) {
        (left, list) = (left - 1, heap.cdr(list));
    }
    heap.car(list)
}

fn member(heap: &mut Heap, item: Val, mut list: Val, _: Val) -> Val {
    while let Some((first, rest)) = heap.uncons(list)
        && heap.spend(1)
    {
        if heap.equal(item, first) {
            return list;
        }
        list = rest;
    }
    Val::NIL
}

fn lexorder(heap: &mut Heap, mut a: Val, mut b: Val) -> Ordering {
    const RANKS: [Kinds; 5] =
        [Kinds::RATIONAL, Kinds::COMPLEX, Kinds::CHAR, Kinds::STRING, Kinds::SYMBOL];
    while let (Some((a1, a2)), Some((b1, b2))) = (heap.uncons(a), heap.uncons(b))
        && heap.spend(1)
    {
        (a, b) = if heap.equal(a1, b1) { (a2, b2) } else { (a1, b1) };
    }
    let rank = |val: Val| RANKS.iter().take_while(|&&kinds| !val.is(kinds)).count();
    rank(a)
        .cmp(&rank(b))
        .then_with(|| heap.compare_numbers(a, b))
        .then_with(|| char_code(a).cmp(&char_code(b)))
        .then_with(|| heap.as_string(a).cmp(&heap.as_string(b)))
        .then_with(|| heap.as_symbol(a).cmp(&heap.as_symbol(b)))
}
