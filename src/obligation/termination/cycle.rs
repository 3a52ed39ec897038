//! Arguments that come round again: the only ground for saying that a function does not terminate.

use std::sync::Arc;

use super::steps::{Step, Steps, variables};
use crate::acl2::clique::Member;
use crate::advice::Refutation;
use crate::advice::fault::Fault;
use crate::eval::{Code, Machine, Tester, Val};
use crate::obligation::interface::{Context, Counterexample};
use crate::syntax::{Symbol, Term, Value, sym};
use crate::theory::{Statement, Theory};
use crate::tuning::obligations::{
    CYCLE_WORK, LARGEST_STEP, LONGEST_WALK, SEED, SMALLER_CYCLE_WORK,
};

/// The steps that a run is sure to take when their tests hold.
fn certain(members: &[Member]) -> Steps<'_> {
    let mut steps = Steps::new(members, |member| &member.governed);
    steps.steps = steps.steps.iter().filter(|step| steps.is_determined(step)).cloned().collect();
    steps
}

fn listed(terms: impl IntoIterator<Item = Term>) -> Term {
    terms.into_iter().fold(Term::NIL, |rest, term| Term::app(sym!("CONS"), [term, rest]))
}

/// That the path, from a function back to itself, never ends with the arguments that it began with.
fn never_returns(steps: &Steps, path: &[usize]) -> Option<Statement> {
    let mut whole: Step = steps.steps.get(*path.first()?)?.clone();
    for step in path[1..].iter().map(|&index| &steps.steps[index]) {
        let bindings = steps.bindings(&whole);
        whole.tests.extend(step.tests.iter().map(|test| test.substitute(&bindings)));
        whole.args = step.args.iter().map(|arg| arg.substitute(&bindings)).collect();
        whole.callee = step.callee;
        whole.terms().all(|term| term.flattened(LARGEST_STEP).is_some()).then_some(())?;
    }
    let formals = variables(&steps.members[whole.caller].formals);
    let changed = formals.zip(whole.args.clone()).filter(|(formal, arg)| formal != arg);
    let (before, after): (Vec<_>, Vec<_>) = changed.unzip();
    Some(steps.statement(&whole, Term::equal(listed(before), listed(after)).negated()))
}

/// A function's place, and its arguments.
type Frame = (usize, Vec<Val>);

/// Runs the recursion's steps, and nothing else of it.
struct Walker<'a> {
    steps: &'a Steps<'a>,
    machine: &'a mut Machine,
    /// For each step, its tests and each of its arguments.
    code: &'a [(Code, Vec<Code>)],
    frames: Vec<Frame>,
    path: Vec<usize>,
    calls_left: usize,
}

impl Walker<'_> {
    /// The place of the frame that is reached again, with the steps to that in `path`.
    fn walk(&mut self, frame: Frame) -> Option<usize> {
        if let Some(place) = self.frames.iter().position(|earlier| *earlier == frame) {
            return Some(place);
        }
        self.calls_left = self.calls_left.checked_sub(1)?;
        self.frames.push(frame.clone());
        for (index, (step, (tests, args))) in self.steps.steps.iter().zip(self.code).enumerate() {
            if step.caller == frame.0 && self.machine.holds(tests, &frame.1) == Some(true) {
                let args: Vec<Val> =
                    args.iter().map(|arg| self.machine.evaluate(arg, &frame.1)).collect();
                self.path.push(index);
                if !args.contains(&Val::UNKNOWN)
                    && let Some(place) = self.walk((step.callee, args))
                {
                    return Some(place);
                }
                self.path.pop();
            }
        }
        self.frames.pop();
        None
    }
}

/// Looks for a cycle: first by running the recursion, then by solving for a call that repeats itself.
pub struct Hunt {
    members: Vec<Member>,
    theory: Arc<Theory>,
    /// All that it has been given.
    work: u64,
    /// One for each step, once it is needed.
    solvers: Vec<Option<Tester>>,
}

fn example(formals: &[Symbol], values: &[(Symbol, Value)], path: &[usize]) -> Counterexample {
    let path = path.iter().map(|&index| Value::Int(index as i64)).collect();
    let own = formals.iter().filter_map(|formal| values.iter().find(|(var, _)| var == formal));
    own.cloned().chain([(sym!(:"PATH"), path)]).collect()
}

