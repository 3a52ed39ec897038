//! An operator that takes the place of `+` in a lemma takes it in the proof too, which then needs
//! the laws that ACL2 has for `+`. A checkpoint shows one law at a time, but each law's proof needs
//! others, so a thorough job conjectures them all.

use rustc_hash::FxHashSet;

use crate::advice::Source;
use crate::conjecture::{Draft, Effort, Testbed, candidates, recognizers, variable_types};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::engines::shared::completion::{completed, context, is_known};
use crate::engines::shared::pairing::combiners;
use crate::engines::shared::stuck::{Stuck, stand_ins, stuck_terms};
use crate::logic::{Impasse, World, canonical, instance_of, is_arithmetic, is_permutative, sides};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::analogy::laws as tuning;

pub const METHOD: Method = Method::conjecturing("laws", jobs, propose);

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    Turn::both(tuning::JOBS)
}

fn propose(tests: &mut Testbed, request: &Request) -> Ideas {
    let (impasse, world, mut found) = (request.impasse, tests.world.clone(), Vec::new());
    let (stuck, is_thorough) = (stuck_terms(impasse), request.job.effort == Effort::Thorough);
    let operators = if is_thorough {
        users_operators(&world, &impasse.goal)
    } else {
        stuck_operators(&world, &impasse.goal, &stuck)
    };
    for (name, left, right) in operators.iter().flat_map(|&it| laws(&world, it, &operators, &stuck))
    {
        let place = stuck.iter().find_map(|it| Some((it.focus, instance_of(&left, &it.term)?)));
        if tests.is_spent() || place.is_none() && !is_thorough {
            continue;
        }
        let cost = tuning::LAW
            + if place.is_none() { tuning::UNASKED } else { 0.0 }
            + if is_permutative(&left, &right) { tuning::PERMUTATIVE } else { 0.0 };
        let claim = Statement::new(Vec::new(), Term::equal(left, right));
        let focus = &impasse.foci[place.as_ref().map_or(0, |it| it.0)];
        let mut pool =
            place.map(|it| context(tests, impasse, &focus.statement, &it.1)).unwrap_or_default();
        pool.retain(|hyp| matches!(hyp.args(), [Term::Var(_)]));
        if is_thorough {
            let cases = tests.natural_cases(&claim);
            pool.extend(variable_types(tests, &recognizers(&world, [&impasse.goal]), &cases));
        }
        let law = completed(tests, &claim.conclusion, pool);
        if let Some(law) = law.filter(|law| !is_known(&world, impasse, law)) {
            let mut draft =
                Draft::new(law, "said a law of arithmetic of another operator", cost).oriented();
            draft.source = Some(Source { theorem: None, lemma: name, book: None });
            found.extend(candidates(tests, draft, focus).into_iter().take(1));
        }
    }
    found.into()
}

/// Those that are stuck on themselves, or with which the goal's functions combine their results.
fn stuck_operators(world: &World, goal: &Statement, stuck: &[Stuck]) -> Vec<Symbol> {
    let combiners = combiners(world, &world.under(&goal.functions(), 1));
    distinct(stuck.iter().filter_map(|Stuck { term, .. }| {
        let operator = term.head().filter(|&it| world.is_opaque(it) && term.args().len() == 2)?;
        let is_nested = term.args().iter().any(|arg| arg.head() == Some(operator));
        (is_nested || combiners.contains(&operator)).then_some(operator)
    }))
}

fn users_operators(world: &World, goal: &Statement) -> Vec<Symbol> {
    let is_operator = |&name: &Symbol| {
        world
            .theory
            .function(name)
            .is_some_and(|it| it.origin != Origin::BuiltIn && it.formals.len() == 2)
            && !world.is_boolean(&Term::app(name, [Term::NIL, Term::NIL]))
    };
    world
        .under(&goal.functions(), 1)
        .into_iter()
        .filter(is_operator)
        .take(tuning::MOST_OPERATORS)
        .collect()
}

/// ACL2's own theorems on sums and products, each with its name and its two sides, with `operator`
/// on top of the left one and with its arguments in either order.
fn laws(
    world: &World,
    operator: Symbol,
    others: &[Symbol],
    stuck: &[Stuck],
) -> Vec<(Symbol, Term, Term)> {
    let calls = stuck.iter().filter_map(|it| it.term.call::<2>(operator));
    let constants = calls.flatten().filter(|arg| arg.as_const().is_some()).cloned();
    let units = distinct(constants.chain([Term::NIL, Term::int(0)]));
    let others: Vec<Symbol> = others.iter().copied().filter(|&it| it != operator).collect();
    let is_law = |(name, law): &&(Symbol, Statement)| {
        let is_plain =
            |it: &Symbol| is_arithmetic(*it) || [sym!("EQUAL"), sym!("FIX")].contains(it);
        world.theory.theorem(*name).is_some_and(|it| it.origin == Origin::BuiltIn)
            && law.hyps.is_empty()
            && law.functions().iter().all(is_plain)
    };
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    for (name, law) in world.facts.iter().filter(is_law) {
        let conclusion = law.conclusion.substitute(&stand_ins(law));
        let Some(top) = sides(&conclusion).and_then(|[left, _]| left.head()) else { continue };
        let seconds = others.iter().copied().chain([operator]);
        let choices = seconds.flat_map(|it| {
            units.iter().flat_map(move |unit| [false, true].map(|side| (it, unit, side)))
        });
        for (second, unit, is_mirrored) in choices {
            let cast = Casting { top, players: [operator, second], unit, is_mirrored };
            let Some([left, right]) =
                sides(&conclusion).map(|it| it.each_ref().map(|side| cast.term(side)))
            else {
                continue;
            };
            let has_second =
                conclusion.functions().iter().any(|&it| is_arithmetic(it) && it != top);
            // The function's own base case says what it does to a constant in the first place.
            let is_idle = left.args().first().is_some_and(|first| first.as_const().is_some())
                && stuck.iter().all(|it| instance_of(&left, &it.term).is_none());
            // An equation that is there already, the other way round, would undo it.
            let claim = |a: &Term, b: &Term| {
                canonical(&Statement::new(Vec::new(), Term::equal(a.clone(), b.clone())))
            };
            let is_new = !(is_idle
                || has_second && second == operator
                || seen.contains(&claim(&right, &left)));
            if is_new && seen.insert(claim(&left, &right)) {
                found.push((*name, left, right));
            }
        }
    }
    found
}

/// What plays the parts of a law's top operator, of its other one, and of its constant.
struct Casting<'a> {
    top: Symbol,
    players: [Symbol; 2],
    unit: &'a Term,
    is_mirrored: bool,
}

impl Casting<'_> {
    fn term(&self, term: &Term) -> Term {
        match (term.head(), term.args()) {
            (Some(head), [a, b]) if head == self.top && self.is_mirrored => {
                Term::app(self.players[0], [self.term(b), self.term(a)])
            }
            (Some(head), [a, b]) => {
                Term::app(self.players[usize::from(head != self.top)], [self.term(a), self.term(b)])
            }
            // A fixing function.
            (_, [only]) => self.term(only),
            _ if term.as_const().is_some() => self.unit.clone(),
            _ => term.clone(),
        }
    }
}
