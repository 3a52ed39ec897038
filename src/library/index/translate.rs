//! Terms from source text, with no ACL2 to expand the macros. ACL2's common ones and `b*` are
//! expanded here, with every `let` substituted; any other macro is taken for a function.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::syntax::{Symbol, Term, Value, sym};
use crate::tuning::index::{DEEPEST_TERM, LARGEST_TERM};

/// Macros that are one function under another name. Any `:test` that they take is dropped.
const ALIASES: [(&str, usize, &str); 22] = [
    ("EQUAL", 2, "EQ EQL = INT= HONS-EQUAL"),
    ("NOT", 1, "NULL"),
    ("MEMBER-EQUAL", 2, "MEMBER MEMBER-EQ"),
    ("ASSOC-EQUAL", 2, "ASSOC ASSOC-EQ"),
    ("RASSOC-EQUAL", 2, "RASSOC RASSOC-EQ"),
    ("SUBSETP-EQUAL", 2, "SUBSETP SUBSETP-EQ"),
    ("REMOVE-EQUAL", 2, "REMOVE REMOVE-EQ"),
    ("REMOVE1-EQUAL", 2, "REMOVE1 REMOVE1-EQ"),
    ("REMOVE-ASSOC-EQUAL", 2, "REMOVE-ASSOC REMOVE-ASSOC-EQ"),
    ("REMOVE1-ASSOC-EQUAL", 2, "REMOVE1-ASSOC REMOVE1-ASSOC-EQ DELETE-ASSOC DELETE-ASSOC-EQUAL"),
    ("PUT-ASSOC-EQUAL", 3, "PUT-ASSOC PUT-ASSOC-EQ"),
    ("REMOVE-DUPLICATES-EQUAL", 1, "REMOVE-DUPLICATES REMOVE-DUPLICATES-EQ"),
    ("NO-DUPLICATESP-EQUAL", 1, "NO-DUPLICATESP NO-DUPLICATESP-EQ"),
    ("INTERSECTP-EQUAL", 2, "INTERSECTP INTERSECTP-EQ"),
    ("INTERSECTION-EQUAL", 2, "INTERSECTION$ INTERSECTION-EQ"),
    ("UNION-EQUAL", 2, "UNION$ UNION-EQ"),
    ("SET-DIFFERENCE-EQUAL", 2, "SET-DIFFERENCE$ SET-DIFFERENCE-EQ"),
    ("ADD-TO-SET-EQUAL", 2, "ADD-TO-SET ADD-TO-SET-EQ"),
    ("POSITION-EQUAL", 2, "POSITION POSITION-EQ"),
    ("TRUE-LIST-FIX", 1, "LIST-FIX"),
    ("RATIONALP", 1, "REAL/RATIONALP"),
    ("CONS", 2, "HONS"),
];

/// Macros that nest a binary function to the right, each with its value on no arguments.
const FOLDS: [(&str, &str, Option<i64>); 8] = [
    ("+", "BINARY-+", Some(0)),
    ("*", "BINARY-*", Some(1)),
    ("APPEND", "BINARY-APPEND", None),
    ("LIST*", "CONS", None),
    ("LOGAND", "BINARY-LOGAND", Some(-1)),
    ("LOGIOR", "BINARY-LOGIOR", Some(0)),
    ("LOGXOR", "BINARY-LOGXOR", Some(0)),
    ("LOGEQV", "BINARY-LOGEQV", Some(-1)),
];

const ORDINALS: [&str; 10] =
    ["FIRST", "SECOND", "THIRD", "FOURTH", "FIFTH", "SIXTH", "SEVENTH", "EIGHTH", "NINTH", "TENTH"];

#[derive(Clone, Copy)]
enum Macro {
    Alias(Symbol, usize),
    Fold(Symbol, Option<i64>),
    Ordinal(usize),
}

static MACROS: LazyLock<FxHashMap<&'static [u8], Macro>> = LazyLock::new(|| {
    let aliases = ALIASES.into_iter().flat_map(|(function, arity, names)| {
        names.split(' ').map(move |name| (name, Macro::Alias(Symbol::acl2(function), arity)))
    });
    let folds =
        FOLDS.map(|(name, function, unit)| (name, Macro::Fold(Symbol::acl2(function), unit)));
    let ordinals = ORDINALS.into_iter().zip((0..).map(Macro::Ordinal));
    aliases.chain(folds).chain(ordinals).map(|(name, kind)| (name.as_bytes(), kind)).collect()
});

