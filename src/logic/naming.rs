//! Names for lemmas and their variables, as an author of the community books would choose them.

use super::order::is_permutative;
use super::terms::{atom, destructed, is_arithmetic, is_steering, sides, trigger};
use super::world::World;
use crate::syntax::{Bindings, Symbol, Term, distinct, latin1, sym, to_latin1};
use crate::theory::{Origin, Statement};

/// Letters that belong together: a taken name gives way to the next of its family.
const FAMILIES: [&[&str]; 5] = [
    &["X", "Y", "Z", "W", "V", "U"],
    &["N", "M", "K", "I", "J"],
    &["A", "B", "C", "D", "E"],
    &["XS", "YS", "ZS", "WS"],
    &["P", "Q", "R", "S"],
];

/// Words in a name's `f-of-g-of-h`, and the characters past which a conjunction is named more briefly.
const LONGEST_NEST: usize = 3;
const LONGEST_NAME: usize = 50;
const MOST_NAMED_NUMBER: i64 = 99;

/// Names each variable after a parameter that it is passed to, the user's functions first.
pub fn name_variables(world: &World, statement: &Statement) -> Statement {
    let calls =
        || [&statement.conclusion].into_iter().chain(&statement.hyps).flat_map(Term::subterms);
    let mut renaming = Bindings::new();
    let mut taken: Vec<String> = Vec::new();
    let nested =
        statement.conclusion.subterms().filter(|call| world.is_opaque_call(call)).skip(1).take(1);
    let innermost = nested.filter(|call| {
        statement
            .conclusion
            .subterms()
            .any(|outer| world.is_opaque_call(outer) && outer.args().contains(call))
    });
    for variable in distinct(
        innermost.flat_map(Term::vars).chain(statement.conclusion.vars()).chain(statement.vars()),
    ) {
        let mut parameters: Vec<(bool, String)> = Vec::new();
        for call in calls() {
            let function = call.head().and_then(|head| world.theory.function(head));
            let Some(function) =
                function.filter(|it| it.origin != Origin::BuiltIn || world.is_opaque(it.name))
            else {
                continue;
            };
            let passed = function
                .formals
                .iter()
                .zip(call.args())
                .filter(|(_, arg)| arg.as_var() == Some(variable));
            parameters.extend(
                passed.map(|(formal, _)| (function.origin == Origin::BuiltIn, formal.to_string())),
            );
        }
        parameters.sort_by_key(|(built_in, _)| *built_in);
        let parameters: Vec<String> = parameters
            .into_iter()
            .map(|(_, name)| name)
            .filter(|name| !name.ends_with(|c: char| c.is_ascii_digit()))
            .collect();
        let is_number = calls().any(|call| {
            call.head().is_some_and(is_arithmetic) && call.args().contains(&Term::Var(variable))
        });
        let is_element = calls().any(|call| {
            [sym!("CONS"), sym!("MEMBER-EQUAL"), sym!("ASSOC-EQUAL")]
                .into_iter()
                .filter_map(|name| call.call(name))
                .any(|[first, _]| first.as_var() == Some(variable))
        });
        let by_use = FAMILIES[if is_number {
            1
        } else if is_element {
            2
        } else {
            0
        }];
        let family = FAMILIES.into_iter().filter(|_| !is_element).find(|family| {
            parameters.first().is_some_and(|first| family.contains(&first.as_str()))
        });
        let letters = family
            .unwrap_or(by_use)
            .iter()
            .chain(FAMILIES.into_iter().flatten())
            .map(|letter| letter.to_string());
        let numbered = (1..).map(|number| format!("X{number}"));
        let name = parameters
            .iter()
            .cloned()
            .chain(letters)
            .chain(numbered)
            .find(|name| !taken.contains(name))
            .unwrap_or_default();
        renaming.push((variable, Term::Var(world.package.intern(&to_latin1(&name)))));
        taken.push(name);
    }
    statement.map(|term| term.substitute(&renaming))
}

