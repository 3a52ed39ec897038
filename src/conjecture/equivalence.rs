//! The user's equivalence relations: congruences, and rules that rewrite up to one.

use super::bank::Bank;
use super::lab::CONFIRMING;
use super::rule::{Draft, candidates};
use super::shape::{atom, instance_of, placeholder};
use super::vocabulary::kind;
use super::{Candidate, Engine, Focus, Lab};
use crate::eval::Outcome;
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::{Origin, Statement, Theory};

const MOST_CONGRUENCES: usize = 6;

/// The relations that `defequiv` or the like has made known, apart from `equal` and `iff`.
pub fn relations(theory: &Theory) -> Vec<Symbol> {
    let declared = theory.theorems().iter().filter(|theorem| {
        theorem.in_world
            && theorem.origin != Origin::BuiltIn
            && theorem.classes.contains(&sym!(:"EQUIVALENCE"))
    });
    let reflexive = |call: &&Term| matches!(call.args(), [a, b] if a == b && a.as_var().is_some());
    declared.filter_map(|theorem| theorem.formula.subterms().find(reflexive)?.head()).collect()
}

/// Whether the statement has the form that ACL2 asks of a congruence rule.
pub fn is_congruence(lab: &Lab, statement: &Statement) -> bool {
    let is_relation =
        |term: &Term| term.head().is_some_and(|head| lab.equivalences.contains(&head));
    let ([hyp], [left, right]) = (&statement.hyps[..], statement.conclusion.args()) else {
        return false;
    };
    let [old, new] = hyp.args() else { return false };
    let is_plain = [sym!("EQUAL"), sym!("IFF")].map(Some).contains(&statement.conclusion.head());
    is_relation(hyp)
        && (is_plain || is_relation(&statement.conclusion))
        && left.vars().len() == left.args().len()
        && left.args().iter().chain([new]).all(|arg| arg.as_var().is_some())
        && left.args().contains(old)
        && !left.args().contains(new)
        && left.replace(old, new) == *right
}

/// Congruences for the places where ACL2 knows an equivalent term, and may not put it in.
pub fn propose(lab: &mut Lab, assumed: &[Statement], focus: &Focus) -> Vec<Candidate> {
    let mut found = Vec::new();
    for (function, place, relation) in places(lab, assumed, &focus.statement) {
        let arity = lab.theory.function(function).map_or(0, |function| function.formals.len());
        let variable = |index| Term::Var(placeholder(index));
        let call = Term::app(function, (0..arity).map(variable));
        let changed = call.replace(&variable(place), &variable(arity));
        let hyp = Term::app(relation, [variable(place), variable(arity)]);
        let strongest = [sym!("EQUAL"), relation, sym!("IFF")]
            .into_iter()
            .map(|outer| {
                Statement::new(vec![hyp.clone()], Term::app(outer, [call.clone(), changed.clone()]))
            })
            .find(|congruence| !matches!(lab.test(congruence, CONFIRMING), Outcome::Failed(_)));
        if let Some(congruence) = strongest {
            let draft = Draft::new(congruence, Engine::Explore, "conjectured a congruence", 0.0);
            found.extend(candidates(lab, draft, focus));
        }
    }
    found
}

/// Each function and argument position with a term that a hypothesis or a rule relates to another.
fn places(
    lab: &Lab,
    assumed: &[Statement],
    checkpoint: &Statement,
) -> Vec<(Symbol, usize, Symbol)> {
    let rules = || assumed.iter().chain(lab.facts.iter().map(|(_, fact)| fact));
    let mut found = Vec::new();
    for &relation in &lab.equivalences {
        let given = checkpoint.hyps.iter().filter_map(|hyp| hyp.call::<2>(relation));
        let given: Vec<&Term> = given.flatten().collect();
        let rewritten = rules().filter_map(|rule| Some(&rule.conclusion.call::<2>(relation)?[0]));
        let rewritten: Vec<&Term> = rewritten.filter(|left| left.head().is_some()).collect();
        let is_known = |function: Symbol, place: usize| {
            rules().filter(|rule| is_congruence(lab, rule)).any(|rule| {
                let left = &rule.conclusion.args()[0];
                rule.hyps[0].head() == Some(relation)
                    && left.head() == Some(function)
                    && left.args().get(place) == rule.hyps[0].args().first()
            })
        };
        for call in checkpoint.terms().flat_map(|literal| atom(literal).subterms()) {
            let is_function =
                |&head: &Symbol| head != relation && (lab.is_opaque(head) || head == sym!("CONS"));
            let Some(function) = call.head().filter(is_function) else { continue };
            for (place, arg) in call.args().iter().enumerate() {
                let has_equivalent = given.contains(&arg)
                    || rewritten.iter().any(|left| instance_of(left, arg).is_some());
                if has_equivalent && !is_known(function, place) {
                    found.push((function, place, relation));
                }
            }
        }
    }
    distinct(found).into_iter().take(MOST_CONGRUENCES).collect()
}

/// Claims that the bank's target is equivalent to one of its small terms, the simplest first.
pub fn equivalents(lab: &mut Lab, bank: &Bank) -> Vec<Term> {
    let mut found = Vec::new();
    for relation in lab.equivalences.clone() {
        let Some(id) = lab.tester.machine.function(relation) else { continue };
        let small = bank.entries.iter().filter(|entry| {
            entry.cost <= 3 && entry.kind == bank.target.kind && entry.kind != kind::TRUTH
        });
        for entry in small.take(60) {
            let mut pairs = bank.target.values.iter().zip(entry.values.iter());
            if pairs.all(|(&own, &other)| lab.tester.machine.apply(id, &[own, other]).is_true()) {
                found.push(Term::app(relation, [bank.target.term.clone(), entry.term.clone()]));
            }
        }
    }
    found.sort_by_key(Term::size);
    found
}
