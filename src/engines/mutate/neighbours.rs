//! The paper's analogy: the lemmas of the theorems in the goal's cluster, among the session's and the
//! learned books', with their functions mapped to the goal's.

use std::sync::Arc;

use crate::advice::Source;
use crate::cluster;
use crate::conjecture::{Draft, Effort, Tests, candidates};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::engines::shared::mutation::Mutator;
use crate::engines::shared::reconstruction::{Mapping, carried_hints};
use crate::logic::{Candidate, Hint, Impasse, World, combinations, open_wrappers, tidy, trigger};
use crate::sources::{Scope, Sources, shortlist};
use crate::syntax::{Symbol, Term, distinct};
use crate::theory::{Origin, Statement, Theory};
use crate::tuning::analogy::STUCK_FOCI;
use crate::tuning::analogy::neighbours as tuning;

pub const METHOD: Method = Method::conjecturing("neighbours", jobs, propose);

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    Turn::both(tuning::JOBS)
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    analogies(world, tests, request).into()
}

struct SourceLemma {
    theory: Arc<Theory>,
    source: Source,
    cost: f32,
}

fn analogies(world: &World, tests: &mut Tests, request: &Request) -> Vec<Candidate> {
    let mut mutator = Mutator::default();
    let (precedents, impasse) = (&*request.precedents.sources, request.impasse);
    let effort = request.job.effort;
    let stuck: Vec<Symbol> = distinct(
        impasse.foci.iter().take(STUCK_FOCI).flat_map(|focus| focus.statement.functions()),
    );
    let stuck: Vec<Symbol> = world.under(&stuck, 0);
    let targets: Vec<Symbol> = world.under(&stuck, 1).into_iter().take(tuning::TARGETS).collect();
    let mut found =
        if effort == Effort::Quick { known_lemmas(world, precedents, &stuck) } else { Vec::new() };
    let mut sources = used_by_neighbours(precedents, &impasse.goal);
    sources.extend(resembling(world, request));
    let (most_sources, most_mappings) =
        (effort.pick(tuning::SOURCES), effort.pick(tuning::MAPPINGS));
    for lemma in sources.into_iter().take(most_sources) {
        let Some(theorem) = lemma.theory.theorem(lemma.source.lemma) else { continue };
        let Some(formula) = theorem.formula.flattened(tuning::LARGEST_SOURCE) else { continue };
        let is_shared = |name: Symbol| world.is_opaque(name) && lemma.source.book.is_none();
        let statement =
            tidy(&Statement::from_formula(&open_wrappers(&lemma.theory, &formula, &is_shared)));
        let mappings = mappings(world, precedents, &lemma, &statement, &targets, &stuck);
        for (mapping, mapping_cost) in mappings.into_iter().take(most_mappings) {
            let mutants = mutator.mutate(world, tests, &statement, &mapping, impasse, effort);
            let is_fruitful = !mutants.is_empty();
            for (mutant, cost, step) in mutants {
                let mut draft =
                    Draft::new(mutant, step, lemma.cost + mapping_cost + cost).oriented();
                draft.source = Some(lemma.source.clone());
                draft.hints = carried_hints(&theorem.hints, &mapping);
                found.extend(candidates(world, tests, draft, &impasse.foci[0]));
            }
            // The first good analogy is usually the one, and the user is waiting.
            if tests.is_spent() || effort == Effort::Quick && is_fruitful {
                return found;
            }
        }
    }
    found
}

/// Learned books that already have lemmas about the stuck functions.
fn known_lemmas(world: &World, precedents: &Sources, stuck: &[Symbol]) -> Vec<Candidate> {
    let mut known = precedents.library.lemmas_about(&world.theory, stuck, tuning::LEARNED_LEMMAS);
    let mut books = Vec::new();
    known.retain(|lemma| {
        world.theory.theorem(lemma.name).is_none() && !books.contains(&lemma.book) && {
            books.push(lemma.book.clone());
            true
        }
    });
    let includes = known.into_iter().take(tuning::LEARNED_BOOKS).map(|lemma| {
        Hint::Include(
            lemma.include,
            Some(Source { theorem: None, lemma: lemma.name, book: Some(lemma.book) }),
        )
    });
    includes
        .enumerate()
        .map(|(rank, hint)| Candidate::hint(hint, tuning::LEARNED_BOOK.at(rank)))
        .collect()
}