/// Whether the macros for this function are expanded here, so that the index has its own name.
pub fn is_expansion(function: Symbol) -> bool {
    let names = ALIASES.iter().map(|alias| alias.0).chain(FOLDS.iter().map(|fold| fold.1));
    names.chain(["UNARY--", "UNARY-/"]).any(|name| name.as_bytes() == function.name())
}

/// The function that one of ACL2's own macros stands for.
pub fn expansion(name: Symbol) -> Option<Symbol> {
    match MACROS.get(name.name())? {
        Macro::Alias(function, _) | Macro::Fold(function, _) => Some(*function),
        Macro::Ordinal(_) => None,
    }
}

/// `None` if the form is no term, or is too large. A constant such as `*c*` becomes a call of no
/// arguments, and `syntaxp` and `bind-free` stay as calls.
pub fn translate(form: &Value) -> Option<Term> {
    translate_with(form, Vec::new())
}

/// The same, with some variables standing for terms.
pub(super) fn translate_with(form: &Value, scope: Vec<(Symbol, Term)>) -> Option<Term> {
    Translator { scope, nodes: 0, depth: 0 }.term(form)
}

struct Translator {
    /// The innermost binding is last.
    scope: Vec<(Symbol, Term)>,
    nodes: usize,
    depth: usize,
}

fn branch(test: Term, then: Term, otherwise: Term) -> Term {
    Term::app(sym!("IF"), [test, then, otherwise])
}

fn not(term: Term) -> Term {
    Term::app(sym!("NOT"), [term])
}

fn sum(a: Term, b: Term) -> Term {
    Term::app(sym!("BINARY-+"), [a, b])
}

fn minus(term: Term) -> Term {
    match term.as_const().and_then(Value::as_int).and_then(i64::checked_neg) {
        Some(negation) => Term::int(negation),
        None => Term::app(sym!("UNARY--"), [term]),
    }
}

fn fold(args: Vec<Term>, join: impl Fn(Term, Term) -> Term) -> Option<Term> {
    args.into_iter().rev().reduce(|rest, first| join(first, rest))
}

pub(super) fn nth_value(place: usize, values: &Term) -> Term {
    Term::app(sym!("MV-NTH"), [Term::int(place as i64), values.clone()])
}

/// The letters between the `c` and the `r` of `cadr` and its kin.
fn accessors(name: &[u8]) -> Option<&[u8]> {
    let letters = name.strip_prefix(b"C")?.strip_suffix(b"R")?;
    ((1..=4).contains(&letters.len()) && letters.iter().all(|it| b"AD".contains(it)))
        .then_some(letters)
}

fn access(letters: &[u8], term: Term) -> Term {
    let step = |letter: &u8| if *letter == b'A' { sym!("CAR") } else { sym!("CDR") };
    letters.iter().rev().fold(term, |inner, letter| Term::app(step(letter), [inner]))
}

impl Translator {
    fn term(&mut self, form: &Value) -> Option<Term> {
        self.nodes += 1;
        if self.nodes > LARGEST_TERM || self.depth > DEEPEST_TERM {
            return None;
        }
        if !form.is_cons() {
            return Some(self.atom(form));
        }
        let (depth, bound) = (self.depth, self.scope.len());
        self.depth += 1;
        let term = self.call(form.head()?, form.cdr());
        self.depth = depth;
        self.scope.truncate(bound);
        term
    }

    fn atom(&mut self, form: &Value) -> Term {
        let Some(name) = form.as_symbol().filter(|name| !name.is_keyword()) else {
            return Term::Const(form.clone());
        };
        if let Some((_, term)) = self.scope.iter().rfind(|(bound, _)| bound.name() == name.name()) {
            self.nodes += term.size();
            return term.clone();
        }
        match name.name() {
            b"NIL" => Term::NIL,
            b"T" => Term::T,
            [b'*', _, .., b'*'] => Term::app(name, []),
            _ => Term::Var(name),
        }
    }

