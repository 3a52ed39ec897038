//! Congruence rules for the user's equivalence relations.

use crate::conjecture::{Draft, Effort, Tests, candidates};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::eval::TestResult;
use crate::logic::{
    Candidate, Focus, Impasse, World, atom, instance_of, is_congruence, placeholder,
};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::engines::CONFIRMING;
use crate::tuning::engines::unblocking as tuning;

pub const METHOD: Method = Method::conjecturing("congruence", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    Turn::each_focus(impasse, Effort::Quick, tuning::JOB).collect()
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    congruences(world, tests, &request.impasse.assumed, request.focus()).into()
}

/// Congruences for the places where ACL2 knows an equivalent term, and may not put it in.
fn congruences(
    world: &World,
    tests: &mut Tests,
    assumed: &[Statement],
    focus: &Focus,
) -> Vec<Candidate> {
    let mut found = Vec::new();
    for (function, place, relation) in places(world, assumed, &focus.statement) {
        let arity = world.theory.function(function).map_or(0, |function| function.formals.len());
        let variable = |index| Term::Var(placeholder(index));
        let call = Term::app(function, (0..arity).map(variable));
        let changed = call.replace(&variable(place), &variable(arity));
        let hyp = Term::app(relation, [variable(place), variable(arity)]);
        let strongest = [sym!("EQUAL"), relation, sym!("IFF")]
            .into_iter()
            .map(|outer| {
                Statement::new(vec![hyp.clone()], Term::app(outer, [call.clone(), changed.clone()]))
            })
            .find(|congruence| {
                !matches!(tests.test(congruence, CONFIRMING), TestResult::Failed(_))
            });
        if let Some(congruence) = strongest {
            let draft = Draft::new(congruence, "conjectured a congruence", 0.0);
            found.extend(candidates(world, tests, draft, focus));
        }
    }
    found
}

/// Each function and argument position with a term that a hypothesis or a rule relates to another.
fn places(
    world: &World,
    assumed: &[Statement],
    checkpoint: &Statement,
) -> Vec<(Symbol, usize, Symbol)> {
    let rules = || assumed.iter().chain(world.facts.iter().map(|(_, fact)| fact));
    let mut found = Vec::new();
    for &relation in &world.equivalences {
        let given = checkpoint.hyps.iter().filter_map(|hyp| hyp.call::<2>(relation));
        let given: Vec<&Term> = given.flatten().collect();
        let rewritten = rules().filter_map(|rule| Some(&rule.conclusion.call::<2>(relation)?[0]));
        let rewritten: Vec<&Term> = rewritten.filter(|left| left.head().is_some()).collect();
        let is_known = |function: Symbol, place: usize| {
            rules().filter(|rule| is_congruence(world, rule)).any(|rule| {
                let left = &rule.conclusion.args()[0];
                rule.hyps[0].head() == Some(relation)
                    && left.head() == Some(function)
                    && left.args().get(place) == rule.hyps[0].args().first()
            })
        };
        for call in checkpoint.terms().flat_map(|literal| atom(literal).subterms()) {
            let is_function = |&head: &Symbol| {
                head != relation && (world.is_opaque(head) || head == sym!("CONS"))
            };
            let Some(function) = call.head().filter(is_function) else { continue };
            for (place, arg) in call.args().iter().enumerate() {
                let has_equivalent = given.contains(&arg)
                    || rewritten.iter().any(|left| instance_of(left, arg).is_some());
                if has_equivalent && !is_known(function, place) {
                    found.push((function, place, relation));
                }
            }
        }
    }
    distinct(found).into_iter().take(tuning::MOST_CONGRUENCES).collect()
}
