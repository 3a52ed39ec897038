//! The hypothesis that a false conjecture lacks.

use super::Lab;
use super::hypotheses::recognizers;
use super::lab::CONFIRMING;
use super::shape::{covers, tidy};
use super::vocabulary::{kind, main_kind};
use crate::eval::{Cases, Typing, Val};
use crate::syntax::{Term, distinct, sym};
use crate::theory::Statement;

const CASES: usize = 200;
const MOST_TESTED: usize = 14;

/// Hypotheses, each of which makes the statement pass its tests; those that keep most cases first.
pub fn hypotheses(lab: &mut Lab, statement: &Statement) -> Vec<Term> {
    let mut cases = lab.tester.cases(statement, Typing::Natural, CASES);
    let natural = cases.clone();
    cases.rows.extend(lab.tester.cases(statement, Typing::Any, CASES).rows);
    let verdicts = lab.values(&statement.conclusion, &cases);
    let simple = distinct(
        guards(lab, statement)
            .into_iter()
            .chain(types(lab, statement))
            .chain(relations(lab, &natural)),
    );
    let simple: Vec<(Term, Vec<bool>)> = simple
        .into_iter()
        .map(|hyp| {
            let holds = lab.values(&hyp, &cases).into_iter().map(Val::is_true).collect();
            (hyp, holds)
        })
        .collect();
    let kept = |holds: &[bool]| {
        let excludes_failures =
            holds.iter().zip(&verdicts).all(|(&holds, &verdict)| !holds || verdict != Val::NIL);
        // One that leaves only a corner, such as the empty list, changes the theorem too much.
        Some(holds.iter().filter(|&&holds| holds).count())
            .filter(|&kept| excludes_failures && 8 * kept >= holds.len())
    };
    let mut ranked: Vec<(usize, Term)> =
        simple.iter().filter_map(|(hyp, holds)| Some((kept(holds)?, hyp.clone()))).collect();
    if ranked.is_empty() {
        for (index, (second, b)) in simple.iter().enumerate().take(60) {
            for (first, a) in &simple[..index] {
                let both: Vec<bool> = a.iter().zip(b).map(|(a, b)| *a && *b).collect();
                ranked.extend(
                    kept(&both).map(|kept| (kept, Term::conjoin(&[first.clone(), second.clone()]))),
                );
            }
        }
    }
    ranked.sort_by_key(|(kept, hyp)| (std::cmp::Reverse(*kept), hyp.size()));
    let passing = ranked.into_iter().take(MOST_TESTED).map(|(_, hyp)| hyp).filter(|hyp| {
        let changed = Statement::new(
            [statement.hyps.clone(), hyp.conjuncts()].concat(),
            statement.conclusion.clone(),
        );
        !lab.out_of_time() && lab.passes(&changed, 3 * CONFIRMING)
    });
    passing.take(2).collect()
}

/// What the guards of its functions ask of the statement's variables.
fn guards(lab: &Lab, statement: &Statement) -> Vec<Term> {
    let opened = statement.map(|term| lab.open_wrappers(term));
    let mut found = Vec::new();
    for call in statement.terms().chain(opened.terms()).flat_map(Term::subterms) {
        let Some(function) = call.head().and_then(|head| lab.theory.function(head)) else {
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

fn types(lab: &Lab, statement: &Statement) -> Vec<Term> {
    let more = [sym!("NAT-LISTP"), sym!("ALISTP"), sym!("NO-DUPLICATESP-EQUAL")];
    let own = lab.theory.functions().iter().rev().filter(|function| {
        function.origin == crate::theory::Origin::User && function.formals.len() == 1
    });
    let mut names = recognizers(lab, [statement]);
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

fn relations(lab: &mut Lab, cases: &Cases) -> Vec<Term> {
    let kinds: Vec<(Term, u8)> = cases
        .vars
        .iter()
        .map(|&var| {
            let values = lab.values(&Term::Var(var), cases);
            (Term::Var(var), main_kind(lab, &values))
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
