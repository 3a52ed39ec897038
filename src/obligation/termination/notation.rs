//! Writing a measure as an expert would, with what the world has for pairs and lists.

use crate::acl2::protocol::HasLlist;
use crate::obligation::interface::Context;
use crate::syntax::{Symbol, Term, Value, list, sym};

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    MakeOrd,
    TwoNats,
    NatList,
    /// With `l<`.
    Llist,
    /// The same, where nothing defines that macro.
    List,
}

/// The functions that notations need, which a theory has if the world does.
pub fn functions() -> [Symbol; 2] {
    [sym!("TWO-NATS-MEASURE"), sym!("NAT-LIST-MEASURE")]
}

impl Notation {
    /// The best for so many components, in a definition that is ordered by `relation`.
    pub fn best(context: &Context, relation: Symbol, components: usize) -> Notation {
        let may_call = |name| !context.locals.contains(&name);
        let [has_pairs, has_lists] =
            functions().map(|name| may_call(name) && context.theory.function(name).is_some());
        let has_llist = || may_call(sym!("LLIST")) && context.acl2.ask(&HasLlist {}) == Ok(true);
        match components {
            _ if relation == sym!("L<") && has_llist() => Notation::Llist,
            _ if relation == sym!("L<") => Notation::List,
            1 => Notation::MakeOrd,
            2 if has_pairs => Notation::TwoNats,
            _ if has_lists => Notation::NatList,
            _ if has_llist() => Notation::Llist,
            _ => Notation::MakeOrd,
        }
    }

    pub fn relation(self) -> Symbol {
        if matches!(self, Notation::Llist | Notation::List) { sym!("L<") } else { sym!("O<") }
    }

    pub fn write(self, context: &Context, components: &[Term]) -> Value {
        let written = |term| with_subtraction(&context.acl2.untranslate(term, false));
        self.join(components.iter().map(written).collect())
    }

    fn join(self, mut components: Vec<Value>) -> Value {
        if components.len() == 1 {
            return components.remove(0);
        }
        let call = |head: Symbol| Value::cons(head.into(), components.iter().cloned().collect());
        match self {
            Notation::TwoNats => call(sym!("TWO-NATS-MEASURE")),
            Notation::NatList => list![sym!("NAT-LIST-MEASURE"), call(sym!("LIST"))],
            Notation::Llist => call(sym!("LLIST")),
            Notation::List => call(sym!("LIST")),
            Notation::MakeOrd => {
                let last = components.pop().unwrap_or_default();
                components.into_iter().rev().zip(1..).fold(last, |lower, (component, exponent)| {
                    list![sym!("MAKE-ORD"), Value::Int(exponent), successor(component), lower]
                })
            }
        }
    }
}

/// A coefficient must be positive.
fn successor(form: Value) -> Value {
    match form.as_int() {
        Some(number) => Value::Int(number + 1),
        None if form.head() == Some(sym!("+")) => {
            Value::dotted([sym!("+").into(), Value::Int(1)], form.cdr().clone())
        }
        None => list![sym!("+"), Value::Int(1), form],
    }
}

/// ACL2 writes `(- n i)` as `(+ n (- i))`.
fn with_subtraction(form: &Value) -> Value {
    if form.head().is_none_or(|head| head == sym!("QUOTE")) {
        return form.clone();
    }
    let mut args: Vec<Value> = form.cdr().iter().map(with_subtraction).collect();
    let is_negation = |it: &Value| it.head() == Some(sym!("-")) && it.iter().count() == 2;
    if form.head() == Some(sym!("+")) {
        if let [.., minuend, last] = &args[..]
            && is_negation(last)
        {
            let difference = list![sym!("-"), minuend, last.nth(1)];
            args.splice(args.len() - 2.., [difference]);
        } else if let [Value::Int(offset @ -1_000_000_000..0), term] = &args[..] {
            args = vec![list![sym!("-"), term, Value::Int(-offset)]];
        }
        if args.len() == 1 {
            return args.remove(0);
        }
    }
    Value::cons(form.car().clone(), args.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read;

    #[test]
    fn subtracts_as_people_do() {
        let cases = [
            ("(nfix (+ n (- i)))", "(nfix (- n i))"),
            ("(nfix (+ 1 (len x) (- i)))", "(nfix (+ 1 (- (len x) i)))"),
            ("(+ -2 n)", "(- n 2)"),
            ("(len '(+ a (- b)))", "(len '(+ a (- b)))"),
        ];
        for (before, after) in cases {
            assert_eq!(with_subtraction(&read(before).unwrap()), read(after).unwrap());
        }
    }

    #[test]
    fn an_ordinal_has_falling_exponents_and_positive_coefficients() {
        let components = read("((+ a b) 0 c)").unwrap().iter().cloned().collect();
        let expected = "(make-ord 2 (+ 1 a b) (make-ord 1 1 c))";
        assert_eq!(Notation::MakeOrd.join(components), read(expected).unwrap());
    }
}
