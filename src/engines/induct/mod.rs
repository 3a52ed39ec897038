//! Other inductions than the one that ACL2 chose: those of the goal's calls, and new ones.

mod cases;
mod schemes;

use crate::conjecture::{Effort, Tests};
use crate::engines::method::{Engine, Ideas, Method, Request, Turn};
use crate::logic::{
    Candidate, HEAVY_ARITHMETIC, Hint, Impasse, LIGHT_ARITHMETIC, UserHints, World, combinations,
    is_hard_arithmetic, measured,
};
use crate::sources::{Neighbour, Scope};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::hints::induction as tuning;
use schemes::{from_checkpoints, recursion, restarted};

pub const ENGINE: Engine = Engine { name: "induct", group: "hints", methods: &[METHOD] };

const METHOD: Method = Method::testing("schemes", jobs, propose);

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    vec![Turn::whole(Effort::Quick, 0.0)]
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let goal = request.impasse.goal.map(|term| world.open_wrappers(term));
    let mut found = inductions(world, request, &goal);
    let calls = recursive_calls(world, &goal);
    found.extend(
        tuning::CASES.gate(|| cases::by_cases(world, tests, request.impasse, &goal, &calls)),
    );
    found.into()
}

fn recursive_calls<'a>(world: &World, goal: &'a Statement) -> Vec<&'a Term> {
    let terms = [&goal.conclusion].into_iter().chain(&goal.hyps);
    distinct(terms.flat_map(Term::subterms).filter(|term| recursion(world, term).is_some()))
}

fn inductions(world: &World, request: &Request, goal: &Statement) -> Vec<Candidate> {
    let (impasse, calls) = (request.impasse, recursive_calls(world, goal));
    let inducted = impasse.foci.iter().any(|focus| !focus.top_level);
    let suggesting = calls.iter().filter(|call| {
        recursion(world, call).is_some_and(|function| {
            function.clique.len() == 1
                && measured(function).iter().all(|&place| call.args()[place].as_var().is_some())
        })
    });
    // If ACL2 did not induct at all, a rule may have rewritten away the call that suggests it.
    let base = if inducted {
        tuning::OTHER_CALL
    } else if impasse.assumed.is_empty() {
        tuning::NOT_INDUCTED
    } else {
        tuning::REWRITTEN_AWAY
    };
    let closed = world.disabled(calls.iter().filter_map(|it| it.head()));
    let mut found = Vec::new();
    for (rank, &call) in suggesting.take(tuning::MOST_CALLS).enumerate() {
        // A call that the step left as it was did not suit ACL2's induction.
        let is_unopened =
            impasse.foci.iter().any(|focus| is_left_behind(world, call, &focus.statement));
        let cost = if is_unopened { base.min(tuning::UNOPENED_CALL) } else { base }
            + tuning::LATER * rank as f32;
        // A disabled function suggests no induction, even to a hint.
        let opening = call
            .head()
            .is_some_and(|head| closed.contains(&head))
            .then(|| Hint::Enable(closed.clone()));
        let induct = Hint::Induct(call.clone());
        found.push(Candidate::hint(
            opening.map_or(induct.clone(), |it| Hint::Together(vec![it, induct])),
            cost,
        ));
        if is_unopened && call.args().iter().all(|arg| arg.as_var().is_some()) {
            found.extend(with_book(world, goal, Hint::Induct(call.clone())));
        }
    }
    let vars = goal.vars();
    let restarts = tuning::RESTARTS.gate(|| restarted(world, &calls, &vars));
    let schemes = tuning::FROM_CHECKPOINTS
        .gate(|| from_checkpoints(world, impasse, &calls, &vars))
        .into_iter()
        .map(|scheme| {
            (
                scheme,
                if impasse.assumed.is_empty() {
                    tuning::FROM_CHECKPOINT
                } else {
                    tuning::AFTER_RULES
                },
            )
        });
    let schemes = restarts.into_iter().map(|scheme| (scheme, tuning::RESTARTED)).chain(schemes);
    found.extend(
        tuning::BORROWED
            .gate(|| borrowed(world, request, goal))
            .into_iter()
            .take(tuning::MOST_BORROWED)
            .enumerate()
            .map(|(rank, call)| Candidate::hint(Hint::Induct(call), tuning::BORROWING.at(rank))),
    );
    found.extend(schemes.take(tuning::MOST_SCHEMES).enumerate().map(|(rank, (scheme, cost))| {
        Candidate::hint(Hint::Scheme(scheme), cost + tuning::LATER * rank as f32)
    }));
    let first_scheme =
        found.iter().flat_map(Candidate::hints).find(|it| matches!(it, Hint::Scheme(_))).cloned();
    found.extend(first_scheme.and_then(|hint| with_book(world, goal, hint)));
    found
}

