//! Right sides under an operator that cannot be inverted: every pair of the bank's first terms is
//! tried, on one case at first.

use crate::cluster::is_basic;
use crate::conjecture::{Bank, Operator, Tests};
use crate::logic::World;
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::tuning::analogy::MOST_COMBINERS;
use crate::tuning::engines::LARGEST_TERM;

/// The binary functions with which these functions join a recursive call's result to something,
/// or update an argument, apart from those that synthesis inverts.
pub fn combiners(world: &World, functions: &[Symbol]) -> Vec<Symbol> {
    let mut found = Vec::new();
    for function in functions.iter().filter_map(|&name| world.theory.function(name)) {
        let recurs = |term: &Term| term.head().is_some_and(|head| function.clique.contains(&head));
        let body = function.body.as_ref().and_then(|body| body.flattened(LARGEST_TERM));
        for term in body.iter().flat_map(Term::subterms) {
            let joins = (!recurs(term) && term.args().iter().any(recurs)).then_some(term);
            let updates = term.args().iter().filter(|_| recurs(term)).zip(&function.formals);
            let updates = updates.filter(|(arg, formal)| arg.args().contains(&Term::Var(**formal)));
            let calls = joins.into_iter().chain(updates.map(|(arg, _)| arg));
            found.extend(
                calls.filter(|call| call.args().len() == 2 && !recurs(call)).filter_map(Term::head),
            );
        }
    }
    found.retain(|&name| !is_basic(name) && name != sym!("BINARY-APPEND"));
    distinct(found).into_iter().take(MOST_COMBINERS).collect()
}

/// Finds `(op a b)` among the bank's first `most` terms, but for pairs of the first `done`. What is
/// found goes to the bank's hits. Returns how many terms have now been paired.
pub fn pair(
    tests: &mut Tests,
    bank: &mut Bank,
    operators: &[Operator],
    done: usize,
    most: usize,
) -> usize {
    let count = bank.entries.len().min(most);
    // The case with the target's rarest value rules out most.
    let target = bank.target.values.clone();
    let mut rows: Vec<usize> = (0..target.len()).collect();
    rows.sort_by_key(|&row| {
        bank.entries[..count].iter().filter(|it| it.values[row] == target[row]).count()
    });
    for newest in done..count {
        let pairs = (0..=newest).flat_map(|other| [[other, newest], [newest, other]]);
        for (args, operator) in pairs.flat_map(|args| operators.iter().map(move |it| (args, it))) {
            let slots = operator.open_slots();
            let agrees = |tests: &mut Tests, row: usize| {
                tests.machine().apply(operator.id, &args.map(|arg| bank.entries[arg].values[row]))
                    == target[row]
            };
            if args.iter().zip(slots).all(|(&arg, kinds)| bank.fits(arg, kinds))
                && rows.iter().all(|&row| agrees(tests, row))
            {
                bank.apply(tests, operator, &args);
            }
        }
        if !bank.hits.is_empty() || tests.is_spent() {
            return newest + 1;
        }
    }
    count.max(done)
}