/// A function as authors write it in names: `append` for `binary-append`.
pub fn word(function: Symbol) -> String {
    let name = latin1(function.name());
    let name = name.trim_end_matches("$INLINE").to_string();
    match name.as_str() {
        "UNARY--" => "MINUS".to_string(),
        "MEMBER-EQUAL" | "ASSOC-EQUAL" | "SUBSETP-EQUAL" => {
            name.trim_end_matches("-EQUAL").to_string()
        }
        _ => name.trim_start_matches("BINARY-").trim_start_matches("UNARY-").to_string(),
    }
}

/// `f-of-g` for `(f x (g y))`, and `f-of-nil` for `(f nil y)`.
fn nest(term: &Term) -> String {
    let mut words = vec![term.head().map(word).unwrap_or_default()];
    let mut outer = term;
    while let Some(inner) = telling_argument(outer).filter(|_| words.len() < LONGEST_NEST) {
        words.push(match inner.call(sym!("BINARY-+")) {
            Some([step, _]) if *step == Term::int(1) => "1+".to_string(),
            Some([step, _]) if *step == Term::int(-1) => "1-".to_string(),
            _ => inner.head().map(word).unwrap_or_default(),
        });
        outer = inner;
    }
    if words.len() == 1 {
        words.extend(term.args().iter().find_map(constant_word));
    }
    words.join("-OF-")
}

/// The first call among the arguments. Conses and their parts are passed over if they hold another.
fn telling_argument(term: &Term) -> Option<&Term> {
    let is_glue = |call: &Term| destructed(call).is_some() || call.head() == Some(sym!("CONS"));
    let calls = || term.args().iter().filter(|arg| arg.head().is_some());
    let mut within = calls().flat_map(Term::subterms).filter(|part| part.head().is_some());
    within.find(|call| !is_glue(call)).or_else(|| calls().next().filter(|_| !is_glue(term)))
}

/// `nil`, `t` or a small natural number.
fn constant_word(term: &Term) -> Option<String> {
    match term.as_const()?.as_int() {
        Some(number @ 0..=MOST_NAMED_NUMBER) => Some(number.to_string()),
        _ => [(Term::NIL, "NIL"), (Term::T, "T")]
            .into_iter()
            .find(|it| it.0 == *term)
            .map(|it| it.1.into()),
    }
}

/// The largest hypothesis, as the end of a name.
pub fn condition(statement: &Statement) -> Option<String> {
    statement.hyps.iter().rev().max_by_key(|hyp| hyp.size()).map(|hyp| {
        let sign = if atom(hyp) == hyp { "" } else { "NOT-" };
        let test = match atom(hyp).head() {
            None => "TRUE".to_string(),
            head if head == atom(&statement.conclusion).head() => nest(atom(hyp)),
            Some(head) => word(head),
        };
        format!("-WHEN-{sign}{test}")
    })
}