/// Without a book, the steps of the right induction can look as stuck as those of a wrong one.
fn with_book(world: &World, goal: &Statement, induction: Hint) -> Option<Candidate> {
    let bodies = goal
        .functions()
        .into_iter()
        .filter(|&it| !is_hard_arithmetic(it))
        .filter_map(|it| world.body(it));
    let functions = bodies.flat_map(|body| body.functions()).chain(goal.functions());
    let (book, cost) = match distinct(functions.filter(|&it| is_hard_arithmetic(it)))[..] {
        [] => return None,
        [only] if only == sym!("EXPT") => (LIGHT_ARITHMETIC, tuning::WITH_LIGHT_BOOK),
        _ => (HEAVY_ARITHMETIC, tuning::WITH_BOOK),
    };
    Some(Candidate::hint(Hint::Together(vec![induction, Hint::system_book(book)]), cost))
}

/// Whether a step assumes the call on a smaller argument, and yet concludes with the call itself.
fn is_left_behind(world: &World, call: &Term, step: &Statement) -> bool {
    let places = recursion(world, call).map(measured).unwrap_or_default();
    let mut assumed =
        step.hyps.iter().flat_map(Term::subterms).filter(|it| it.head() == call.head());
    step.conclusion.contains(call)
        && assumed.any(|it| places.iter().any(|&at| it.args().get(at) != call.args().get(at)))
}

/// Calls of the functions that the user has given in `:induct` hints, for this theorem or for others
/// about the same functions.
fn borrowed(world: &World, request: &Request, goal: &Statement) -> Vec<Term> {
    let (impasse, sources) = (request.impasse, &request.precedents.sources);
    let own: Vec<Symbol> =
        goal.functions().into_iter().filter(|&name| world.is_opaque(name)).collect();
    let near = sources.theorems(&impasse.goal, Scope::Near);
    let related = near.iter().map(Neighbour::theorem).filter(|theorem| {
        !theorem.hints.is_nil() && theorem.formula.functions().iter().any(|name| own.contains(name))
    });
    let for_theorem = world.user_hints.inductions.iter().copied().filter(|_| !impasse.is_theorem);
    let names = distinct(
        for_theorem
            .chain(tuning::UNMENTIONED.gate(|| unmentioned(world)))
            .chain(related.flat_map(|theorem| UserHints::read(&theorem.hints).inductions)),
    );
    let vars = distinct(goal.conclusion.vars().into_iter().chain(goal.vars()));
    let mut calls = Vec::new();
    for function in names
        .into_iter()
        .filter(|name| !own.contains(name))
        .filter_map(|name| world.theory.function(name))
        .filter(|function| function.is_recursive())
        .take(2)
    {
        let mut tuples = combinations(&vec![vars.clone(); function.formals.len()], 256);
        tuples.retain(|tuple| distinct(tuple).len() == tuple.len());
        tuples.sort_by_key(|tuple| {
            tuple.iter().zip(&function.formals).filter(|(actual, formal)| actual != formal).count()
        });
        calls.extend(
            tuples
                .into_iter()
                .take(tuning::FEW)
                .map(|tuple| Term::app(function.name, tuple.into_iter().map(Term::Var))),
        );
    }
    calls
}

/// Those of the user's last few functions that nothing speaks of: they may be meant for an induction.
fn unmentioned(world: &World) -> Vec<Symbol> {
    let own = || {
        world
            .theory
            .functions()
            .iter()
            .rev()
            .filter(|function| function.origin == Origin::User)
            .take(tuning::RECENT_FUNCTIONS)
    };
    let statements = world
        .theory
        .theorems()
        .iter()
        .rev()
        .filter(|theorem| theorem.origin == Origin::User)
        .map(|theorem| &theorem.formula);
    let mentioned: Vec<Symbol> =
        statements.take(tuning::RECENT_THEOREMS).flat_map(Term::functions).collect();
    let is_called = |name: Symbol| {
        own().any(|other| {
            other.name != name && other.body.iter().any(|body| body.functions().contains(&name))
        })
    };
    own()
        .take(2)
        .map(|function| function.name)
        .filter(|&name| !mentioned.contains(&name) && !is_called(name))
        .collect()
}
