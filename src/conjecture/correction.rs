//! The hypothesis that a false conjecture lacks.

use std::sync::Arc;

use tokio_util::sync::CancellationToken;

use super::hypotheses::recognizers;
use super::kinds::{kind, main_kind};
use super::testbed::Testbed;
use crate::eval::{Cases, Typing, Val};
use crate::logic::{UserHints, World, covers, tidy};
use crate::syntax::{Package, Symbol, Term, Value, distinct, sym};
use crate::theory::{Statement, Theory};
use crate::tuning::conjectures::correction as tuning;

/// Hypotheses that exclude the counter-example and make the statement pass its tests, best first.
/// Each comes with rows of values for the changed statement's variables, for ACL2's evaluator.
pub fn corrections(
    theory: &Arc<Theory>,
    package: &Package,
    statement: &Statement,
    counterexample: &[(Symbol, Value)],
) -> Vec<(Term, Vec<Vec<Value>>)> {
    let world = World::new(theory.clone(), package.clone(), UserHints::default());
    let tests = &mut Testbed::new(world, CancellationToken::new());
    tests.allow(tuning::WORK);
    let example: Vec<_> =
        counterexample.iter().map(|(var, value)| (*var, tests.machine().import(value))).collect();
    let failing = Cases::single(&example);
    let mut ranked = ranked_hypotheses(tests, statement);
    ranked.retain(|hyp| !covers(&failing.vars, hyp) || tests.values(hyp, &failing) == [Val::NIL]);
    let passing = ranked.into_iter().take(tuning::MOST_TESTED).filter_map(|hyp| {
        let hyps = [statement.hyps.clone(), hyp.conjuncts()].concat();
        let changed = Statement::new(hyps, statement.conclusion.clone());
        let passes = !tests.is_spent()
            && !tests.fails_like(&changed, &example, tuning::CASES)
            && tests.passes(&changed, tuning::CONFIRMING)
            && tests.retest(&changed, tuning::RETEST_WORK).is_none();
        passes.then(|| (hyp, tests.samples(&changed)))
    });
    passing.take(tuning::MOST_OFFERED).collect()
}

/// Hypotheses that exclude the failing cases. Those that keep most natural cases come first, since
/// the theorem is about these; then those that keep most others.
fn ranked_hypotheses(tests: &mut Testbed, statement: &Statement) -> Vec<Term> {
    let mut cases = tests.cases(statement, Typing::Natural, tuning::CASES);
    let natural = cases.clone();
    cases.rows.extend(tests.cases(statement, Typing::Any, tuning::CASES).rows);
    let verdicts = tests.values(&statement.conclusion, &cases);
    let simple = distinct(
        guards(&tests.world, statement)
            .into_iter()
            .chain(types(&tests.world, statement))
            .chain(relations(tests, &natural)),
    );
    let simple: Vec<(Term, Vec<bool>)> = simple
        .into_iter()
        .map(|hyp| {
            let holds = tests.values(&hyp, &cases).into_iter().map(Val::is_true).collect();
            (hyp, holds)
        })
        .collect();
    let kept = |holds: &[bool]| {
        let excludes_failures =
            holds.iter().zip(&verdicts).all(|(&holds, &verdict)| !holds || verdict != Val::NIL);
        // One that leaves only a corner, such as the empty list, changes the theorem too much.
        let count = |holds: &[bool]| holds.iter().filter(|&&holds| holds).count();
        let kept = (count(&holds[..natural.rows.len()]), count(holds));
        (excludes_failures && kept.0 > 0 && tuning::LEAST_SHARE * kept.0 >= natural.rows.len())
            .then_some(kept)
    };
    let mut ranked: Vec<((usize, usize), Term)> =
        simple.iter().filter_map(|(hyp, holds)| Some((kept(holds)?, hyp.clone()))).collect();
    if ranked.is_empty() {
        for (index, (second, b)) in simple.iter().enumerate().take(tuning::MOST_PAIRED) {
            for (first, a) in &simple[..index] {
                let both: Vec<bool> = a.iter().zip(b).map(|(a, b)| *a && *b).collect();
                ranked.extend(
                    kept(&both).map(|kept| (kept, Term::conjoin(&[first.clone(), second.clone()]))),
                );
            }
        }
    }
    ranked.sort_by_key(|(kept, hyp)| (std::cmp::Reverse(*kept), hyp.size()));
    ranked.into_iter().map(|(_, hyp)| hyp).collect()
}