impl Hunt {
    pub fn new(members: &[Member], theory: &Theory) -> Hunt {
        let steps = certain(members);
        let solvers = steps.steps.iter().map(|_| None).collect();
        Hunt { members: members.to_vec(), theory: steps.tentative(theory), work: 0, solvers }
    }

    pub fn search(&mut self, work: u64) -> Option<Counterexample> {
        let earlier = self.work;
        self.work += work;
        let steps = (earlier < CYCLE_WORK).then(|| certain(&self.members))?;
        if earlier == 0
            && let Some(found) = self.by_running(&steps)
        {
            return Some(found);
        }
        let loops =
            || steps.steps.iter().enumerate().filter(|(_, step)| step.caller == step.callee);
        loops().find_map(|(index, step)| {
            let solver =
                self.solvers[index].get_or_insert_with(|| Tester::new(self.theory.clone(), SEED));
            let found =
                solver.refute(&never_returns(&steps, &[index])?, work / loops().count() as u64)?;
            Some(example(&self.members[step.caller].formals, &found, &[index]))
        })
    }

    fn by_running(&self, steps: &Steps) -> Option<Counterexample> {
        let mut tester = Tester::new(self.theory.clone(), SEED);
        let starts = steps.sample(&mut tester);
        let machine = &mut tester.machine;
        let mut compile = |step: &Step| {
            let mut code = |term: &Term| machine.compile(term, &steps.members[step.caller].formals);
            (code(&Term::conjoin(&step.tests)), step.args.iter().map(code).collect())
        };
        let code: Vec<_> = steps.steps.iter().map(&mut compile).collect();
        let limit = machine.work() + SMALLER_CYCLE_WORK;
        let (frame, path) = starts.into_iter().find_map(|start| {
            let calls_left = if machine.work() < limit { LONGEST_WALK } else { 0 };
            let mut walker =
                Walker { steps, machine, code: &code, frames: vec![], path: vec![], calls_left };
            let place = walker.walk((steps.steps[start.step].caller, start.before))?;
            Some((walker.frames.swap_remove(place), walker.path.split_off(place)))
        })?;
        let formals = &steps.members[frame.0].formals;
        let values =
            formals.iter().zip(frame.1).map(|(&formal, val)| Some((formal, machine.export(val)?)));
        let met: Vec<_> = values.collect::<Option<_>>()?;
        let smaller =
            never_returns(steps, &path).and_then(|claim| tester.refute(&claim, SMALLER_CYCLE_WORK));
        Some(example(formals, &smaller.unwrap_or(met), &path))
    }
}

fn constant(value: &Value) -> Value {
    crate::syntax::readable(&Term::Const(value.clone()))
}

/// The calls that ACL2's evaluator makes along the example's path, if they do come round again.
pub fn confirm(
    members: &[Member],
    context: &Context,
    found: &Counterexample,
) -> Option<Refutation> {
    let steps = certain(members);
    let ((_, path), bindings) = found.split_last()?;
    let path = path.iter().map(|index| steps.steps.get(usize::try_from(index.as_int()?).ok()?));
    let path: Vec<&Step> = path.collect::<Option<_>>()?;
    let mut row: Vec<Value> = bindings.iter().map(|(_, value)| value.clone()).collect();
    let call = |member: usize, row: &[Value]| {
        Value::dotted([members[member].name.into()], row.iter().map(constant).collect())
    };
    let mut calls = vec![call(path.first()?.caller, &row)];
    for step in path {
        let args = listed(step.args.iter().rev().cloned());
        let taken = Term::conjoin(&[&step.tests[..], &[listed([args])]].concat());
        let result =
            context.acl2.evaluate(&taken, &members[step.caller].formals, &[row]).pop()??;
        row = result.is_cons().then(|| result.car().iter().cloned().collect())?;
        calls.push(call(step.callee, &row));
    }
    (calls.first() == calls.last()).then(|| Refutation {
        fault: Fault::Cycle(calls),
        bindings: bindings.to_vec(),
        ..Refutation::default()
    })
}
