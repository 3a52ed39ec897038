//! A template is a rule of the books with blanks for its functions. Each stuck function is clustered
//! with the books' definitions, and a stuck nest is given the templates that its clusters' nests
//! have, the commonest first: with their hypotheses, rule class and hints, and failing that, mutated.

use std::sync::Arc;

use super::readings::{Reading, readings};
use super::shapes::{LemmaShape, Roles, shapes};
use crate::advice::Source;
use crate::conjecture::{Draft, Effort, Tests, candidates, kind};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::engines::shared::completion::{completed, context, is_known, truth_at};
use crate::engines::shared::mutation::Mutator;
use crate::engines::shared::reconstruction::{Mapping, carried_hints};
use crate::engines::shared::stuck::{
    Names, Stuck, is_well_formed, source, stand_ins, stuck_terms, with_hidden_nests,
};
use crate::engines::transfer::cone::classes;
use crate::library::index::Mate;
use crate::logic::{Candidate, Impasse, World, sides, trigger};
use crate::syntax::{Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::analogy::templates::*;
use crate::tuning::index as tuning;

pub const METHOD: Method = Method::conjecturing("mined", jobs, propose).widening();

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    Turn::both(JOBS)
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let index = request.index();
    if index.is_empty() {
        return Vec::new().into();
    }
    let stuck = with_hidden_nests(world, stuck_terms(request.impasse));
    let names = Names::new(world, index, &stuck);
    let roles = roles(world, tests, request, &stuck, &names);
    let shapes = shapes(world, request, &stuck, &roles);
    tests.charge(tuning::SCAN_WORK);
    let effort = usize::from(request.job.effort == Effort::Thorough);
    let (mut found, mut settled) = (Vec::new(), Vec::new());
    let mut unsolved: Vec<(&LemmaShape, Source, Reading)> = Vec::new();
    for shape in shapes.iter().take(SHAPES[effort] * request.impasse.width()) {
        let rule = (!tests.is_spent() && !settled.contains(&&shape.nest))
            .then(|| index.rule(shape.best.0));
        let Some((theorem, rule)) = rule.flatten() else { continue };
        let (variables, credit) =
            (stand_ins(&rule.statement), source(index, shape.best.0, &theorem));
        let (statement, trigger) = (
            rule.statement.map(|it| it.substitute(&variables)),
            rule.trigger.substitute(&variables),
        );
        for reading in readings(world, (&statement, &trigger), &shape.nest, &roles, &stuck) {
            if let Some(lemma) = as_it_stands(world, tests, request, &reading) {
                settled.extend(
                    (lemma.hyps.is_empty() && sides(&lemma.conclusion).is_some())
                        .then_some(&shape.nest),
                );
                let mut draft = Draft::new(lemma, "filled in a template of the books", shape.cost);
                draft.hints = carried_hints(&theorem.hints, &reading.mapping);
                let mut forms = credited(world, tests, request, draft, &credit, reading.stuck);
                for form in &mut forms {
                    let is_alike =
                        form.lemma_mut().is_some_and(|it| classes(&theorem)[0] == it.class);
                    form.cost += if is_alike { 0.0 } else { OTHER_CLASS };
                }
                found.extend(forms);
                break;
            }
            if sides(&reading.statement.conclusion).is_some_and(|[left, right]| left != right)
                && reading.stuck.term.head() != Some(sym!("CONS"))
                && unsolved.iter().all(|it| it.0.nest != shape.nest)
            {
                unsolved.push((shape, credit.clone(), reading));
            }
        }
    }
    unsolved.retain(|(shape, ..)| !settled.contains(&&shape.nest));
    let mut mutator = Mutator::default();
    for (shape, credit, mut reading) in unsolved.into_iter().take(MUTATED[effort]) {
        let checkpoint = &request.impasse.foci[reading.stuck.focus].statement;
        reading.statement.hyps.extend(context(
            world,
            tests,
            request.impasse,
            checkpoint,
            &reading.bindings,
        ));
        let own = reading.statement.functions().into_iter().chain(shape.nest.iter().copied());
        let same: Mapping =
            own.filter(|&name| world.is_opaque(name)).map(|name| (name, name)).collect();
        let mutants = mutator.mutate(
            world,
            tests,
            &reading.statement,
            &same,
            request.impasse,
            request.job.effort,
        );
        for (mutant, extra, step) in mutants {
            found.extend(credited(
                world,
                tests,
                request,
                Draft::new(mutant, step, shape.cost + extra),
                &credit,
                reading.stuck,
            ));
        }
    }
    found.into()
}

/// ACL2 takes a list for 0, so much that is said of numbers is true of lists, and useless.
fn counts_no_number(tests: &mut Tests, claim: &Term) -> bool {
    let compared = claim.subterms().filter_map(|part| part.call::<2>(sym!("<"))).flatten();
    compared.filter(|side| side.head().is_some()).any(|side| {
        let cases = tests.natural_cases(&Statement::new(Vec::new(), claim.clone()));
        tests.kind_of(side, &cases) != kind::NUMBER
    })
}

fn credited(
    world: &World,
    tests: &mut Tests,
    request: &Request,
    draft: Draft,
    source: &Source,
    stuck: &Stuck,
) -> Vec<Candidate> {
    let mut draft = draft.oriented();
    draft.source = Some(source.clone());
    candidates(world, tests, draft, &request.impasse.foci[stuck.focus])
}

fn roles(
    world: &World,
    tests: &mut Tests,
    request: &Request,
    stuck: &[Stuck],
    names: &Names,
) -> Roles {
    let is_users = |name| world.theory.function(name).is_some_and(|it| it.origin == Origin::User);
    // A book's function that has a user's name is seldom the same.
    let same = names.iter().filter(|&(_, name)| !is_users(name));
    let mut roles: Roles = same.map(|(key, name)| (key, vec![(name, 1.0)])).collect();
    let functions = distinct(stuck.iter().filter_map(|it| it.term.head()));
    for function in world.under(&functions, 1).into_iter().take(CLUSTERED_FUNCTIONS) {
        let mates: Arc<[Mate]> = tests.finally(("mates", function), |tests| {
            tests.charge(tuning::CLUSTERING_WORK);
            request.precedents.sources.mates(&world.theory, function).into()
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
    world: &World,
    tests: &mut Tests,
    request: &Request,
    reading: &Reading,
) -> Option<Statement> {
    let Reading { statement: Statement { hyps, conclusion }, stuck, bindings, .. } = reading;
    let checkpoint = &request.impasse.foci[stuck.focus].statement;
    let is_false = |tests: &mut Tests| {
        truth_at(tests, checkpoint, &conclusion.substitute(bindings))
            .is_some_and(|share| share < 1.0)
    };
    if !is_well_formed(world, conclusion)
        || stuck.ignores(conclusion, bindings, request.impasse)
        || is_false(tests)
        || counts_no_number(tests, conclusion)
    {
        return None;
    }
    let mut pool: Vec<Term> =
        hyps.iter().filter(|hyp| is_well_formed(world, hyp)).cloned().collect();
    pool.retain(|hyp| {
        truth_at(tests, checkpoint, &hyp.substitute(bindings)).is_none_or(|share| share == 1.0)
    });
    pool.extend(context(world, tests, request.impasse, checkpoint, bindings));
    let renames =
        |hyp: &Term| sides(hyp).is_some_and(|it| it.iter().all(|side| side.as_var().is_some()));
    pool.retain(|hyp| !hyp.contains(trigger(conclusion)) && !renames(hyp));
    let lemma = completed(tests, conclusion, pool)?;
    (!is_known(world, request.impasse, &lemma)).then_some(lemma)
}