/// What the guards of its functions ask of the statement's variables.
fn guards(world: &World, statement: &Statement) -> Vec<Term> {
    let opened = statement.map(|term| world.open_wrappers(term));
    let mut found = Vec::new();
    for call in statement.terms().chain(opened.terms()).flat_map(Term::subterms) {
        let Some(function) = call.head().and_then(|head| world.theory.function(head)) else {
            continue;
        };
        let actuals = function.bindings(call);
        let parts =
            function.guard.flattened(200).map(|guard| guard.substitute(&actuals).conjuncts());
        found.extend(tidy(&Statement::new(parts.unwrap_or_default(), Term::T)).hyps);
    }
    found.retain(|hyp| hyp.size() <= 6 && !hyp.vars().is_empty() && covers(&statement.vars(), hyp));
    found
}

fn types(world: &World, statement: &Statement) -> Vec<Term> {
    let more = [sym!("NAT-LISTP"), sym!("ALISTP"), sym!("NO-DUPLICATESP-EQUAL")];
    let own = world.theory.functions().iter().rev().filter(|function| {
        function.origin == crate::theory::Origin::User && function.formals.len() == 1
    });
    let mut names = recognizers(world, [statement]);
    names.extend(more);
    let predicates: Vec<_> = own
        .filter(|function| function.body.as_ref().is_some_and(ends_in_truth))
        .take(6)
        .map(|function| function.name)
        .collect();
    let vars = statement.vars();
    names
        .into_iter()
        .chain(predicates)
        .flat_map(|name| vars.iter().map(move |&var| Term::app(name, [Term::Var(var)])))
        .collect()
}

/// Whether some branch of a definition returns `t` or a comparison, as a recogniser's does.
fn ends_in_truth(body: &Term) -> bool {
    match body.call::<3>(sym!("IF")) {
        Some([_, then, otherwise]) => ends_in_truth(then) || ends_in_truth(otherwise),
        None => {
            *body == Term::T
                || body.head().is_some_and(|head| {
                    [sym!("EQUAL"), sym!("EQ"), sym!("NULL"), sym!("NOT")].contains(&head)
                })
        }
    }
}

fn relations(tests: &mut Testbed, cases: &Cases) -> Vec<Term> {
    let kinds: Vec<(Term, u8)> = cases
        .vars
        .iter()
        .map(|&var| {
            let values = tests.values(&Term::Var(var), cases);
            (Term::Var(var), main_kind(tests.machine(), &values))
        })
        .collect();
    let size = |term: &Term, kind: u8| {
        if kind == kind::LIST { Term::app(sym!("LEN"), [term.clone()]) } else { term.clone() }
    };
    let mut found = Vec::new();
    for (a, a_kind) in &kinds {
        found.extend(
            (*a_kind == kind::NUMBER).then(|| Term::equal(a.clone(), Term::int(0)).negated()),
        );
        for (b, b_kind) in kinds.iter().filter(|(b, _)| b != a) {
            let less = Term::app(sym!("<"), [size(a, *a_kind), size(b, *b_kind)]);
            if (a_kind | b_kind) & !(kind::NUMBER | kind::LIST) == 0 {
                found.extend([less.negated(), less]);
            }
            if *a_kind != kind::LIST && *b_kind == kind::LIST {
                let member = Term::app(sym!("MEMBER-EQUAL"), [a.clone(), b.clone()]);
                found.extend([member.negated(), member]);
            } else if a_kind == b_kind {
                found.push(Term::equal(a.clone(), b.clone()).negated());
                found.extend(
                    (*a_kind == kind::LIST)
                        .then(|| Term::equal(size(a, *a_kind), size(b, *b_kind))),
                );
            }
        }
    }
    found
}
