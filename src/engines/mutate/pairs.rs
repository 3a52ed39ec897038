//! Statements about one function that may be true of another.

use crate::conjecture::Effort;
use crate::engines::method::Request;
use crate::engines::shared::stuck::{Stuck, rebuilt, stand_ins};
use crate::logic::{World, combinations, fresh, trigger};
use crate::syntax::{Symbol, Term, distinct};
use crate::theory::{Function, Origin, Statement};
use crate::tuning::analogy::descent::*;
use crate::tuning::engines::LARGEST_TERM;

pub struct Transfer<'a> {
    /// With a single conjunct for its conclusion.
    pub statement: Statement,
    /// `None` for the goal.
    pub theorem: Option<Symbol>,
    pub from: &'a Function,
    pub to: &'a Function,
    pub cost: f32,
}

/// The cheapest first.
pub fn transfers<'a>(world: &'a World, request: &Request, stuck: &[Stuck]) -> Vec<Transfer<'a>> {
    let (goal, effort) = (&request.impasse.goal, request.job.effort);
    let functions = distinct(stuck.iter().filter_map(|it| it.term.head()));
    let mut found = downwards(world, goal, &functions, effort);
    found.extend(sideways(world, request, &functions, stuck));
    found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    found
}

/// Each conjunct of a statement, with each function of it that something else may stand for.
fn subjects<'a>(world: &'a World, statement: &Statement) -> Vec<(Statement, &'a Function)> {
    let parts = statement
        .conclusion
        .conjuncts()
        .into_iter()
        .map(|it| Statement::new(statement.hyps.clone(), it));
    let subjects = parts.filter(|part| part.size() <= LARGEST_SOURCE).flat_map(|part| {
        let functions =
            part.conclusion.functions().into_iter().filter_map(|name| world.theory.function(name));
        let defined = functions.filter(|it| it.origin != Origin::BuiltIn || it.is_recursive());
        defined.map(move |function| (part.clone(), function))
    });
    subjects.collect()
}

/// The goal, to the functions that its own call. A quick job has only those that are stuck.
fn downwards<'a>(
    world: &'a World,
    goal: &Statement,
    stuck: &[Symbol],
    effort: Effort,
) -> Vec<Transfer<'a>> {
    let (is_thorough, own, mut found) =
        (effort == Effort::Thorough, goal.conclusion.functions(), Vec::new());
    for (statement, from) in subjects(world, goal) {
        let called = from.body.as_ref().map(Term::functions).unwrap_or_default();
        let targets = world
            .under(&called, usize::from(is_thorough))
            .into_iter()
            .filter(|it| !own.contains(it));
        for (rank, to) in targets.filter_map(|name| world.theory.function(name)).enumerate() {
            let is_stuck = stuck.contains(&to.name);
            let cost = LEMMA + PER_RANK * rank as f32 + if is_stuck { 0.0 } else { NOT_STUCK };
            if !to.formals.is_empty() && (is_stuck || is_thorough) {
                found.push(Transfer {
                    statement: statement.clone(),
                    theorem: None,
                    from,
                    to,
                    cost,
                });
            }
        }
    }
    found
}

