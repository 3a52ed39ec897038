//! Making the models of constrained functions meet the axioms that were added about them.

use std::sync::Arc;

use super::{STACK_BYTES, TestResult, Tester};
use crate::syntax::{Symbol, Term, sym};
use crate::theory::{Function, Model, Statement, Theory};
use crate::tuning::cases::model::{AXIOM_CASES, AXIOM_SEED};

/// A function with no constraints of its own gets another model where that helps. Any function that
/// is left under a broken axiom loses its model, since that would refute true lemmas.
pub fn meeting_axioms(theory: Theory, axioms: &[Term]) -> Theory {
    let is_at_stake = |axiom: &Statement| !modelled(&theory, axiom).is_empty();
    let axioms: Vec<Statement> =
        axioms.iter().map(Statement::from_formula).filter(is_at_stake).collect();
    if axioms.is_empty() {
        return theory;
    }
    // The evaluator needs a large stack, whoever reads a theory.
    let fitted = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn_scoped(scope, || fit(theory.clone(), &axioms)).ok()?.join().ok()
    });
    fitted.unwrap_or_else(|| without_models(theory, &Vec::from_iter(&axioms)))
}

fn fit(mut theory: Theory, axioms: &[Statement]) -> Theory {
    let mut left = broken(&theory, axioms);
    let mut stubs: Vec<Function> = theory.functions().to_vec();
    stubs.retain(|function| function.model == Some(Model::Free));
    // An axiom may relate two stubs, so each gets a second chance.
    for stub in stubs.iter().chain(&stubs) {
        if !left.iter().any(|axiom| modelled(&theory, axiom).contains(&stub.name)) {
            continue;
        }
        for body in plain_bodies(&stub.formals) {
            let mut other = theory.clone();
            other.add_function(Function { model: Some(Model::Witness(body)), ..stub.clone() });
            let still = broken(&other, axioms);
            if still.len() < left.len() {
                (theory, left) = (other, still);
            }
            if left.is_empty() {
                return theory;
            }
        }
    }
    without_models(theory, &left)
}

fn broken<'a>(theory: &Theory, axioms: &'a [Statement]) -> Vec<&'a Statement> {
    let mut tester = Tester::new(Arc::new(theory.clone()), AXIOM_SEED);
    let fails =
        |axiom: &&Statement| matches!(tester.test(axiom, AXIOM_CASES), TestResult::Failed(_));
    axioms.iter().filter(fails).collect()
}

fn without_models(mut theory: Theory, axioms: &[&Statement]) -> Theory {
    for name in Vec::from_iter(axioms.iter().flat_map(|axiom| modelled(&theory, axiom))) {
        if let Some(function) = theory.function(name) {
            theory.add_function(Function { model: None, ..function.clone() });
        }
    }
    theory
}

/// The functions under the statement whose models are one choice of many.
fn modelled(theory: &Theory, statement: &Statement) -> Vec<Symbol> {
    let reached = theory.reach(statement.functions(), |_| true).into_iter().map(|(name, _)| name);
    let is_modelled =
        |function: &Function| matches!(function.model, Some(Model::Free | Model::Witness(_)));
    reached.filter(|&name| theory.function(name).is_some_and(is_modelled)).collect()
}

/// What axioms commonly allow. Those that tell most arguments apart come first.
fn plain_bodies(formals: &[Symbol]) -> Vec<Term> {
    let call = |name, args: &[&Term]| Term::app(name, args.iter().copied().cloned());
    let vars: Vec<Term> = formals.iter().copied().map(Term::Var).collect();
    let natural = |var: &Term| {
        let is_small = call(sym!("ZP"), &[var]);
        call(sym!("IF"), &[&is_small, &call(sym!("LEN"), &[var]), var])
    };
    let naturals: Vec<Term> = vars.iter().map(natural).collect();
    let joined = |name, parts: &[Term]| parts.iter().cloned().reduce(|a, b| call(name, &[&a, &b]));
    let sum = joined(sym!("BINARY-+"), &naturals).unwrap_or(Term::int(3));
    let mut bodies = vec![
        sum.clone(),
        call(sym!("BINARY-+"), &[&Term::int(1), &sum]),
        call(sym!("EVENP"), &[&sum]),
        call(sym!("CONS"), &[&sum, &Term::NIL]),
    ];
    if let [a, b] = &vars[..] {
        let binary =
            [sym!("BINARY-APPEND"), sym!("CONS"), sym!("LEXORDER"), sym!("<"), sym!("EQUAL")];
        bodies.extend(binary.map(|name| call(name, &[a, b])));
    }
    [bodies, vars, vec![Term::int(0), Term::int(1), Term::T, Term::NIL]].concat()
}