    fn last(&mut self, forms: &Value) -> Option<Term> {
        self.term(forms.iter().last()?)
    }

    /// The macros whose arguments are not all terms.
    fn call(&mut self, operator: Symbol, rest: &Value) -> Option<Term> {
        match operator.name() {
            b"QUOTE" => Some(Term::Const(rest.car().clone())),
            b"MBE" => self.term(rest.get(sym!(:"LOGIC"))?),
            b"THE" | b"PROG2$" | b"PROGN$" | b"ASSERT$" | b"MBT" | b"FORCE" | b"CASE-SPLIT"
            | b"DOUBLE-REWRITE" | b"EC-CALL" | b"NON-EXEC" => self.last(rest),
            b"ER" | b"CW" | b"RAISE" => Some(Term::NIL),
            b"BIND-FREE" => Some(Term::app(sym!("BIND-FREE"), [])),
            b"SYNTAXP" => Some(Term::app(sym!("SYNTAXP"), self.term(rest.car()))),
            b"LET" => {
                let bindings =
                    rest.car().iter().map(|pair| Some((pair.head()?, self.term(pair.nth(1))?)));
                let bindings: Vec<_> = bindings.collect::<Option<_>>()?;
                self.scope.extend(bindings);
                self.last(rest)
            }
            b"LET*" | b"B*" => self.sequence(rest),
            b"MV-LET" => {
                let values = self.term(rest.nth(1))?;
                self.bind(&Value::cons(sym!("MV").into(), rest.car().clone()), values);
                self.last(rest)
            }
            b"COND" => self.cases(rest, |this, test| this.term(test)),
            b"CASE" => self.cases(rest.cdr(), |this, keys| {
                let key = Term::Const(keys.clone());
                Some(match keys.as_symbol().map(Symbol::name) {
                    Some(b"T" | b"OTHERWISE") => Term::T,
                    _ if keys.is_cons() => {
                        Term::app(sym!("MEMBER-EQUAL"), [this.term(rest.car())?, key])
                    }
                    _ => Term::equal(this.term(rest.car())?, key),
                })
            }),
            _ => {
                let before = self.nodes;
                let args: Vec<Term> =
                    rest.iter().map(|arg| self.term(arg)).collect::<Option<_>>()?;
                // An `or` holds its arguments twice.
                if operator.name() == b"OR" {
                    self.nodes += self.nodes - before;
                }
                (args.len() <= DEEPEST_TERM).then(|| expanded(operator, args))?
            }
        }
    }

    fn cases(
        &mut self,
        clauses: &Value,
        test: impl Fn(&mut Translator, &Value) -> Option<Term>,
    ) -> Option<Term> {
        let arms = clauses.iter().map(|clause| {
            self.depth += 1;
            Some((test(self, clause.car())?, self.last(clause)?))
        });
        Some(chain(arms.collect::<Option<_>>()?, Term::NIL))
    }

    /// A `let*` or a `b*`.
    fn sequence(&mut self, rest: &Value) -> Option<Term> {
        let mut exits = Vec::new();
        for binding in rest.car().iter() {
            self.depth += 1;
            let (binder, value) = (binding.car(), self.last(binding.cdr()).unwrap_or(Term::NIL));
            match binder.head().map(Symbol::name) {
                Some(b"WHEN" | b"IF") => exits.push((self.term(binder.nth(1))?, value)),
                Some(b"UNLESS") => exits.push((not(self.term(binder.nth(1))?), value)),
                _ => self.bind(binder, value),
            }
        }
        Some(chain(exits, self.last(rest)?))
    }

    /// The names in a binder that is not known here stay variables.
    fn bind(&mut self, binder: &Value, value: Term) {
        if let Some(name) = binder.as_symbol() {
            let bare = name.name().strip_prefix(b"?").map_or(name, Symbol::acl2);
            return self.scope.push((bare, value));
        }
        for (place, part) in binder.cdr().iter().enumerate().filter(|(_, part)| !part.is_cons()) {
            match binder.head().map(Symbol::name) {
                Some(b"MV") => self.bind(part, nth_value(place, &value)),
                Some(b"CONS") => {
                    self.bind(part, access(if place == 0 { b"A" } else { b"D" }, value.clone()))
                }
                _ => {}
            }
        }
    }
}

