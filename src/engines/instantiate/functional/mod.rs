//! Functional instances: the goal is a theorem about constrained functions, with others in their place.

mod earlier;
mod matching;

use rustc_hash::FxHashSet;

use crate::conjecture::Effort;
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{Candidate, Definition, Hint, Impasse, World, covers, placeholder, sides};
use crate::syntax::{Bindings, Symbol, Term, distinct};
use crate::theory::{Model, Origin, Statement};
use crate::tuning::hints::functional as tuning;
use earlier::as_before;
use matching::{Instantiation, Matcher};

pub const METHOD: Method = Method::reading("functional", jobs, propose).widening();

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    vec![Turn::whole(Effort::Quick, tuning::JOB)]
}

fn propose(world: &World, request: &Request) -> Ideas {
    let generic = generic_functions(world);
    let is_generic = |(name, fact): &&(Symbol, Statement)| {
        world.theory.theorem(*name).is_some()
            && fact.conclusion.functions().iter().any(|it| generic.contains(it))
    };
    let facts = if generic.is_empty() { Vec::new() } else { request.facts(world) };
    let theorems = Vec::from_iter(facts.into_iter().filter(is_generic).take(tuning::MOST_THEOREMS));
    let found = hints(&Matcher { world, generic: &generic }, &theorems, request.impasse);
    Ideas::from(found).after(tuning::WORK_PER_THEOREM * theorems.len() as u64)
}

fn generic_functions(world: &World) -> FxHashSet<Symbol> {
    let mut generic = FxHashSet::default();
    for function in world.theory.functions().iter().filter(|it| it.origin != Origin::BuiltIn) {
        let definition = match (&function.body, &function.model) {
            (Some(body), _) | (_, Some(Model::Choice { condition: body, .. })) => Some(body),
            _ => None,
        };
        if definition.is_none_or(|body| body.functions().iter().any(|name| generic.contains(name)))
        {
            generic.extend(function.clique.iter().copied().chain([function.name]));
        }
    }
    generic
}

fn hints(
    matcher: &Matcher,
    theorems: &[&(Symbol, Statement)],
    impasse: &Impasse,
) -> Vec<Candidate> {
    let goal = &impasse.goal;
    let mut ranked: Vec<(f32, Symbol, Instantiation)> = Vec::new();
    for (nearer, (name, theorem)) in theorems.iter().enumerate() {
        // Each call that the two have in common is evidence.
        let calls = theorem.conclusion.subterms().filter(|part| !part.args().is_empty()).count();
        if !impasse.is_theorem && calls < tuning::FEWEST_CALLS_FOR_LEMMA {
            continue;
        }
        let readings = readings(matcher, theorem, goal).into_iter().take(tuning::READINGS_KEPT);
        for reading in readings.map(|it| completed(matcher, theorem, goal, it)) {
            let is_changed = |(name, body): &(Symbol, Term)| body.head() != Some(*name);
            if reading.functions.iter().any(|it| is_changed(it) && matcher.is_constrained(it.0)) {
                let is_given = |hyp: &&Term| {
                    goal.hyps.iter().any(|own| !matcher.matches(hyp, own, &reading).is_empty())
                };
                let given = theorem.hyps.iter().filter(is_given).count();
                let cost = tuning::INSTANCE
                    + tuning::VAGUENESS / (calls + given).max(1) as f32
                    + tuning::UNSHARED_HYPOTHESIS
                        * (theorem.hyps.len().max(goal.hyps.len()) - given.min(goal.hyps.len()))
                            as f32
                    + (tuning::PER_NEARER.0 * nearer as f32).min(tuning::PER_NEARER.1);
                ranked.push((cost, *name, reading));
            }
        }
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut found = Vec::new();
    for (rank, (cost, theorem, reading)) in
        ranked.into_iter().take(tuning::MOST_INSTANCES).enumerate()
    {
        let cost = cost + tuning::LATER * rank as f32;
        let closed = closed_rules(matcher.world, &reading);
        let hint = Hint::FunctionalInstance(
            theorem,
            replacements(matcher.world, &reading),
            reading.variables,
        );
        if !closed.is_empty() {
            let opened = Hint::Together(vec![hint.clone(), Hint::Enable(closed)]);
            found.push(Candidate::hint(opened, cost + tuning::OPENED));
        }
        found.push(Candidate::hint(hint, cost));
    }
    found
}

/// The ways in which the theorem's conclusion is the goal's.
fn readings(matcher: &Matcher, theorem: &Statement, goal: &Statement) -> Vec<Instantiation> {
    let (pattern, start) = (&theorem.conclusion, Instantiation::default());
    if let Some(head) = pattern.head().filter(|&head| matcher.is_constrained(head))
        && let [Term::Var(variable)] = pattern.args()
    {
        // A bare predicate stands for the whole goal, as a property of one of its variables.
        let reading = |own| Instantiation {
            variables: [(*variable, Term::Var(own))].into_iter().collect(),
            functions: vec![(head, goal.formula().substitute(&[(own, Term::Var(placeholder(0)))]))],
        };
        return goal.conclusion.vars().into_iter().map(reading).collect();
    }
    let conclusions = match (pattern.head(), sides(pattern), sides(&goal.conclusion)) {
        (Some(relation), Some(_), Some([left, right])) => [[left, right], [right, left]]
            .map(|sides| Term::app(relation, sides.map(Term::clone)))
            .to_vec(),
        _ => vec![goal.conclusion.clone()],
    };
    conclusions.iter().flat_map(|term| matcher.matches(pattern, term, &start)).collect()
}

/// Adds the functions that the conclusion does not show: those under its definitions, in its
/// hypotheses, and in the constraints.
fn completed(
    matcher: &Matcher,
    theorem: &Statement,
    goal: &Statement,
    reading: Instantiation,
) -> Instantiation {
    let mut reading = matcher.through_definitions(reading);
    for hyp in &theorem.hyps {
        let predicate = hyp
            .head()
            .filter(|&head| matcher.is_constrained(head) && reading.replacement(head).is_none());
        if let Some(predicate) =
            predicate.zip(matcher.concrete(&Term::conjoin(hyp.args()), &reading))
        {
            let (predicate, vars) = (predicate.0, predicate.1.vars());
            let given = goal.hyps.iter().filter(|own| vars.is_empty() || covers(&vars, own));
            let given = Term::conjoin(&given.cloned().collect::<Vec<_>>());
            reading
                .functions
                .extend(matcher.abstraction(hyp, &given, &reading).map(|body| (predicate, body)));
        } else if let Some(found) = likeliest_first(&goal.hyps, hyp)
            .flat_map(|own| matcher.matches(hyp, own, &reading))
            .next()
        {
            reading = found;
        }
    }
    through_constraints(matcher, as_before(matcher, matcher.through_definitions(reading)))
}

/// A hypothesis most often stands for itself.
fn likeliest_first<'a>(hyps: &'a [Term], pattern: &Term) -> impl Iterator<Item = &'a Term> {
    let (same, others): (Vec<_>, Vec<_>) = hyps.iter().partition(|it| it.head() == pattern.head());
    same.into_iter().chain(others)
}

