//! A recursion as steps from one function's formals to another's arguments, and cases that take them.

use std::sync::Arc;

use crate::acl2::clique::{Call, Member, Recursion};
use crate::eval::{Cases, Machine, Tester, Typing, Val};
use crate::logic::{covers, placeholder};
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::{Function, Origin, Statement, Theory};
use crate::tuning::obligations::{CASES_PER_CALL, LARGEST_STEP, RECURSION_CASES, SEED};

/// One recursive call. Nothing is known of a function before it is admitted, so a variable stands
/// for each recursive call inside the tests and arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// Places among the clique's members.
    pub caller: usize,
    pub callee: usize,
    pub tests: Vec<Term>,
    pub args: Vec<Term>,
}

pub struct Steps<'a> {
    pub members: &'a [Member],
    pub steps: Vec<Step>,
}

/// One case of a step. A step that no case reached has one whose values are all unknown.
pub struct Transition {
    pub step: usize,
    pub before: Vec<Val>,
    pub after: Vec<Val>,
}

impl Step {
    fn new(members: &[Member], caller: usize, call: &Call) -> Option<Step> {
        let place = |term: &Term| members.iter().position(|it| Some(it.name) == term.head());
        let mut nested = Vec::new();
        let mut plain = |term: &Term| {
            let flat = term.flattened(LARGEST_STEP).unwrap_or_else(|| term.clone());
            abstracted(&flat, &|part| place(part).is_some(), &mut nested)
        };
        Some(Step {
            caller,
            callee: place(&call.term)?,
            tests: call.tests.iter().flat_map(|test| plain(test).conjuncts()).collect(),
            args: call.term.args().iter().map(plain).collect(),
        })
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.tests.iter().chain(&self.args)
    }
}

fn abstracted(term: &Term, is_recursive: &dyn Fn(&Term) -> bool, seen: &mut Vec<Term>) -> Term {
    if !is_recursive(term) {
        return term.map_args(|arg| abstracted(arg, is_recursive, seen));
    }
    if !seen.contains(term) {
        seen.push(term.clone());
    }
    Term::Var(placeholder(seen.iter().take_while(|other| *other != term).count()))
}

pub fn variables(formals: &[Symbol]) -> impl Iterator<Item = Term> {
    formals.iter().copied().map(Term::Var)
}

impl<'a> Steps<'a> {
    pub fn new(members: &'a [Member], view: fn(&Member) -> &Recursion) -> Steps<'a> {
        let steps = members.iter().enumerate().flat_map(|(caller, member)| {
            view(member).calls.iter().filter_map(move |call| Step::new(members, caller, call))
        });
        Steps { members, steps: distinct(steps) }
    }

    /// The theory with the definitions as if they were admitted. That shows the tester what kinds
    /// of value they are meant for.
    pub fn tentative(&self, theory: &Theory) -> Arc<Theory> {
        let mut theory = theory.clone();
        for member in self.members {
            theory.add_function(Function {
                name: member.name,
                formals: member.formals.clone(),
                body: Some(member.body.clone()),
                model: None,
                guard: member.guard.clone(),
                measure: None,
                clique: self.members.iter().map(|member| member.name).collect(),
                enabled: true,
                origin: Origin::User,
            });
        }
        Arc::new(theory)
    }

    pub fn tester(&self, theory: &Theory) -> Tester {
        Tester::new(self.tentative(theory), SEED)
    }

    /// The callee's formals, each with the step's argument for it.
    pub fn bindings(&self, step: &Step) -> Bindings {
        self.members[step.callee].formals.iter().copied().zip(step.args.iter().cloned()).collect()
    }

    /// Whether the caller's arguments alone decide the step.
    pub fn is_determined(&self, step: &Step) -> bool {
        step.terms().all(|term| covers(&self.members[step.caller].formals, term))
    }

    /// The member's formals that some call gives anything but a formal of the same name.
    pub fn changing(&self, member: usize) -> Vec<Symbol> {
        let calls = || self.steps.iter().filter(|step| step.callee == member);
        let is_only_caller = calls().next().is_none();
        let formals = self.members[member].formals.iter().copied().enumerate();
        let changes = |&(place, formal): &(usize, Symbol)| {
            is_only_caller
                || self.members.len() > 1
                || calls().any(|step| step.args.get(place) != Some(&Term::Var(formal)))
        };
        formals.filter(changes).map(|(_, formal)| formal).collect()
    }

    /// That the conclusion holds wherever the step is taken. The call is never evaluated: it is
    /// there for the tester to see how the formals are used.
    pub fn statement(&self, step: &Step, conclusion: Term) -> Statement {
        let caller = &self.members[step.caller];
        let call = Term::app(caller.name, variables(&caller.formals));
        let usage =
            step.args.iter().fold(call, |rest, arg| Term::app(sym!("CONS"), [arg.clone(), rest]));
        Statement::new(step.tests.clone(), Term::app(sym!("IF"), [Term::NIL, usage, conclusion]))
    }

    /// Cases of every step: within the guard, well-typed, and ill-typed, in that order.
    pub fn sample(&self, tester: &mut Tester) -> Vec<Transition> {
        let (least, most) = CASES_PER_CALL;
        let count = (RECURSION_CASES / self.steps.len().max(1)).clamp(least, most) / 3;
        let mut transitions = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            let free = self.statement(step, Term::T);
            let mut guarded = free.clone();
            guarded.hyps.splice(0..0, self.members[step.caller].guard.conjuncts());
            let mut rows = Vec::new();
            for (statement, typing, count) in [
                (&guarded, Typing::Natural, count),
                (&free, Typing::Natural, count),
                (&free, Typing::Any, 2 * count),
            ] {
                rows.extend(tester.cases(statement, typing, count).rows_for(&free.vars()));
            }
            let mut cases = Cases { vars: free.vars(), rows: distinct(rows) };
            if cases.rows.is_empty() {
                cases.rows.push(vec![Val::UNKNOWN; cases.vars.len()]);
            }
            transitions.extend(self.transitions(&mut tester.machine, index, &cases));
        }
        transitions
    }

    pub fn transitions(
        &self,
        machine: &mut Machine,
        index: usize,
        cases: &Cases,
    ) -> Vec<Transition> {
        let step = &self.steps[index];
        let columns: Vec<Vec<Val>> =
            step.args.iter().map(|arg| machine.vector(arg, cases)).collect();
        let rows = cases.rows_for(&self.members[step.caller].formals).into_iter().enumerate();
        let transition = |(row, before)| Transition {
            step: index,
            before,
            after: columns.iter().map(|column: &Vec<Val>| column[row]).collect(),
        };
        rows.map(transition).collect()
    }
}