fn chain(arms: Vec<(Term, Term)>, last: Term) -> Term {
    arms.into_iter().rev().fold(
        last,
        |rest, (test, then)| {
            if test == Term::T { then } else { branch(test, then, rest) }
        },
    )
}

/// The macros whose arguments are all terms, and the functions.
fn expanded(operator: Symbol, mut args: Vec<Term>) -> Option<Term> {
    let less = |a: &Term, b: &Term| Term::app(sym!("<"), [a.clone(), b.clone()]);
    let inverse = |term: &Term| Term::app(sym!("UNARY-/"), [term.clone()]);
    Some(match (operator.name(), &args[..]) {
        (b"AND", _) => Term::conjoin(&args),
        (b"OR", _) => {
            fold(args, |first, rest| branch(first.clone(), first, rest)).unwrap_or(Term::NIL)
        }
        (b"LIST" | b"MV", _) => {
            args.push(Term::NIL);
            fold(args, |first, rest| Term::app(sym!("CONS"), [first, rest]))?
        }
        (b"-", [a]) => minus(a.clone()),
        // ACL2 puts a constant first, and rules are stated to match.
        (b"-", [a, b @ Term::Const(_)]) => sum(minus(b.clone()), a.clone()),
        (b"-", [a, b]) => sum(a.clone(), minus(b.clone())),
        (b"1+", [a]) => sum(Term::int(1), a.clone()),
        (b"1-", [a]) => sum(Term::int(-1), a.clone()),
        (b"/", [a]) => inverse(a),
        (b"/", [a, b]) => Term::app(sym!("BINARY-*"), [a.clone(), inverse(b)]),
        (b">", [a, b]) => less(b, a),
        (b"<=", [a, b]) => not(less(b, a)),
        (b">=", [a, b]) => not(less(a, b)),
        (b"/=", [a, b]) => not(Term::equal(a.clone(), b.clone())),
        (b"REST", [a]) => access(b"D", a.clone()),
        (name, [a]) if accessors(name).is_some() => access(accessors(name)?, a.clone()),
        (name, _) => match MACROS.get(name) {
            Some(&Macro::Alias(function, arity)) => {
                Term::app(function, args.into_iter().take(arity))
            }
            Some(&Macro::Fold(function, unit)) => fold(args, |a, b| Term::app(function, [a, b]))
                .unwrap_or(unit.map_or(Term::NIL, Term::int)),
            Some(&Macro::Ordinal(place)) => access(&b"ADDDDDDDDD"[..=place], args.pop()?),
            None => Term::app(operator, args),
        },
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read;

    #[test]
    fn expands_the_common_macros() {
        let cases = [
            ("(<= (- n 1) (/ x 2))", "(not (< (binary-* x (unary-/ '2)) (binary-+ '-1 n)))"),
            (
                "(member a (append x y z) :test 'eq)",
                "(member-equal a (binary-append x (binary-append y z)))",
            ),
            ("(cond ((endp x) *c*) (t (cadr x)))", "(if (endp x) (*c*) (car (cdr x)))"),
            ("(let ((x y) (y x)) (declare (ignorable y)) (list x y))", "(cons y (cons x 'nil))"),
            (
                "(b* (((when (atom x)) 0) ((mv ?a b) (f x))) (mbe :logic (g a b) :exec 1))",
                "(if (atom x) '0 (g (mv-nth '0 (f x)) (mv-nth '1 (f x))))",
            ),
        ];
        for (written, translated) in cases {
            let expected = Term::from_value(&read(translated).unwrap());
            assert_eq!(translate(&read(written).unwrap()), expected, "{written}");
        }
    }

    #[test]
    fn refuses_what_would_grow_too_large() {
        let doubling = format!("(let* ({}) x)", "(x (cons x x)) ".repeat(80));
        let deep = format!("{}x{}", "(f ".repeat(5000), ")".repeat(5000));
        let alternatives = format!("{}x{}", "(or ".repeat(60), " y)".repeat(60));
        for form in [doubling, deep, alternatives] {
            assert_eq!(translate(&read(&form).unwrap()), None);
        }
    }
}
