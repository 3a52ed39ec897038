//! A lemma like it exists. Each stuck function is clustered with the books' definitions, and a
//! stuck nest is given the kinds of lemma that its clusters' nests have, the commonest first: as
//! they stand, and failing that, mutated.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::borrowing::{Names, Stuck, is_well_formed, rebuilt, source, stand_ins, stuck_terms};
use super::completion::{Completer, context, is_known, truth_at};
use super::mutation::Mutator;
use super::reconstruction::Mapping;
use crate::advice::Source;
use crate::cluster::is_basic;
use crate::conjecture::{Draft, Effort, Testbed, candidates};
use crate::engines::engine::{Engine, Ideas, Job, Listing, Request};
use crate::library::index::{Hit, Mate, name_key};
use crate::logic::{Candidate, World, combinations, instance_of, sides};
use crate::syntax::{Bindings, Symbol, Term, distinct};
use crate::theory::{Origin, Statement};
use crate::tuning::Switch;
use crate::tuning::index::{self as tuning, CLUSTERED_SOURCES, alike::*};

pub const ENGINE: Listing = Listing {
    name: "analogy",
    switch: Switch("alike"),
    jobs: |_| vec![Job::whole(Effort::Quick, JOBS[0]), Job::whole(Effort::Thorough, JOBS[1])],
    start: || Box::new(Alike::default()),
    conjectures: true,
};

#[derive(Default)]
struct Alike {
    mates: FxHashMap<Symbol, Arc<[Mate]>>,
    completer: Completer,
    mutator: Mutator,
}

/// By the key of a name in the books, the session's functions that may play its part, each with
/// its likeness; the likeliest first.
type Roles = FxHashMap<u32, Vec<(Symbol, f32)>>;

/// The rules that conclude the same of functions like those of one stuck nest.
struct Shape {
    /// For the trigger's functions in their order.
    nest: Vec<Symbol>,
    /// The rule whose functions are most alike, and their likeness.
    best: (Hit, f32),
    votes: f32,
}

/// A function in another's part, and which of that one's arguments each of its own is.
type Casting = (Symbol, Vec<usize>);

/// A source in the session's terms, whose trigger matches a stuck term.
struct Reading<'a> {
    statement: Statement,
    stuck: &'a Stuck,
    bindings: Bindings,
}

impl Engine for Alike {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        let index = &request.precedents.library.index;
        if index.is_empty() {
            return Vec::new().into();
        }
        let stuck = stuck_terms(request.impasse);
        let names = Names::new(&tests.world, index, &stuck);
        let roles = self.roles(tests, request, &stuck, &names);
        let shapes = shapes(&tests.world, request, &stuck, &roles);
        tests.charge(tuning::SCAN_WORK);
        let effort = usize::from(request.job.effort == Effort::Thorough);
        let (mut found, mut settled) = (Vec::new(), Vec::new());
        let mut unsolved: Vec<(&Shape, f32, Source, Reading)> = Vec::new();
        for (cost, shape) in shapes.iter().take(SHAPES[effort]) {
            let rule = (!tests.is_spent() && !settled.contains(&&shape.nest))
                .then(|| index.rule(shape.best.0));
            let Some((theorem, rule)) = rule.flatten() else { continue };
            let (variables, credit) =
                (stand_ins(&rule.statement), source(index, shape.best.0, &theorem));
            let (statement, trigger) = (
                rule.statement.map(|it| it.substitute(&variables)),
                rule.trigger.substitute(&variables),
            );
            for reading in
                readings(&tests.world, (&statement, &trigger), &shape.nest, &roles, &stuck)
            {
                if let Some(lemma) = self.as_it_stands(tests, request, &reading) {
                    settled.extend(
                        (lemma.hyps.is_empty() && sides(&lemma.conclusion).is_some())
                            .then_some(&shape.nest),
                    );
                    let draft = Draft::new(lemma, "mapped a lemma by tree reconstruction", *cost);
                    found.extend(credited(tests, request, draft, &credit, reading.stuck));
                    break;
                }
                if sides(&reading.statement.conclusion).is_some()
                    && unsolved.iter().all(|it| it.0.nest != shape.nest)
                {
                    unsolved.push((shape, *cost, credit.clone(), reading));
                }
            }
        }
        unsolved.retain(|(shape, ..)| !settled.contains(&&shape.nest));
        for (shape, cost, credit, mut reading) in unsolved.into_iter().take(MUTATED[effort]) {
            let checkpoint = &request.impasse.foci[reading.stuck.focus].statement;
            reading.statement.hyps.extend(context(
                tests,
                request.impasse,
                checkpoint,
                &reading.bindings,
            ));
            let own = reading.statement.functions().into_iter().chain(shape.nest.iter().copied());
            let same: Mapping =
                own.filter(|&name| tests.world.is_opaque(name)).map(|name| (name, name)).collect();
            let mutants = self.mutator.mutate(
                tests,
                &reading.statement,
                &same,
                request.impasse,
                request.job.effort,
            );
            for (mutant, extra, step) in mutants {
                found.extend(credited(
                    tests,
                    request,
                    Draft::new(mutant, step, cost + extra),
                    &credit,
                    reading.stuck,
                ));
            }
        }
        found.into()
    }
}

