//! A guard conjecture as separate statements.

use crate::syntax::{Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::obligations::LARGEST_STEP;

/// Statements that together say what the conjecture does. ACL2 keeps all that a `let` needs in one
/// clause, which is taken apart too.
pub fn split(conjecture: &Term) -> Vec<Statement> {
    let mut found = Vec::new();
    for clause in conjecture.conjuncts() {
        gather(&mut Vec::new(), &clause.flattened(LARGEST_STEP).unwrap_or(clause), &mut found);
    }
    distinct(found)
}

fn gather(hyps: &mut Vec<Term>, term: &Term, found: &mut Vec<Statement>) {
    let mut assuming = |hyp: Term, rest: &Term, found: &mut Vec<Statement>| {
        let known = hyps.len();
        hyps.extend(hyp.conjuncts());
        gather(hyps, rest, found);
        hyps.truncate(known);
    };
    match term.call(sym!("IF")) {
        Some([test, then, rest]) if *then == Term::T => assuming(test.negated(), rest, found),
        Some([test, rest, otherwise]) if *otherwise == Term::T => {
            assuming(test.clone(), rest, found)
        }
        Some([first, second, otherwise]) if *otherwise == Term::NIL => {
            gather(hyps, first, found);
            gather(hyps, second, found);
        }
        _ if *term == Term::T => {}
        _ => found.push(Statement::new(distinct(hyps.iter().cloned()), term.clone())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::fixtures::{statement, term};

    #[test]
    fn takes_apart_clauses_and_the_lets_in_them() {
        let conjecture = "(if (if (not (p x)) 't (q x))
                              (if (r x) 't ((lambda (y) (if (s y) (if (u y) 't (v y)) 'nil)) (car x)))
                              'nil)";
        let expected = [
            "(implies (p x) (q x))",
            "(implies (not (r x)) (s (car x)))",
            "(implies (if (not (r x)) (not (u (car x))) 'nil) (v (car x)))",
        ];
        assert_eq!(split(&term(conjecture)), expected.map(statement));
    }
}
