//! When one statement says all that another does.

use super::terms::{instance_of, placeholder, sides};
use crate::syntax::{Bindings, Term, distinct};
use crate::theory::Statement;

/// The same for all statements that differ only in variable names and the order of hypotheses.
pub fn canonical(statement: &Statement) -> Statement {
    let vars = distinct(statement.conclusion.vars().into_iter().chain(statement.vars()));
    let renaming: Bindings =
        vars.iter().enumerate().map(|(i, &var)| (var, Term::Var(placeholder(i)))).collect();
    let mut renamed = statement.map(|term| term.substitute(&renaming));
    renamed.hyps.sort_by_cached_key(|hyp| {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, hyp)
    });
    renamed
}

/// Whether the literal `b` is an instance of `a`, perhaps with an equation turned round.
pub fn subsumes(a: &Term, b: &Term) -> bool {
    let same = |b: &Term| instance_of(a, b).is_some();
    same(b)
        || a.head().zip(sides(b)).is_some_and(|(relation, [left, right])| {
            sides(a).is_some() && same(&Term::app(relation, [right.clone(), left.clone()]))
        })
}

/// Whether `special` is an instance of `general`, perhaps with more hypotheses.
pub fn implies(general: &Statement, special: &Statement) -> bool {
    specialisation(general, special).is_some()
}

/// The bindings by which it is.
pub fn specialisation(general: &Statement, special: &Statement) -> Option<Bindings> {
    fn claim(conclusion: &Term) -> &Term {
        sides(conclusion)
            .filter(|[_, right]| *right == Term::T)
            .map_or(conclusion, |[left, _]| left)
    }
    let (pattern, target) = (claim(&general.conclusion), claim(&special.conclusion));
    let flipped = target
        .head()
        .zip(sides(target))
        .map(|(relation, [left, right])| Term::app(relation, [right.clone(), left.clone()]));
    [target]
        .into_iter()
        .chain(&flipped)
        .filter_map(|target| instance_of(pattern, target))
        .find_map(|bindings| are_among(&general.hyps, &special.hyps, &bindings))
}

/// The extension of the bindings that makes each pattern one of the terms.
fn are_among(patterns: &[Term], terms: &[Term], bindings: &Bindings) -> Option<Bindings> {
    let Some((first, rest)) = patterns.split_first() else { return Some(bindings.clone()) };
    terms.iter().find_map(|term| {
        let mut extended = bindings.clone();
        first.matches(term, &mut extended).then(|| are_among(rest, terms, &extended))?
    })
}

/// The bindings of one statement's variables, for the same statement with its variables named otherwise.
pub fn rebound(bindings: Bindings, old: &Statement, new: &Statement) -> Bindings {
    let vars = |it: &Statement| distinct(it.conclusion.vars().into_iter().chain(it.vars()));
    let pairs: Vec<_> = vars(old).into_iter().zip(vars(new)).collect();
    let rename = |var| pairs.iter().find(|(old, _)| *old == var).map_or(var, |(_, new)| *new);
    bindings.into_iter().map(|(var, term)| (rename(var), term)).collect()
}
