//! `:cases` hints.

use crate::logic::{Candidate, Hint, Impasse, World, atom};
use crate::syntax::{Term, Value, distinct, sym};
use crate::tuning::hints::steering as tuning;

/// ACL2 does not split an equation between two tests into its two directions.
pub fn truth_cases(world: &World, impasse: &Impasse) -> Option<Candidate> {
    impasse.foci.iter().filter(|focus| focus.top_level).take(tuning::MOST_CASE_FOCI).find_map(
        |focus| {
            let sides = focus.statement.conclusion.call::<2>(sym!("EQUAL"))?;
            let is_test = sides.iter().all(|side| side.head().is_some())
                && sides.iter().any(|side| world.is_boolean(side));
            is_test.then(|| {
                Candidate::hint(Hint::Cases(vec![sides[0].clone()]), tuning::BOTH_DIRECTIONS)
            })
        },
    )
}

/// Hypotheses that leave an integer few values let ACL2 compute with each, if it is told to.
pub fn value_cases(world: &World, impasse: &Impasse) -> Vec<Candidate> {
    let mut splits: Vec<Vec<Term>> = Vec::new();
    for checkpoint in
        impasse.foci.iter().filter(|focus| focus.top_level).map(|focus| &focus.statement)
    {
        let calls =
            checkpoint.terms().flat_map(Term::subterms).filter(|term| world.is_opaque_call(term));
        for variable in distinct(calls.flat_map(Term::vars)).into_iter().map(Term::Var) {
            let few = integer_range(&variable, &checkpoint.hyps).filter(|(least, most)| {
                (1..tuning::MOST_VALUES).contains(&most.saturating_sub(*least))
            });
            splits.extend(few.map(|(least, most)| {
                (least..=most)
                    .map(|value| Term::equal(variable.clone(), Term::int(value)))
                    .collect()
            }));
        }
    }
    let cost = |tests: &[Term]| tuning::VALUES + tests.len() as f32 / tuning::VALUES_PER_COST;
    let splits = distinct(splits).into_iter().take(2);
    splits.map(|tests| Candidate::hint(Hint::Cases(tests.clone()), cost(&tests))).collect()
}

/// The least and the greatest value that the hypotheses allow an integer.
fn integer_range(variable: &Term, hyps: &[Term]) -> Option<(i64, i64)> {
    let is = |recognizer| hyps.contains(&Term::app(recognizer, [variable.clone()]));
    let mut least = [(sym!("POSP"), 1), (sym!("NATP"), 0), (sym!("INTEGERP"), i64::MIN)]
        .into_iter()
        .find_map(|(recognizer, least)| is(recognizer).then_some(least))?;
    let mut most = i64::MAX;
    for hyp in hyps {
        let Some([small, large]) = atom(hyp).call(sym!("<")) else { continue };
        let bound = |term: &Term| term.as_const().and_then(Value::as_int);
        match (bound(small), bound(large), atom(hyp) == hyp) {
            (None, Some(n), true) if small == variable => most = most.min(n.saturating_sub(1)),
            (None, Some(n), false) if small == variable => least = least.max(n),
            (Some(n), None, true) if large == variable => least = least.max(n.saturating_add(1)),
            (Some(n), None, false) if large == variable => most = most.min(n),
            _ => {}
        }
    }
    Some((least, most))
}
