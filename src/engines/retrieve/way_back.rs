//! The smallest ways back for a proof that used to pass. Each holds for that proof alone, so none
//! undoes the user's change.

use crate::advice::Provenance;
use crate::conjecture::{Draft, Effort, Tests, candidates};
use crate::engines::method::{Ideas, Method, Request, Turn, WaysBack};
use crate::logic::{Candidate, Hint, Impasse, World, Written};
use crate::tuning::mending as tuning;

pub const METHOD: Method = Method::testing("way-back", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    Vec::from_iter(impasse.is_theorem.then(|| Turn::whole(Effort::Quick, tuning::JOB)))
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let WaysBack { enable, disable, lemmas, induction } = &request.precedents.ways_back;
    let enabling = enable.iter().map(|rule| match rule.as_symbol() {
        Some(name) => Hint::Enable(vec![name]),
        None => Hint::Written(Written::Enable(rule.clone())),
    });
    let mut theory: Vec<Hint> = enabling.collect();
    theory.extend(disable.iter().map(|&name| Hint::Disable(vec![name])));
    let whole = (theory.len() > 1).then(|| Hint::Together(theory.clone()));
    let hints = whole.into_iter().chain(theory.into_iter().take(tuning::SINGLE_RULES));
    let cost = |place: usize| tuning::THEORY + tuning::PER_PLACE * place as f32;
    let mut found: Vec<Candidate> =
        hints.enumerate().map(|(place, hint)| Candidate::hint(hint, cost(place))).collect();
    let variables = request.impasse.goal.vars();
    let induction = induction.iter().filter(|it| it.vars().iter().all(|it| variables.contains(it)));
    found.extend(induction.map(|it| Candidate::hint(Hint::Induct(it.clone()), tuning::INDUCTION)));
    for focus in request.impasse.foci.iter().take(1) {
        for lemma in lemmas.iter().take(tuning::LOST_RULES) {
            let draft = Draft::new(lemma.clone(), Provenance::AS_IT_WAS, tuning::LOST_RULE);
            found.extend(candidates(world, tests, draft.oriented(), focus));
        }
    }
    found.into()
}
