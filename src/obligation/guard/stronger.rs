//! Conditions whose addition to a function's guard makes its guard conjecture pass the tests.

use crate::acl2::clique::Member;
use crate::conjecture::corrections;
use crate::eval::{Cases, TestResult, Tester, Val};
use crate::logic::{covers, destructed};
use crate::obligation::interface::{Context, Counterexample};
use crate::obligation::second_opinion::acl2_agrees;
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::{Statement, Theory};
use crate::tuning::engines::CONFIRMING;
use crate::tuning::obligations::{MOST_GUARD_CONDITIONS, SEED, STRONGER_GUARD_WORK};

/// A longer condition restates the body, and tells a caller nothing.
const LARGEST_CONDITION: usize = 12;

/// What guards commonly say of a list, the weakest first.
pub fn list_types() -> [Symbol; 10] {
    [
        sym!("TRUE-LISTP"),
        sym!("ALISTP"),
        sym!("TRUE-LIST-LISTP"),
        sym!("ACL2-NUMBER-LISTP"),
        sym!("RATIONAL-LISTP"),
        sym!("INTEGER-LISTP"),
        sym!("NAT-LISTP"),
        sym!("SYMBOL-LISTP"),
        sym!("STRING-LISTP"),
        sym!("CHARACTER-LISTP"),
    ]
}

fn assuming(conditions: &[Term], statement: &Statement) -> Statement {
    Statement::new(distinct([&statement.hyps, conditions].concat()), statement.conclusion.clone())
}

/// What the last of the conditions adds to the conjecture: its own calls must meet their guards,
/// and each recursive call must meet it.
fn duties(theory: &Theory, member: &Member, conditions: &[Term]) -> Vec<Statement> {
    let Some((last, earlier)) = conditions.split_last() else { return Vec::new() };
    let guard = [&member.guard.conjuncts(), earlier].concat();
    let own = last.subterms().filter_map(|call| {
        let function = theory.function(call.head()?)?;
        Some(function.guard.substitute(&function.bindings(call))).filter(|it| *it != Term::T)
    });
    let kept = member.governed.calls.iter().map(|call| {
        let args: Bindings =
            member.formals.iter().copied().zip(call.term.args().iter().cloned()).collect();
        Statement::new(
            [&guard, std::slice::from_ref(last), &call.tests].concat(),
            last.substitute(&args),
        )
    });
    own.map(|needed| Statement::new(guard.clone(), needed)).chain(kept).collect()
}

/// The conjecture of the function with these conditions after its guard.
pub fn strengthened(
    theory: &Theory,
    member: &Member,
    clauses: &[Statement],
    conditions: &[Term],
) -> Vec<Statement> {
    let added =
        (1..=conditions.len()).flat_map(|count| duties(theory, member, &conditions[..count]));
    clauses.iter().map(|clause| assuming(conditions, clause)).chain(added).collect()
}

/// The most natural first: that a list is not empty, that the formal has a type, and only then just
/// what the call needs.
fn candidates(context: &Context, clause: &Statement, found: &Counterexample) -> Vec<Term> {
    let needed = &clause.conclusion;
    let lists = needed
        .subterms()
        .filter_map(destructed)
        .map(|list| Term::app(sym!("CONSP"), [list.clone()]));
    // That a value is `nil` is only half of what `car` needs.
    let is_direct = |arg: &Term| arg.head().is_none() && *arg != Term::NIL;
    let direct = needed.args().iter().all(is_direct).then(|| needed.clone());
    let typed = list_types().into_iter().flat_map(|name| {
        needed.vars().into_iter().map(move |var| Term::app(name, [Term::Var(var)]))
    });
    let typed: Vec<Term> = typed.collect();
    let usual = corrections(context.theory, context.package, clause, found).into_iter();
    let (types, relations): (Vec<_>, Vec<_>) = usual.map(|it| it.0).partition(|it| it.size() == 2);
    let plain = direct.into_iter().chain(lists).chain(typed).chain(types);
    distinct(plain.chain([needed.clone()]).chain(relations))
}

/// Each condition settles the clause that those before it left false.
pub fn conditions(
    context: &Context,
    member: &Member,
    clauses: &[Statement],
    mut failing: (Statement, Counterexample),
) -> Option<Vec<Term>> {
    let mut tester = Tester::new(context.theory.clone(), SEED);
    let mut chosen: Vec<Term> = Vec::new();
    for _ in 0..MOST_GUARD_CONDITIONS {
        let (clause, found) = &failing;
        let (vars, row) =
            found.iter().map(|(var, value)| (*var, tester.machine.import(value))).unzip();
        let case = Cases { vars, rows: vec![row] };
        let settles = |condition: &Term| {
            let mut all = chosen.clone();
            let is_fit = condition.size() <= LARGEST_CONDITION
                && covers(&member.formals, condition)
                && covers(&case.vars, condition)
                && !condition.functions().contains(&member.name)
                && tester.machine.vector(condition, &case) == [Val::NIL]
                // It must not just rule out the case that the clause is about.
                && matches!(tester.test(&assuming(&condition.conjuncts(), clause), CONFIRMING), TestResult::Passed { .. });
            is_fit
                && condition.conjuncts().into_iter().all(|part| {
                    all.push(part);
                    let mut duties = duties(context.theory, member, &all).into_iter();
                    duties.all(|duty| {
                        !matches!(tester.test(&duty, CONFIRMING), TestResult::Failed(_))
                    })
                })
        };
        let condition = candidates(context, clause, found).into_iter().find(settles)?;
        chosen.extend(condition.conjuncts());
        let changed = strengthened(context.theory, member, clauses, &chosen);
        match changed
            .iter()
            .find_map(|it| Some((it.clone(), tester.hardest_test(it, STRONGER_GUARD_WORK)?)))
        {
            Some(next) => failing = next,
            None => {
                return changed
                    .iter()
                    .all(|it| acl2_agrees(context, &mut tester, it))
                    .then_some(chosen);
            }
        }
    }
    None
}