/// A function that is constrained along with a replaced one must be replaced too. A theorem about
/// the replacement that looks like the constraint shows by what.
fn through_constraints(matcher: &Matcher, mut reading: Instantiation) -> Instantiation {
    let (variables, facts) = (std::mem::take(&mut reading.variables), &matcher.world.facts);
    let own: Vec<Symbol> =
        reading.functions.iter().flat_map(|(_, body)| body.functions()).collect();
    let functions = matcher.world.theory.functions();
    let signatures = functions.split(|function| !matcher.is_constrained(function.name));
    let fellows: Vec<Symbol> = signatures
        .filter(|signature| signature.iter().any(|it| reading.replacement(it.name).is_some()))
        .flatten()
        .map(|it| it.name)
        .filter(|name| !own.contains(name))
        .collect();
    let is_constraint = |fact: &&Statement| {
        let mut generic =
            fact.functions().into_iter().filter(|name| matcher.generic.contains(name));
        generic.all(|name| fellows.contains(&name))
    };
    let mut conditions = Vec::new();
    for constraint in facts.iter().map(|(_, fact)| fact).filter(is_constraint) {
        let formula = constraint.formula();
        let replaced =
            formula.functions().into_iter().filter_map(|name| reading.replacement(name)?.head());
        let replaced: Vec<Symbol> = replaced.collect();
        if replaced.is_empty() || matcher.unread(&formula, &reading).is_empty() {
            continue;
        }
        let alike = facts
            .iter()
            .map(|(_, fact)| fact)
            .filter(|fact| fact.functions().iter().any(|it| replaced.contains(it)));
        let found =
            alike.flat_map(|fact| matcher.matches(&formula, &fact.formula(), &reading)).next();
        reading.functions = found.map_or(reading.functions, |found| found.functions);
        conditions.extend(constraint.hyps.iter().filter_map(Term::head));
    }
    for condition in distinct(conditions) {
        if fellows.contains(&condition) && reading.replacement(condition).is_none() {
            reading.functions.push((condition, Term::T));
        }
    }
    Instantiation { variables, ..reading }
}

/// The replacements that change something, with formals that a user would write.
fn replacements(world: &World, reading: &Instantiation) -> Vec<Definition> {
    let written = reading.functions.iter().filter_map(|(name, body)| {
        let own = &world.theory.function(*name)?.formals;
        let numbered = (1..).map(|number| world.package.intern(format!("X{number}").as_bytes()));
        let free = own.iter().copied().chain(numbered).filter(|it| !body.vars().contains(it));
        let formals: Vec<Symbol> =
            distinct(free.take(2 * own.len())).into_iter().take(own.len()).collect();
        let renaming: Bindings =
            (0..own.len()).map(placeholder).zip(formals.iter().copied().map(Term::Var)).collect();
        let definition = Definition { name: *name, formals, body: body.substitute(&renaming) };
        (definition.synonym() != Some(*name)).then_some(definition)
    });
    written.collect()
}

/// The constraints must be proved of the replacements, perhaps by what is disabled.
fn closed_rules(world: &World, reading: &Instantiation) -> Vec<Symbol> {
    let own = distinct(reading.functions.iter().flat_map(|(_, body)| body.functions()));
    let is_own = |name: &Symbol| own.contains(name) && world.is_opaque(*name);
    let rules = world.facts.iter().rev().filter(|(name, fact)| {
        world.theory.theorem(*name).is_some_and(|it| !it.enabled && !it.classes.is_empty())
            && fact.conclusion.functions().iter().any(is_own)
    });
    let rules = rules.map(|(name, _)| *name).take(tuning::MOST_OPENED);
    world.disabled(own.iter().copied()).into_iter().chain(rules).collect()
}
