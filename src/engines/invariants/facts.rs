//! The small facts that hold in all the states that a loop was seen in.

use super::runs::Loop;
use crate::conjecture::{Testbed, recognizers};
use crate::eval::{Cases, Val};
use crate::logic::{World, atom, combinations, covers, destructed, opened_call, sides, sum, times};
use crate::syntax::{Term, Value, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::engines::invariants as tuning;

pub struct StateFacts {
    /// The values that each field takes. Tests seldom show that these are needed, so all are kept.
    pub types: Vec<Term>,
    /// Simplest first.
    pub others: Vec<Term>,
}

impl StateFacts {
    pub fn of(tests: &mut Testbed, run: &Loop, goal: &Statement, states: &Cases) -> StateFacts {
        let (mut types, mut units, mut cases, mut numbers) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let recognizers = recognizers(&tests.world, [goal]);
        units.extend(
            run.property.iter().chain(&goal.hyps).filter(|it| covers(&states.vars, it)).cloned(),
        );
        for field in fields(&tests.world, run) {
            let values = distinct(tests.values(&field, states));
            let said = |name| Term::app(name, [field.clone()]);
            let constants: Option<Vec<Value>> = values
                .iter()
                .map(|&value| tests.machine().export(value).filter(|it| !it.is_cons()))
                .collect();
            let is_state = field.vars().iter().any(|var| run.state.contains(var));
            let constants = constants.filter(|it| is_state && it.len() <= tuning::MOST_VALUES);
            if values.iter().all(|value| value.as_int().is_some()) {
                let natural = values.iter().all(|value| value.as_int() >= Some(0));
                types.push(said(if natural { sym!("NATP") } else { sym!("INTEGERP") }));
                cases.extend([Term::equal(field.clone(), Term::int(0)), said(sym!("EVENP"))]);
                numbers.push(field.clone());
            } else if constants.is_none() && values.iter().any(|value| value.is_cons()) {
                units.extend(recognizers.iter().map(|&name| said(name)));
                cases.push(said(sym!("CONSP")));
                numbers.push(said(sym!("LEN")));
            }
            if values.contains(&Val::NIL) {
                cases.push(field.clone());
            }
            match constants {
                Some(flags) if flags.iter().all(|it| it.is_nil() || *it == Value::T) => {}
                Some(constants) => {
                    cases.extend(
                        constants
                            .iter()
                            .map(|it| Term::equal(field.clone(), Term::Const(it.clone()))),
                    );
                    let is_symbolic = constants.iter().all(|it| it.as_symbol().is_some());
                    let among = Term::app(
                        sym!("MEMBER-EQUAL"),
                        [field, Term::Const(Value::list(constants))],
                    );
                    // Short runs leave any counter with few values.
                    types.extend(is_symbolic.then_some(among));
                }
                None => {}
            }
        }
        numbers.truncate(tuning::MOST_NUMBERS);
        units.extend(equations(tests, &numbers, states));
        for a in &numbers {
            cases.extend(
                numbers
                    .iter()
                    .filter(|b| *b != a)
                    .map(|b| Term::app(sym!("<"), [a.clone(), b.clone()])),
            );
        }
        for bound in bounds(&tests.world, run) {
            cases.extend(
                numbers
                    .iter()
                    .flat_map(|a| [[a.clone(), bound.clone()], [bound.clone(), a.clone()]])
                    .map(|args| Term::app(sym!("<"), args)),
            );
        }
        units.retain(|fact| tests.values(fact, states).iter().all(|value| value.is_true()));
        units.extend(clauses(tests, &distinct(cases), states));
        StateFacts { types, others: distinct(units) }
    }
}

/// The steps and the property, with the user's plain functions opened.
fn opened(world: &World, run: &Loop) -> Vec<Term> {
    fn open(world: &World, term: &Term, depth: usize, found: &mut Vec<Term>) {
        found.push(term.clone());
        for call in term.subterms().filter(|_| depth > 0) {
            let function = call.head().and_then(|head| world.theory.function(head));
            let plain = function.filter(|it| {
                it.origin != Origin::BuiltIn
                    && !it.is_recursive()
                    && found.len() < tuning::MOST_OPENED
            });
            if let Some(body) = plain.and_then(|it| opened_call(it, call)) {
                open(world, &body, depth - 1, found);
            }
        }
    }
    let steps = run
        .steps
        .iter()
        .flat_map(|(conditions, next)| conditions.iter().chain(next.iter().map(|it| &it.1)));
    let mut found = Vec::new();
    steps
        .chain(&run.property)
        .chain([&run.claim])
        .for_each(|term| open(world, term, tuning::DEEPEST, &mut found));
    found
}

/// The variables, and the parts of the state that the definitions read.
fn fields(world: &World, run: &Loop) -> Vec<Term> {
    fn is_field(run: &Loop, term: &Term) -> bool {
        match (destructed(term), term.call(sym!("NTH")).or(term.call(sym!("ASSOC-EQUAL")))) {
            (Some(whole), _) | (_, Some([Term::Const(_), whole])) => is_field(run, whole),
            _ => term.as_var().is_some_and(|var| run.state.contains(&var)),
        }
    }
    fn collect(run: &Loop, term: &Term, found: &mut Vec<Term>) {
        if is_field(run, term) {
            found.push(term.clone())
        } else {
            term.args().iter().for_each(|arg| collect(run, arg, found))
        }
    }
    let mut found = Vec::new();
    opened(world, run).iter().for_each(|term| collect(run, term, &mut found));
    let variables = run.start.iter().map(|it| Term::Var(it.0));
    distinct(found.into_iter().chain(variables)).into_iter().take(tuning::MOST_FIELDS).collect()
}

/// The integers that something is compared with.
fn bounds(world: &World, run: &Loop) -> Vec<Term> {
    let terms = opened(world, run);
    let compared = terms
        .iter()
        .flat_map(Term::subterms)
        .filter_map(|term| sides(term).or(term.call(sym!("<"))));
    distinct(
        compared
            .flatten()
            .filter(|side| side.as_const().and_then(Value::as_int).is_some())
            .cloned(),
    )
}

/// Equations `a = k + i b + j c` with small factors.
fn equations(tests: &mut Testbed, numbers: &[Term], states: &Cases) -> Vec<Term> {
    let columns: Vec<Vec<i64>> = numbers
        .iter()
        .map(|term| tests.values(term, states).iter().map(|it| it.as_int().unwrap_or(0)).collect())
        .collect();
    let factors = combinations(&vec![tuning::FACTORS.to_vec(); numbers.len()], usize::MAX);
    let mut found = Vec::new();
    for factors in factors {
        let used: Vec<(i64, usize)> = factors.into_iter().zip(0..).filter(|it| it.0 != 0).collect();
        let Some(((1, left), rest)) = used.split_first().filter(|it| (1..=2).contains(&it.1.len()))
        else {
            continue;
        };
        let rest_at =
            |row: usize| rest.iter().map(|&(factor, at)| factor * columns[at][row]).sum::<i64>();
        let mut offsets = (0..states.rows.len()).map(|row| columns[*left][row] - rest_at(row));
        let Some(offset) = offsets.next().filter(|&first| offsets.all(|other| other == first))
        else {
            continue;
        };
        let parts = rest.iter().map(|&(factor, at)| times(factor, numbers[at].clone()));
        let sum = sum((offset != 0).then(|| Term::int(offset)).into_iter().chain(parts).collect());
        found.extend(sum.map(|sum| Term::equal(numbers[*left].clone(), sum)));
    }
    found.sort_by_key(Term::size);
    found
}

/// The tests or their negations that always hold, and then the implications between the others.
fn clauses(tests: &mut Testbed, cases: &[Term], states: &Cases) -> Vec<Term> {
    let literals = cases.iter().flat_map(|test| {
        let truths: Vec<bool> = tests.values(test, states).into_iter().map(Val::is_true).collect();
        [(test.negated(), truths.iter().map(|truth| !truth).collect()), (test.clone(), truths)]
    });
    let (always, varying): (Vec<(Term, Vec<bool>)>, Vec<_>) =
        literals.filter(|it| it.1.contains(&true)).partition(|it| !it.1.contains(&false));
    let mut found: Vec<Term> = always.into_iter().map(|it| it.0).collect();
    let mut implications = Vec::new();
    for (hyp, given) in varying.iter().filter(|(hyp, _)| atom(hyp) == hyp) {
        let follows = varying.iter().filter(|(other, holds)| {
            other != hyp && given.iter().zip(holds).all(|(given, holds)| !given || *holds)
        });
        implications.extend(
            follows.map(|(other, _)| Term::app(sym!("IMPLIES"), [hyp.clone(), other.clone()])),
        );
    }
    tests.charge((varying.len() * varying.len()) as u64);
    implications.sort_by_key(Term::size);
    found.extend(implications);
    found
}
