//! The small facts that an author proves after each definition: its type, its length, and what it
//! does to two lists joined. No checkpoint may show them, since they only relieve other rules'
//! hypotheses, so they are proved for their own sake, from the bottom of the call graph upwards.

use super::nests::facts_about;
use crate::conjecture::{Effort, Tests, kind};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{
    Candidate, Impasse, Lemma, Move, World, atom, implies, measured, placeholder, sides,
};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::{Function, Origin, Statement};
use crate::tuning::engines::SCREENING;
use crate::tuning::engines::groundwork as tuning;

pub const METHOD: Method = Method::conjecturing("groundwork", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    Vec::from_iter(
        (impasse.is_theorem && impasse.is_first).then(|| Turn::whole(Effort::Quick, tuning::JOB)),
    )
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let mut found = Vec::new();
    for subject in subjects(world, tests, &request.impasse.goal) {
        let facts = facts_about(world, tests, request.impasse, &subject);
        if tests.is_spent() {
            break;
        }

        let is_known =
            |lemma: &Lemma| world.facts.iter().any(|(_, fact)| implies(fact, &lemma.statement));
        let rules = facts.into_iter().filter_map(|fact| match fact.change {
            Move::Rule(lemma) if is_everyday(&lemma) => Some((lemma, fact.cost)),
            _ => None,
        });
        let best = rules
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|(lemma, cost)| *cost < tuning::DEAREST && !is_known(lemma));
        let cost = tuning::PROOF.at(found.len());
        found.extend(best.map(|(lemma, _)| Candidate::new(Move::Groundwork(lemma), cost)));
    }
    found.into()
}

/// Whether an author would state it unasked. What is true of junk is mostly a denial, rests on one, or
/// is an equation that cannot be turned into a rule.
fn is_everyday(Lemma { statement, reducing, tests, .. }: &Lemma) -> bool {
    let right = sides(&statement.conclusion).map(|[_, right]| right);
    let is_denial =
        |literal: &Term| atom(literal) != literal && atom(literal).head() != Some(sym!("<"));
    *reducing
        && *tests > 0
        && right != Some(&Term::T)
        && !statement.terms().chain(right).any(is_denial)
}

/// The terms to find a rule for, those about the earliest functions first.
fn subjects(world: &World, tests: &mut Tests, goal: &Statement) -> Vec<Term> {
    let variable = |index| Term::Var(placeholder(index));
    let is_open = |function: &&Function| {
        function.is_recursive()
            && function.enabled
            && function.formals.len() <= tuning::MOST_FORMALS
    };
    let under = world.under(&goal.functions(), 1).into_iter();
    let mut functions: Vec<&Function> = under
        .filter_map(|name| world.theory.function(name))
        .filter(is_open)
        .take(tuning::MOST_FUNCTIONS)
        .collect();
    functions.sort_by_key(|function| world.precedence(function.name));
    let calls = functions.iter().map(|function| {
        let call = Term::app(function.name, (0..function.formals.len()).map(variable));
        let cases = tests.natural_cases(&Statement::new(Vec::new(), call.clone()));
        (*function, tests.kind_of(&call, &cases), call)
    });
    let calls: Vec<(&Function, u8, Term)> = calls.collect();
    let observers = calls.iter().filter(|(function, kind, _)| {
        function.formals.len() == 1 && kind & (kind::NUMBER | kind::TRUTH) != 0
    });
    let observers: Vec<Symbol> = observers.map(|it| it.0.name).collect();
    let joiner = calls.iter().map(|it| &it.2).find(|call| {
        let appended = Term::app(sym!("BINARY-APPEND"), [variable(0), variable(1)]);
        call.args().len() == 2
            && tests.passes(
                &Statement::new(Vec::new(), Term::equal((*call).clone(), appended)),
                SCREENING,
            )
    });
    let unit = joiner.map(|call| call.replace(&variable(1), &Term::NIL));
    let mut subjects: Vec<Term> = unit.into_iter().collect();
    for (function, result, call) in &calls {
        if *result == kind::LIST && !world.is_boolean(call) {
            subjects.extend(observers.iter().map(|&observer| Term::app(observer, [call.clone()])));
        }
        if function.origin != Origin::BuiltIn && function.formals.len() > 1 {
            subjects.push(call.clone());
        }
        let kinds = tests.argument_kinds(function.name, function.formals.len());
        let list = measured(function)
            .into_iter()
            .chain(0..kinds.len())
            .find(|&place| kinds[place] & kind::DATA == kind::LIST);
        if let Some((joiner, place)) = joiner.and_then(Term::head).zip(list) {
            let joined = Term::app(joiner, [variable(place), variable(kinds.len())]);
            subjects.push(call.replace(&variable(place), &joined));
        }
    }
    distinct(subjects)
}