fn credited(
    tests: &mut Testbed,
    request: &Request,
    draft: Draft,
    source: &Source,
    stuck: &Stuck,
) -> Vec<Candidate> {
    let mut draft = draft.oriented();
    draft.source = Some(source.clone());
    candidates(tests, draft, &request.impasse.foci[stuck.focus])
}

impl Alike {
    fn roles(
        &mut self,
        tests: &mut Testbed,
        request: &Request,
        stuck: &[Stuck],
        names: &Names,
    ) -> Roles {
        let (index, world) = (&request.precedents.library.index, tests.world.clone());
        let is_users =
            |name| world.theory.function(name).is_some_and(|it| it.origin == Origin::User);
        // A book's function that has a user's name is seldom the same.
        let same = names.iter().filter(|&(_, name)| !is_users(name));
        let mut roles: Roles = same.map(|(key, name)| (key, vec![(name, 1.0)])).collect();
        let functions = distinct(stuck.iter().filter_map(|it| it.term.head()));
        for function in world.under(&functions, 1).into_iter().take(CLUSTERED_FUNCTIONS) {
            let mates = self.mates.entry(function).or_insert_with(|| {
                tests.charge(tuning::CLUSTERING_WORK);
                match CLUSTERED_SOURCES.is_on() {
                    true => {
                        index.mates(&world.theory, function, request.precedents.clustering).into()
                    }
                    false => index.strangers(&world.theory, function).into(),
                }
            });
            for mate in mates.iter() {
                let players = roles.entry(mate.name).or_default();
                if players.iter().all(|(player, _)| *player != function) {
                    players.push((
                        function,
                        mate.similarity * if mate.in_cluster { MATE } else { NEIGHBOUR },
                    ));
                    players.sort_by(|a, b| b.1.total_cmp(&a.1));
                }
            }
        }
        roles
    }

    /// The source's conclusion with the hypotheses that it needs here, if it is true and new.
    fn as_it_stands(
        &mut self,
        tests: &mut Testbed,
        request: &Request,
        reading: &Reading,
    ) -> Option<Statement> {
        let Reading { statement: Statement { hyps, conclusion }, stuck, bindings } = reading;
        let checkpoint = &request.impasse.foci[stuck.focus].statement;
        let is_false = |tests: &mut Testbed| {
            truth_at(tests, checkpoint, &conclusion.substitute(bindings))
                .is_some_and(|share| share < 1.0)
        };
        if !is_well_formed(&tests.world, conclusion) || is_false(tests) {
            return None;
        }
        let mut pool: Vec<Term> =
            hyps.iter().filter(|hyp| is_well_formed(&tests.world, hyp)).cloned().collect();
        pool.retain(|hyp| {
            truth_at(tests, checkpoint, &hyp.substitute(bindings)).is_none_or(|share| share == 1.0)
        });
        pool.extend(context(tests, request.impasse, checkpoint, bindings));
        pool.retain(|hyp| !hyp.contains(crate::logic::trigger(conclusion)));
        let lemma = self.completer.complete(tests, conclusion, pool)?;
        (!is_known(&tests.world, request.impasse, &lemma)).then_some(lemma)
    }
}

