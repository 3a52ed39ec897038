//! Conditions whose addition to a function's guard makes its guard conjecture pass the tests.

use crate::acl2::clique::Member;
use crate::conjecture::corrections;
use crate::eval::{Cases, TestResult, Tester, Typing, Val};
use crate::logic::{covers, destructed};
use crate::obligation::interface::{Context, Counterexample};
use crate::obligation::second_opinion::acl2_agrees;
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::{Statement, Theory};
use crate::tuning::engines::CONFIRMING;
use crate::tuning::obligations::{
    CASES_PER_CALL, GUARD_CHOICES, LARGEST_STEP, MOST_GUARD_CONDITIONS, SEED, STRONGER_GUARD_WORK,
};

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

/// The clause's hypotheses that the function does not test. They come of a callee's guard that
/// allows one thing or another, so their negations are as good as the conclusion.
fn alternatives(member: &Member, chosen: &[Term], clause: &Statement) -> Vec<Term> {
    let own = [&member.body, &member.guard].map(|it| it.flattened(LARGEST_STEP));
    let [Some(body), Some(guard)] = &own else { return Vec::new() };
    let is_own = |hyp: &&Term| {
        let mut written = [body, guard].into_iter().chain(chosen);
        written.any(|it| it.contains(hyp) || it.contains(&hyp.negated()))
    };
    let denied = clause.hyps.iter().filter(|hyp| hyp.head() == Some(sym!("NOT")));
    denied.filter(|hyp| !is_own(hyp)).map(Term::negated).collect()
}

type Failing = (Statement, Counterexample);

struct Strengthening<'a> {
    context: &'a Context<'a>,
    member: &'a Member,
    clauses: &'a [Statement],
    tester: Tester,
}

pub fn conditions(
    context: &Context,
    member: &Member,
    clauses: &[Statement],
    failing: Failing,
) -> Option<Vec<Term>> {
    let tester = Tester::new(context.theory.clone(), SEED);
    Strengthening { context, member, clauses, tester }.extend(&[], &failing, MOST_GUARD_CONDITIONS)
}

impl Strengthening<'_> {
    /// Each further condition settles the clause that those before it left false.
    fn extend(&mut self, chosen: &[Term], failing: &Failing, left: usize) -> Option<Vec<Term>> {
        let left = left.checked_sub(1)?;
        let Strengthening { context, member, clauses, .. } = *self;
        let (clause, found) = failing;
        let others = alternatives(member, chosen, clause);
        let own = clause.hyps.iter().filter(|hyp| !others.contains(&hyp.negated()));
        let either = Statement::new(own.cloned().collect(), clause.formula());
        let mut all = candidates(context, clause, found);
        // Only a type is natural enough to go first.
        all.splice(0..0, others.iter().filter(|it| is_list_type(it)).cloned());
        let mut choices = GUARD_CHOICES;
        for condition in distinct(all) {
            let clause = if others.contains(&condition) { &either } else { clause };
            if !self.settles(chosen, &condition, clause, found) {
                continue;
            }
            choices = choices.checked_sub(1)?;
            let chosen = [chosen, &condition.conjuncts()].concat();
            let changed = strengthened(context.theory, member, clauses, &chosen);
            let tester = &mut self.tester;
            let fails =
                |it: &Statement| Some((it.clone(), tester.hardest_test(it, STRONGER_GUARD_WORK)?));
            let Some(next) = changed.iter().find_map(fails) else {
                return changed.iter().all(|it| acl2_agrees(context, tester, it)).then_some(chosen);
            };
            if let Some(whole) = self.extend(&chosen, &next, left) {
                return Some(whole);
            }
        }
        None
    }

    fn settles(
        &mut self,
        chosen: &[Term],
        condition: &Term,
        clause: &Statement,
        found: &Counterexample,
    ) -> bool {
        let Strengthening { context, member, tester, .. } = self;
        let (vars, row) =
            found.iter().map(|(var, value)| (*var, tester.machine.import(value))).unzip();
        let (case, mut all) = (Cases { vars, rows: vec![row] }, chosen.to_vec());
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
                duties.all(|duty| !matches!(tester.test(&duty, CONFIRMING), TestResult::Failed(_)))
            })
            && !self.pins_a_formal(chosen, condition)
    }

    /// Whether the condition and the earlier ones together leave some formal just one value.
    fn pins_a_formal(&mut self, chosen: &[Term], condition: &Term) -> bool {
        let before = [&self.member.guard.conjuncts(), chosen].concat();
        let after = [before.clone(), condition.conjuncts()].concat();
        distinct(chosen.iter().flat_map(Term::vars)).into_iter().any(|formal| {
            let mut values = |hyps: &[Term]| {
                let statement = Statement::new(hyps.to_vec(), Term::T);
                let cases = self.tester.cases(&statement, Typing::Any, CASES_PER_CALL.1);
                distinct(cases.rows_for(&[formal])).len()
            };
            values(&after) == 1 && values(&before) > 1
        })
    }
}

fn is_list_type(condition: &Term) -> bool {
    condition.head().is_some_and(|head| list_types().contains(&head))
}
