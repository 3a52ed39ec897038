//! Exactly when a test holds of something that is built from parts, said of the parts.

use crate::conjecture::{Draft, Tests, candidates, complete, kind};
use crate::engines::explore::nests::patterns;
use crate::logic::{Candidate, Focus, Hint, World, atom, combinations, placeholder};
use crate::syntax::Term;
use crate::theory::Statement;
use crate::tuning::engines::SCREENING;
use crate::tuning::engines::notions as tuning;

/// For the nests in the checkpoint's conclusion. `notions` are calls on placeholders.
pub fn exact_conditions(
    world: &World,
    tests: &mut Tests,
    focus: &Focus,
    notions: &[Term],
) -> Vec<Candidate> {
    let claim = Statement::new(Vec::new(), atom(&focus.statement.conclusion).clone());
    let nests = patterns(world, &claim).into_iter().filter(|it| it.is_test && !it.is_bare());
    let found = nests.take(tuning::MOST_NESTS).find_map(|it| equivalence(tests, it.term, notions));
    let step = "found when a test holds, in terms of a new notion";
    let Some(statement) = found else { return Vec::new() };
    // The test looks at two elements at a time, and the induction must too.
    let subject = claim.conclusion.head();
    let mut rules =
        candidates(world, tests, Draft::new(statement, step, tuning::EXACT).oriented(), focus);
    for lemma in rules.iter_mut().filter_map(Candidate::lemma_mut) {
        let mut calls = lemma.statement.conclusion.subterms();
        let first = calls.find(|it| it.head() == subject && it.size() == 2).cloned();
        lemma.hints.extend(first.map(Hint::Induct));
    }
    rules
}

/// Of the facts that follow from the test, those that together give it back.
fn equivalence(tests: &mut Tests, test: Term, notions: &[Term]) -> Option<Statement> {
    let claim = Statement::new(Vec::new(), test.clone());
    let cases = tests.natural_cases(&claim);
    let variables = test.vars().into_iter().map(Term::Var);
    let (lists, elements): (Vec<_>, Vec<_>) =
        variables.partition(|it| tests.kind_of(it, &cases) == kind::LIST);
    let mut facts: Vec<Term> = lists.iter().map(|list| test.map_args(|_| list.clone())).collect();
    for pair in combinations(&[lists, elements], usize::MAX) {
        let bindings = [0, 1].map(|place| (placeholder(place), pair[place].clone()));
        facts.extend(notions.iter().map(|notion| notion.substitute(&bindings)));
    }
    facts.retain(|fact| tests.passes(&Statement::new(vec![test.clone()], fact.clone()), SCREENING));
    let needed = complete(tests, claim, &facts)?.hyps;
    facts.retain(|fact| needed.contains(fact));
    Some(Statement::new(Vec::new(), Term::equal(test, Term::conjoin(&facts))))
}