/// The shapes for all the stuck nests, each with its cost, the cheapest first.
fn shapes(world: &World, request: &Request, stuck: &[Stuck], roles: &Roles) -> Vec<(f32, Shape)> {
    // For each function, what each stuck call of it has in the two levels below, and its focus.
    let mut below: FxHashMap<Symbol, Vec<(Vec<Symbol>, usize)>> = FxHashMap::default();
    for Stuck { term, focus, .. } in stuck {
        let inner = term.args().iter().flat_map(|arg| [arg].into_iter().chain(arg.args()));
        let inner = (inner.filter_map(Term::head).collect(), *focus);
        term.head().into_iter().for_each(|head| below.entry(head).or_default().push(inner.clone()));
    }
    let (mut shapes, mut places) = (Vec::<(usize, Shape)>::new(), FxHashMap::default());
    request.precedents.library.index.each_rule(MOST_CALLS, |rule| {
        let Some(outer) = rule.calls.first().and_then(|key| roles.get(key)) else { return };
        for &(head, alike) in outer {
            let cast = below.get(&head).into_iter().flatten().find_map(|(inner, focus)| {
                let player =
                    |key| roles.get(key)?.iter().find(|(name, _)| inner.contains(name)).copied();
                Some((rule.calls[1..].iter().map(player).collect::<Option<Vec<_>>>()?, *focus))
            });
            let Some((inner, focus)) = cast else { continue };
            let likeness = alike * inner.iter().map(|player| player.1).product::<f32>();
            // What is said of the very same functions needs no analogy.
            if likeness < 1.0 {
                let strangers =
                    rule.companions.iter().filter(|key| !roles.contains_key(key)).count();
                let likeness = likeness * STRANGER.powi(strangers as i32);
                let nest: Vec<Symbol> =
                    [head].into_iter().chain(inner.iter().map(|it| it.0)).collect();
                let place = *places.entry((nest.clone(), rule.shape)).or_insert(shapes.len());
                if place == shapes.len() {
                    shapes.push((focus, Shape { nest, best: (rule.hit, likeness), votes: 0.0 }));
                }
                let shape = &mut shapes[place].1;
                shape.votes += likeness * likeness;
                if likeness > shape.best.1 {
                    shape.best = (rule.hit, likeness);
                }
            }
        }
    });
    let costed = shapes.into_iter().map(|(focus, shape)| {
        let opaque = shape.nest.iter().filter(|&&name| world.is_opaque(name)).count();
        let nested = match (opaque, shape.nest.len()) {
            (_, 1) => BARE_CALL,
            (1, _) => ONE_OPAQUE_CALL,
            _ => 0.0,
        };
        let unlike = PER_UNLIKENESS * (1.0 - shape.best.1) - PER_VOTES * (1.0 + shape.votes).ln();
        (LEMMA + nested + unlike + LATER_FOCUS * focus as f32, shape)
    });
    let mut costed: Vec<(f32, Shape)> = costed.collect();
    costed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rivals: FxHashMap<Vec<Symbol>, f32> = FxHashMap::default();
    for (cost, shape) in &mut costed {
        let count = rivals.entry(shape.nest.clone()).or_default();
        *count += 1.0;
        *cost += PER_RIVALS * count.ln();
    }
    costed.sort_by(|a, b| a.0.total_cmp(&b.0));
    costed
}

/// The ways to say a source with the session's functions so that its trigger matches a stuck term.
/// A function that nothing here is like stays as it is, for mutation to replace.
fn readings<'a>(
    world: &World,
    (source, trigger): (&Statement, &Term),
    nest: &[Symbol],
    roles: &Roles,
    stuck: &'a [Stuck],
) -> Vec<Reading<'a>> {
    let calls: Vec<Symbol> = trigger.subterms().filter_map(Term::head).collect();
    let castings = |name: Symbol| -> Vec<(Symbol, Casting)> {
        let players = match calls.iter().position(|&call| call == name) {
            Some(place) => nest.get(place).copied().into_iter().collect(),
            None => distinct(
                roles
                    .get(&name_key(name.name()))
                    .into_iter()
                    .flatten()
                    .map(|it| it.0)
                    .take(PLAYERS),
            ),
        };
        let orders = |player: Symbol| {
            let arity = world.theory.function(player).map_or(0, |it| it.formals.len());
            let is_same = player.name() == name.name();
            orders(arity, is_same).into_iter().map(move |order| (name, (player, order)))
        };
        players.into_iter().flat_map(orders).collect()
    };
    let cast = |term: &Term, casting: &[(Symbol, Casting)]| {
        rebuilt(term, &|name, args| match casting.iter().find(|it| it.0 == name) {
            Some((_, (player, order))) if order.len() == args.len() => {
                Term::app(*player, order.iter().map(|&place| args[place].clone()))
            }
            _ => Term::app(name, args),
        })
    };
    let functions = distinct(
        calls.iter().copied().chain(source.conclusion.functions()).chain(source.functions()),
    );
    let (own, others): (Vec<_>, Vec<_>) =
        functions.into_iter().filter(|&it| !is_basic(it)).partition(|it| calls.contains(it));
    let choices = |names: Vec<Symbol>| {
        names.into_iter().map(castings).filter(|it| !it.is_empty()).collect::<Vec<_>>()
    };
    let (rest, mut found) = (combinations(&choices(others), READINGS / 2), Vec::new());
    for casting in combinations(&choices(own), TRIGGER_CASTINGS) {
        let left = cast(trigger, &casting);
        let Some((stuck, bindings)) =
            stuck.iter().find_map(|it| Some((it, instance_of(&left, &it.term)?)))
        else {
            continue;
        };
        for more in &rest {
            let whole = [&casting[..], more].concat();
            found.push(Reading {
                statement: source.map(|term| cast(term, &whole)),
                stuck,
                bindings: bindings.clone(),
            });
        }
    }
    found.truncate(READINGS);
    found
}

/// The orders in which a function may take another's arguments, that one's own first.
fn orders(arity: usize, is_same: bool) -> Vec<Vec<usize>> {
    let own: Vec<usize> = (0..arity).collect();
    if is_same || arity > MOST_REORDERED {
        return vec![own];
    }
    let all = combinations(&vec![own; arity], usize::MAX).into_iter();
    all.filter(|order| distinct(order).len() == arity).collect()
}