pub fn lemma_name(statement: &Statement) -> String {
    if let Some([test, first, _]) = statement.conclusion.call(sym!("IF"))
        && test
            .call(sym!("EQUAL"))
            .is_some_and(|[flag, name]| flag.as_var().is_some() && name.as_const().is_some())
        && statement.conclusion.conjuncts().len() == 1
    {
        return format!("FLAG-LEMMA-FOR-{}", lemma_name(&Statement::from_formula(first)));
    }
    if statement.hyps.iter().any(is_steering)
        && sides(&statement.conclusion).is_some_and(|[left, right]| {
            left.size() == left.vars().len() + 1
                && right.subterms().any(|it| it.head() == left.head())
        })
        && let Some(function) = trigger(&statement.conclusion).head()
    {
        return format!("{}-OPENER", word(function));
    }
    if let [first, second, ..] = &statement.conclusion.conjuncts()[..] {
        let [first, second] = [first, second].map(Statement::from_formula);
        let subject = |part: &Statement| {
            let mut functions = part.conclusion.functions().into_iter().rev();
            functions.find(|name| !is_arithmetic(*name) && !first.functions().contains(name))
        };
        let name = lemma_name(&Statement::new(
            [&statement.hyps[..], &first.hyps].concat(),
            first.conclusion.clone(),
        ));
        let is_sibling = statement.hyps.is_empty();
        let Some(other) = subject(&second).filter(|_| is_sibling).map(word) else { return name };
        let own = trigger(&first.conclusion)
            .head()
            .map(word)
            .filter(|_| name.len() + other.len() > LONGEST_NAME);
        return own.map_or(format!("{name}-AND-{other}"), |own| format!("{own}-WITH-SIBLINGS"));
    }
    let condition = condition(statement);
    if let ([hyp], [left, right]) = (&statement.hyps[..], statement.conclusion.args())
        && let [old @ Term::Var(_), new @ Term::Var(_)] = hyp.args()
        && let Some(place) = left.args().iter().position(|arg| arg == old)
        && left.replace(old, new) == *right
    {
        // As `defcong` names it.
        let [inner, outer, function] = [hyp, &statement.conclusion, left]
            .map(|term| term.head().map(word).unwrap_or_default());
        return format!("{inner}-IMPLIES-{outer}-{function}-{}", place + 1);
    }
    let is_flat = |term: &Term| term.args().iter().all(|arg| arg.head().is_none());
    if let Some([left, right]) = sides(&statement.conclusion) {
        let outer = left.head().map(word).unwrap_or_default();
        let is_nested_twice = |term: &Term| term.args().iter().any(|arg| arg.head() == left.head());
        return match right
            .subterms()
            .filter_map(Term::head)
            .filter(|&head| Some(head) != left.head())
            .last()
        {
            _ if is_flat(left) && is_permutative(left, right) => {
                format!("COMMUTATIVITY-OF-{outer}")
            }
            _ if is_permutative(left, right) && is_nested_twice(left) => {
                format!("{}-COMMUTES", nest(left))
            }
            None if left.size() == 5 && right.size() == 5 && is_nested_twice(left) => {
                format!("ASSOCIATIVITY-OF-{outer}")
            }
            _ if is_flat(left)
                && right.functions().iter().all(|it| [sym!("CAR"), sym!("CDR")].contains(it))
                && left.args().iter().any(|it| constant_word(it).is_some()) =>
            {
                nest(left)
            }
            Some(_) if is_flat(left) => {
                format!("{outer}-IN-TERMS-OF-{}", main_function(right, left))
            }
            None if is_flat(left) => {
                format!("{outer}{}", condition.unwrap_or("-SIMPLIFIES".to_string()))
            }
            _ => nest(left),
        };
    }
    let fact = atom(&statement.conclusion);
    if let Some([less, more]) = fact.call(sym!("<")) {
        let telling = |side: &Term| {
            (
                side.head().is_some_and(|head| !is_arithmetic(head) && head != sym!("EXPT")),
                side.size(),
            )
        };
        let (bounded, is_left) =
            if telling(less) >= telling(more) { (less, true) } else { (more, false) };
        let mut parts =
            bounded.subterms().filter(|it| it.head().is_some_and(|head| !is_arithmetic(head)));
        let bounded = parts.next().unwrap_or(bounded);
        let side = if is_left == (*fact == statement.conclusion) { "UPPER" } else { "LOWER" };
        return match bounded.head() {
            Some(_) => format!("{}-{side}-BOUND", nest(bounded)),
            None => format!("{side}-BOUND{}", condition.unwrap_or_default()),
        };
    }
    let sign = if *fact == statement.conclusion { "" } else { "NOT-" };
    if let Some(sides) = fact.call::<2>(sym!("EQUAL")).filter(|_| !is_flat(fact)) {
        let words =
            sides.iter().filter_map(|side| side.head().map(word).or_else(|| constant_word(side)));
        return format!("{sign}EQUAL-OF-{}", words.collect::<Vec<_>>().join("-AND-"));
    }
    let suffix =
        if is_flat(fact) { condition.unwrap_or("-HOLDS".to_string()) } else { String::new() };
    format!("{sign}{}{suffix}", nest(fact))
}

/// The function that says most about a right side: the first that is not mere glue.
fn main_function(right: &Term, left: &Term) -> String {
    let glue = [sym!("IF"), sym!("NOT"), sym!("CONS"), sym!("BINARY-APPEND"), sym!("NFIX")];
    let functions: Vec<Symbol> =
        right.functions().into_iter().filter(|&name| Some(name) != left.head()).collect();
    let telling =
        functions.iter().rev().find(|&&name| !is_arithmetic(name) && !glue.contains(&name));
    telling.or(functions.first()).map(|&name| word(name)).unwrap_or_default()
}