/// The analogy mappings of a lemma's functions, most alike first. Its left side must come out
/// as a call of something stuck.
fn mappings(
    world: &World,
    precedents: &Sources,
    SourceLemma { theory, source, .. }: &SourceLemma,
    lemma: &Statement,
    targets: &[Symbol],
    stuck: &[Symbol],
) -> Vec<(Mapping, f32)> {
    let mut from = mappable(theory, &lemma.conclusion.functions());
    // An `append` that only joins the right side's parts is background, as `+` is.
    let joins = |name: &Symbol| {
        theory.function(*name).is_some_and(|function| {
            function.origin == Origin::BuiltIn && function.formals.len() == 2
        })
    };
    from.retain(|name| !joins(name) || trigger(&lemma.conclusion).functions().contains(name));
    let head = trigger(&lemma.conclusion).functions().into_iter().find(|name| from.contains(name));
    let choices: Vec<Vec<(Symbol, Symbol, f32)>> = precedents
        .counterparts((theory, &from), (&world.theory, targets))
        .into_iter()
        .map(|(name, alike)| {
            let alike = alike
                .into_iter()
                .filter(|(to, _)| Some(name) != head || stuck.contains(to))
                .take(tuning::COUNTERPARTS)
                .enumerate();
            let mut options: Vec<_> = alike
                .map(|(rank, (to, similarity))| {
                    (
                        name,
                        to,
                        tuning::PER_UNLIKENESS * (1.0 - similarity as f32)
                            + tuning::PER_RANK * rank as f32,
                    )
                })
                .collect();
            let is_shared = theory.function(name).map(|f| &f.body)
                == world.theory.function(name).map(|f| &f.body);
            if is_shared && Some(name) != head && options.iter().all(|option| option.1 != name) {
                options.push((name, name, tuning::UNCHANGED));
            }
            options
        })
        .collect();
    let mut mappings: Vec<(Mapping, f32)> = combinations(&choices, tuning::ENUMERATED)
        .into_iter()
        .filter(|pairs| pairs.iter().any(|(from, to, _)| from != to) || source.book.is_some())
        .map(|pairs| {
            let merged = pairs.len() - distinct(pairs.iter().map(|pair| pair.1)).len();
            let cost =
                pairs.iter().map(|pair| pair.2).sum::<f32>() + tuning::MERGED * merged as f32;
            (pairs.into_iter().map(|(from, to, _)| (from, to)).collect(), cost)
        })
        .collect();
    mappings.sort_by(|a, b| a.1.total_cmp(&b.1));
    mappings
}

fn used_by_neighbours(precedents: &Sources, goal: &Statement) -> Vec<SourceLemma> {
    let mut found: Vec<SourceLemma> = Vec::new();
    let near = precedents.theorems(goal, Scope::Near);
    for neighbour in shortlist(near.iter().collect(), tuning::NEIGHBOURS, |it| it.used_lemmas) {
        let (theory, theorem) = (&neighbour.theory, neighbour.theorem());
        let lemmas = if theorem.used.is_some() {
            cluster::rank_lemmas(theory, theorem.name, precedents.clustering)
        } else {
            likely_lemmas(theory, theorem.name)
        };
        let has_definitions = |name: &Symbol| {
            theory
                .theorem(*name)
                .is_some_and(|lemma| !mappable(theory, &lemma.formula.functions()).is_empty())
        };
        for (rank, lemma) in
            lemmas.into_iter().filter(has_definitions).take(tuning::LEMMAS_OF_EACH).enumerate()
        {
            let source =
                Source { theorem: Some(theorem.name), lemma, book: neighbour.book.clone() };
            let cost = (1.0 - neighbour.proximity) * tuning::PER_DISTANCE
                + tuning::PER_RANK * rank as f32
                + if neighbour.in_cluster { 0.0 } else { tuning::OUTSIDE_CLUSTER };
            if found.iter().all(|old| (old.source.lemma, &old.source.book) != (lemma, &source.book))
            {
                found.push(SourceLemma { theory: theory.clone(), source, cost });
            }
        }
    }
    found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    found.truncate(tuning::LEMMAS_OF_ALL);
    found
}

/// The functions that an analogy may replace; the others are background.
fn mappable(theory: &Theory, functions: &[Symbol]) -> Vec<Symbol> {
    let is_mappable = |name: &Symbol| {
        theory
            .function(*name)
            .is_some_and(|function| function.is_recursive() || function.origin != Origin::BuiltIn)
    };
    functions.iter().copied().filter(is_mappable).collect()
}

/// Nothing records what an included theorem used, so guess: the rules just before it that speak of
/// the functions under it.
fn likely_lemmas(theory: &Theory, name: Symbol) -> Vec<Symbol> {
    let Some(theorem) = theory.theorem(name) else { return Vec::new() };
    let reached =
        theory.reach(theorem.formula.functions(), |function| function.origin != Origin::BuiltIn);
    let under = mappable(theory, &reached.into_iter().map(|(name, _)| name).collect::<Vec<_>>());
    let earlier: Vec<_> = theory.theorems().iter().take_while(|other| other.name != name).collect();
    let related = earlier
        .into_iter()
        .rev()
        .take(tuning::EARLIER_RULES)
        .filter(|other| other.origin != Origin::BuiltIn)
        .filter(|other| other.formula.functions().iter().any(|function| under.contains(function)));
    related.map(|other| other.name).collect()
}

/// Earlier lemmas whose left side is a stuck nest but for one of its two functions.
fn resembling(world: &World, request: &Request) -> Vec<SourceLemma> {
    let nests = |term: &Term| -> Vec<(Option<Symbol>, Option<Symbol>)> {
        let inner = term.args().iter().filter(|arg| world.is_opaque_call(arg));
        inner.map(|arg| (term.head(), arg.head())).collect()
    };
    let terms = request
        .impasse
        .foci
        .iter()
        .take(STUCK_FOCI)
        .flat_map(|focus| focus.statement.terms())
        .flat_map(Term::subterms);
    let stuck: Vec<_> = distinct(terms.filter(|term| world.is_opaque_call(term)).flat_map(nests));
    let is_close = |lemma: &Statement| {
        nests(trigger(&lemma.conclusion)).iter().any(|own| {
            !stuck.contains(own) && stuck.iter().any(|nest| own.0 == nest.0 || own.1 == nest.1)
        })
    };
    let close = request
        .facts(world)
        .into_iter()
        .filter(|(_, lemma)| is_close(lemma))
        .take(tuning::RESEMBLING.0);
    close
        .map(|(name, _)| SourceLemma {
            theory: world.theory.clone(),
            source: Source { theorem: None, lemma: *name, book: None },
            cost: tuning::RESEMBLING.1,
        })
        .collect()
}
