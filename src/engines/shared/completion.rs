//! The hypotheses for a conclusion that an analogy suggests.

use crate::conjecture::{Tests, complete, recognizers, type_facts};
use crate::logic::{Impasse, World, covers, implies};
use crate::syntax::{Symbol, Term, distinct};
use crate::theory::Statement;

/// The conclusion with just the hypotheses from the pool that it needs, if any make it true.
pub fn completed(tests: &mut Tests, conclusion: &Term, pool: Vec<Term>) -> Option<Statement> {
    let pool = distinct(pool);
    tests.once(("completion", conclusion.clone(), pool.clone()), |tests| {
        complete(tests, Statement::new(Vec::new(), conclusion.clone()), &pool)
    })
}

/// What is true at a checkpoint of the terms that some variables stand for, said of the variables:
/// their types, and then the checkpoint's own hypotheses.
pub fn context(
    world: &World,
    tests: &mut Tests,
    impasse: &Impasse,
    checkpoint: &Statement,
    bindings: &[(Symbol, Term)],
) -> Vec<Term> {
    let (cases, mut pool) = (tests.cases_at(checkpoint), Vec::new());
    let recognizers = recognizers(world, [&impasse.goal, checkpoint]);
    for (variable, witness) in bindings {
        pool.extend(type_facts(world, tests, &recognizers, witness, &cases, *variable));
    }
    let mut by_size: Vec<_> =
        bindings.iter().filter(|(_, term)| term.as_const().is_none()).collect();
    by_size.sort_by_key(|(_, term)| std::cmp::Reverse(term.size()));
    let variables: Vec<Symbol> = bindings.iter().map(|(variable, _)| *variable).collect();
    let expressed = checkpoint.hyps.iter().map(|hyp| {
        by_size
            .iter()
            .fold(hyp.clone(), |hyp, (variable, term)| hyp.replace(term, &Term::Var(*variable)))
    });
    pool.extend(expressed.filter(|hyp| covers(&variables, hyp) && !hyp.vars().is_empty()));
    pool
}

/// The share of a checkpoint's cases on which a claim about its variables holds; `None` if tests
/// cannot tell.
pub fn truth_at(tests: &mut Tests, checkpoint: &Statement, claim: &Term) -> Option<f32> {
    let cases = tests.cases_at(checkpoint);
    let mut values = covers(&cases.vars, claim).then(|| tests.values(claim, &cases))?;
    values.retain(|value| value.is_known());
    let held = values.iter().filter(|value| value.is_true()).count();
    (!values.is_empty()).then(|| held as f32 / values.len() as f32)
}

/// Whether the failed attempt already had this lemma, or a stronger one.
pub fn is_known(world: &World, impasse: &Impasse, lemma: &Statement) -> bool {
    let facts = world.facts.iter().map(|(_, fact)| fact);
    facts.chain(&impasse.assumed).any(|fact| implies(fact, lemma))
}
