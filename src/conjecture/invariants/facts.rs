//! The small facts that hold in all the states that a loop was seen in.

use super::runs::Loop;
use crate::conjecture::{Tests, recognizers};
use crate::eval::{Cases, Val};
use crate::logic::{
    World, atom, combinations, covers, destructed, flat_body, opened_call, sides, sum, times,
};
use crate::syntax::{Term, Value, distinct, sym};
use crate::theory::{Function, Origin, Statement};
use crate::tuning::engines::invariants as tuning;

pub struct StateFacts {
    /// The values that each field takes. Tests seldom show that these are needed, so all are kept.
    pub types: Vec<Term>,
    /// Simplest first.
    pub others: Vec<Term>,
    /// The goal's own terms and the user's predicates, of those that hold.
    pub stated: Vec<Term>,
    /// That a field has one of its few values, or is set. These do not always hold.
    pub tests: Vec<Term>,
}

impl StateFacts {
    pub fn of(
        world: &World,
        tests: &mut Tests,
        run: &Loop,
        goal: &Statement,
        states: &Cases,
    ) -> StateFacts {
        let (mut types, mut units, mut cases, mut numbers) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let recognizers = recognizers(world, [goal]);
        let said =
            goal.hyps.iter().chain(&run.property).filter(|it| covers(&states.vars, it)).cloned();
        let mut stated = distinct(predicates(world, run).into_iter().chain(said));
        stated.retain(|fact| tests.values(fact, states).iter().all(|value| value.is_true()));
        let mut settings = Vec::new();
        for field in fields(world, run) {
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
            // The next input may be any, whatever the state.
            if values.contains(&Val::NIL)
                && field.as_var().is_none_or(|it| !run.inputs.contains(&it))
            {
                cases.push(field.clone());
                settings.push(field.clone());
            }
            match constants {
                Some(flags) if flags.iter().all(|it| it.is_nil() || *it == Value::T) => {}
                Some(constants) => {
                    let each = constants
                        .iter()
                        .map(|it| Term::equal(field.clone(), Term::Const(it.clone())));
                    cases.extend(each.clone());
                    settings.extend(each.filter(|it| it.args()[1] != Term::NIL));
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
        for bound in bounds(world, run) {
            cases.extend(
                numbers
                    .iter()
                    .flat_map(|a| [[a.clone(), bound.clone()], [bound.clone(), a.clone()]])
                    .map(|args| Term::app(sym!("<"), args)),
            );
        }
        units.retain(|fact| tests.values(fact, states).iter().all(|value| value.is_true()));
        units.extend(clauses(tests, &distinct(cases), states));
        StateFacts { types, others: distinct(units), stated, tests: settings }
    }
}

/// The user's newest predicates, said of the state; those with a theorem first.
fn predicates(world: &World, run: &Loop) -> Vec<Term> {
    let own = world.theory.functions().iter().rev().filter(|it| it.origin == Origin::User);
    let variables = run.vars().into_iter().filter(|it| !run.inputs.contains(it));
    let variables = Vec::from_iter(variables.map(Term::Var));
    let calls = own.filter(|it| it.formals.len() <= 2).flat_map(|function| {
        let choices = vec![variables.clone(); function.formals.len()];
        combinations(&choices, usize::MAX).into_iter().map(|args| Term::app(function.name, args))
    });
    let is_of_state = |call: &Term| {
        call.vars().len() == call.args().len()
            && run.state.iter().any(|it| call.vars().contains(it))
    };
    let is_kept = |call: &Term| {
        world.facts.iter().any(|(_, fact)| {
            fact.conclusion.head() == call.head()
                && fact.hyps.iter().any(|it| it.head() == call.head())
        })
    };
    let calls = calls.filter(is_of_state).filter(|it| is_kept(it) || world.is_boolean(it));
    let mut calls = Vec::from_iter(calls.take(tuning::MOST_PREDICATES));
    calls.sort_by_key(|it| !is_kept(it));
    calls
}

/// Whether all that it does is to read a field of its argument.
fn is_reader(world: &World, function: &Function) -> bool {
    let readers = [sym!("NTH"), sym!("CAR"), sym!("CDR")];
    let only_reads = |body: Term| {
        body.head().is_some() && body.functions().iter().all(|it| readers.contains(it))
    };
    let is_accessor = world.sorts.is_interface(function.name)
        && function.formals.len() == 1
        && !world.sorts.is_constructor(function.name);
    function.origin != Origin::BuiltIn
        && (is_accessor || flat_body(function).is_some_and(only_reads))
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
                    && !is_reader(world, it)
                    && !world.sorts.is_interface(it.name)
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
    fn is_field(world: &World, run: &Loop, term: &Term) -> bool {
        let is_read = term.head().is_some_and(|head| {
            [sym!("NTH"), sym!("ASSOC-EQUAL")].contains(&head)
                || world.theory.function(head).is_some_and(|it| is_reader(world, it))
        });
        let varying = Vec::from_iter(term.args().iter().filter(|it| it.as_const().is_none()));
        match varying[..] {
            [whole] if is_read || destructed(term).is_some() => is_field(world, run, whole),
            _ => term.as_var().is_some_and(|var| run.state.contains(&var)),
        }
    }
    fn collect(world: &World, run: &Loop, term: &Term, found: &mut Vec<Term>) {
        if is_field(world, run, term) {
            found.push(term.clone())
        } else {
            term.args().iter().for_each(|arg| collect(world, run, arg, found))
        }
    }
    let mut found = Vec::new();
    opened(world, run).iter().for_each(|term| collect(world, run, term, &mut found));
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
fn equations(tests: &mut Tests, numbers: &[Term], states: &Cases) -> Vec<Term> {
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
fn clauses(tests: &mut Tests, cases: &[Term], states: &Cases) -> Vec<Term> {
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
