//! What each function does to a new notion. Nothing is known of it yet, and a proof by it needs a
//! dozen such facts, so they are proved in a batch, from the bottom of the call graph upwards.

use crate::conjecture::{Draft, Tests, candidates, complete, kind};
use crate::logic::{Candidate, Focus, Move, World, placeholder, recursive_case};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::engines::SCREENING;
use crate::tuning::engines::groundwork::{MOST_FORMALS, MOST_FUNCTIONS, PROOF};

/// `notions` are calls on a list and a bound, which are the first two placeholders.
pub fn groundwork(
    world: &World,
    tests: &mut Tests,
    focus: &Focus,
    notions: &[Term],
) -> Vec<Candidate> {
    let mut found = Vec::new();
    for list in lists(world, &focus.statement) {
        for notion in notions {
            for fact in facts(world, tests, notion, &list) {
                let draft = Draft::new(fact, "found what a function does to a new notion", 0.0);
                let rule = candidates(world, tests, draft.oriented(), focus).into_iter().next();
                if let Some(Move::Rule(lemma)) = rule.map(|it| it.change) {
                    found.push(Candidate::new(Move::Groundwork(lemma), PROOF.at(found.len())));
                }
            }
        }
    }
    found
}

/// A call of the function on variables, numbered from `first`.
fn bare(world: &World, name: Symbol, first: usize) -> Option<Term> {
    let function = world.theory.function(name)?;
    let variables = (0..function.formals.len()).map(|it| Term::Var(placeholder(first + it)));
    (function.is_recursive() && function.formals.len() <= MOST_FORMALS)
        .then(|| Term::app(name, variables))
}

/// The ways in which the checkpoint's functions make lists: each alone, and then each that lists
/// what another one makes, as a walk does a tree.
fn lists(world: &World, checkpoint: &Statement) -> Vec<Term> {
    let mut names = world.under(&checkpoint.conclusion.functions(), 1);
    names.retain(|&name| !world.is_invented(name));
    names.truncate(MOST_FUNCTIONS);
    names.sort_by_key(|&name| world.precedence(name));
    let mut found: Vec<Term> = names.into_iter().filter_map(|name| bare(world, name, 2)).collect();
    for call in checkpoint.conclusion.subterms() {
        if let (Some(outer), [inner]) = (call.head(), call.args()) {
            let inner = inner.head().and_then(|name| bare(world, name, 2));
            found.extend(inner.filter(|_| world.is_opaque(outer)).map(|it| Term::app(outer, [it])));
        }
    }
    found.retain(|call| !world.is_boolean(call));
    distinct(found)
}

/// That the notion holds of the list if it does of what goes into it, and perhaps of itself.
fn facts(world: &World, tests: &mut Tests, notion: &Term, list: &Term) -> Vec<Statement> {
    let of = |list: &Term| notion.substitute(&[(placeholder(0), list.clone())]);
    let claim = Statement::new(Vec::new(), of(list));
    let cases = tests.natural_cases(&Statement::new(Vec::new(), list.clone()));
    let variables = list.vars().into_iter().map(Term::Var);
    let (parts, elements): (Vec<_>, Vec<_>) =
        variables.partition(|it| tests.kind_of(it, &cases) == kind::LIST);
    let is_nest = list.args().iter().any(|arg| arg.head().is_some());
    let input =
        |part: &Term| of(&if is_nest { list.map_args(|_| part.clone()) } else { part.clone() });
    let mut pool: Vec<Term> = parts.iter().map(input).collect();
    let joined = Statement::new(Vec::new(), Term::equal(of(list), Term::conjoin(&pool)));
    if parts.len() > 1 && tests.passes(&joined, SCREENING) {
        return vec![joined];
    }
    // Facts about the two functions apart give that of their nest.
    if is_nest && holds_of_outer(tests, &of, list) {
        return Vec::new();
    }
    let first = Term::app(sym!("CAR"), [Term::Var(placeholder(0))]);
    let conditions = recursive_case(&world.theory, notion).map(|it| it.0).unwrap_or_default();
    for test in conditions.iter().filter(|it| it.contains(&first)) {
        pool.extend(elements.iter().map(|element| test.replace(&first, element)));
    }
    let bounded = elements
        .iter()
        .filter(|_| !is_nest)
        .map(|element| claim.map(|it| it.replace(element, &Term::Var(placeholder(1)))));
    let mut found: Vec<Statement> = bounded.filter(|it| tests.passes(it, SCREENING)).collect();
    found.extend(complete(tests, claim, &pool));
    found
}

fn holds_of_outer(tests: &mut Tests, of: &impl Fn(&Term) -> Term, nest: &Term) -> bool {
    let any = Term::Var(placeholder(2));
    tests.passes(&Statement::new(vec![of(&any)], of(&nest.map_args(|_| any.clone()))), SCREENING)
}
