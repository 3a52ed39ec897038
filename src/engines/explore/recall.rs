//! Lemmas that an earlier search of the session proved, whether or not the user took them.

use std::sync::Arc;

use crate::conjecture::{Effort, Tests};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::engines::shared::completion::is_known;
use crate::eval::TestResult;
use crate::logic::{
    Candidate, Focus, Impasse, Lemma, Move, RuleClass, World, instance_of, instances, trigger,
};
use crate::syntax::Term;
use crate::tuning::engines::SCREENING;
use crate::tuning::engines::recall as tuning;

pub const METHOD: Method = Method::testing("recall", jobs, propose);

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    vec![Turn::whole(Effort::Quick, 0.0)]
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let (impasse, mut found) = (request.impasse, Vec::new());
    for lemma in request.precedents.proved.iter().rev() {
        tests.charge(tuning::WORK_PER_LEMMA);
        let Some((focus, change)) =
            impasse.foci.iter().find_map(|it| Some((it, use_at(world, lemma, it)?)))
        else {
            continue;
        };
        let statement = &lemma.statement;

        // Its functions may have been undone, and defined anew.
        let is_defined = |call: &Term| {
            call.head().is_none_or(|head| {
                world.theory.function(head).is_some_and(|it| it.formals.len() == call.args().len())
            })
        };
        if !is_known(world, impasse, statement)
            && statement.terms().flat_map(Term::subterms).all(is_defined)
            && !matches!(tests.test(statement, SCREENING), TestResult::Failed(_))
        {
            let mut candidate = Candidate::new(change, tuning::LEMMA.at(found.len()));
            candidate
                .lemma_mut()
                .into_iter()
                .for_each(|it| it.checkpoint = focus.statement.formula());
            found.push(candidate);
        }
        if found.len() == tuning::MOST_LEMMAS {
            break;
        }
    }
    found.into()
}

/// How the lemma would bear on the checkpoint, if it would.
fn use_at(world: &World, lemma: &Arc<Lemma>, focus: &Focus) -> Option<Move> {
    let best = || instances(world, &lemma.statement, &focus.statement).into_iter().next();
    let is_close = |(_, score): &(_, f32)| *score >= tuning::LEAST_MATCH;
    match lemma.class {
        RuleClass::None if focus.top_level => {
            best().filter(is_close).map(|it| Move::Instance(lemma.clone(), it.0))
        }
        RuleClass::None => None,
        RuleClass::Rewrite => {
            let mut terms = focus.statement.terms().flat_map(Term::subterms);
            let fires =
                terms.any(|term| instance_of(trigger(&lemma.statement.conclusion), term).is_some());
            fires.then(|| Move::Rule(lemma.clone()))
        }
        _ => best().filter(is_close).map(|_| Move::Rule(lemma.clone())),
    }
}