/// Earlier theorems, to the stuck functions with which their triggers become stuck nests. A
/// thorough job also has the nearest few that are about a bare call.
fn sideways<'a>(
    world: &'a World,
    request: &Request,
    functions: &[Symbol],
    stuck: &[Stuck],
) -> Vec<Transfer<'a>> {
    let nests = |term: &Term| -> Vec<[Symbol; 2]> {
        term.args().iter().filter_map(|arg| Some([term.head()?, arg.head()?])).collect()
    };
    let stuck_nests: Vec<_> = distinct(stuck.iter().flat_map(|it| nests(&it.term)));
    let targets = functions
        .iter()
        .filter(|&&it| world.is_opaque(it))
        .filter_map(|&it| world.theory.function(it));
    let is_lemma =
        |name: Symbol| world.theory.theorem(name).is_some_and(|it| it.origin != Origin::BuiltIn);
    let earlier =
        request.facts(world).into_iter().filter(|(name, _)| is_lemma(*name)).take(EARLIER_THEOREMS);
    let mut found = Vec::new();
    for (rank, (name, fact)) in earlier.enumerate() {
        for (statement, from) in subjects(world, fact) {
            let left = trigger(&statement.conclusion);
            let (own, called): (Vec<_>, _) =
                (left.subterms().flat_map(nests).collect(), left.functions());
            let is_wanted = !own.is_empty()
                || request.job.effort == Effort::Thorough && rank < NEAREST_THEOREMS;
            for to in targets
                .clone()
                .filter(|to| is_wanted && called.contains(&from.name) && !called.contains(&to.name))
            {
                let renamed =
                    |nest: &[Symbol; 2]| nest.map(|it| if it == from.name { to.name } else { it });
                if own.iter().all(|nest| stuck_nests.contains(&renamed(nest)))
                    && !to.formals.is_empty()
                {
                    let unlike = from.formals.len() != to.formals.len() || own.is_empty();
                    let cost = LEMMA
                        + EARLIER
                        + PER_NEARER * (1.0 + rank as f32).ln()
                        + if unlike { EARLIER } else { 0.0 };
                    found.push(Transfer {
                        statement: statement.clone(),
                        theorem: Some(*name),
                        from,
                        to,
                        cost,
                    });
                }
            }
        }
    }
    found
}

impl Transfer<'_> {
    /// The statement with calls of the new function, for the likeliest ways to pass the arguments.
    /// Its variables are stand-ins.
    pub fn claims(&self) -> Vec<Statement> {
        let Transfer { from, to, .. } = self;
        let body = from.body.as_ref().and_then(|body| body.flattened(LARGEST_TERM));
        let call = body.iter().flat_map(Term::subterms).find(|term| term.head() == Some(to.name));
        // For each argument of the new function: an old one or none, and how well that fits.
        let options = to.formals.iter().enumerate().map(|(slot, formal)| {
            let passed = call.and_then(|call| call.args().get(slot));
            let fit = |(place, own): (usize, &Symbol)| {
                let is_passed = passed.is_some_and(|arg| arg.vars().contains(own));
                let is_whole = passed.and_then(Term::as_var) == Some(*own);
                let signs =
                    [is_passed, is_passed, is_whole, own == formal, own == formal, place == slot];
                (Some(place), signs.iter().filter(|&&sign| sign).count())
            };
            let mut options: Vec<_> =
                from.formals.iter().enumerate().map(fit).chain([(None, 1)]).collect();
            options.sort_by_key(|option| std::cmp::Reverse(option.1));
            options.truncate(if to.formals.len() > MANY_ARGUMENTS { 2 } else { 3 });
            options
        });
        let mut ways = combinations(&options.collect::<Vec<_>>(), ENUMERATED);
        ways.retain(|way| {
            let taken: Vec<usize> = way.iter().filter_map(|option| option.0).collect();
            distinct(&taken).len() == taken.len()
        });
        ways.sort_by_key(|way| std::cmp::Reverse(way.iter().map(|option| option.1).sum::<usize>()));
        ways.truncate(WAYS);
        ways.push(vec![(None, 0); to.formals.len()]);
        let mut taken = self.statement.vars();
        let known = taken.len();
        to.formals.iter().for_each(|_| taken.push(fresh(&taken)));
        let claim = |way: &Vec<(Option<usize>, usize)>| {
            let call = |name, args: Vec<Term>| {
                let passed = way.iter().zip(&taken[known..]).map(|(option, &new)| {
                    option.0.and_then(|place| args.get(place).cloned()).unwrap_or(Term::Var(new))
                });
                if name == from.name { Term::app(to.name, passed) } else { Term::app(name, args) }
            };
            let claim = self.statement.map(|term| rebuilt(term, &call));
            let variables = stand_ins(&claim);
            claim.map(|term| term.substitute(&variables))
        };
        distinct(ways.iter().map(claim))
    }
}
