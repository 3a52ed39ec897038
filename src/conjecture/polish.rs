//! A true statement as an author would put it.

use super::testing::Tests;
use crate::logic::{World, covers, fresh, instance_of, sum, summands, times};
use crate::syntax::{Symbol, Term, Value, distinct, sym};
use crate::theory::Statement;
use crate::tuning::engines::{CONFIRMING, SCREENING};

/// Each improvement is kept only if tests pass it.
pub fn polished(world: &World, tests: &mut Tests, mut statement: Statement) -> Statement {
    while let Some(inner) = peeled(world, tests, &statement) {
        statement = inner;
    }
    statement = widened(tests, statement);
    let improvements: [fn(&Statement) -> Vec<Statement>; 5] =
        [without_steps, without_bound, one_case, cancelled, collected];
    for improve in improvements {
        let mut changed = improve(&statement).into_iter().filter(|it| *it != statement);
        if let Some(better) = changed.find(|it| tests.passes(it, CONFIRMING)) {
            statement = better;
        }
    }
    statement
}

/// For an equation between two calls of one function: that between their first differing arguments,
/// if all of those are equal. The calls around them only narrow the rule.
fn peeled(
    world: &World,
    tests: &mut Tests,
    Statement { hyps, conclusion }: &Statement,
) -> Option<Statement> {
    let [left, right] = conclusion.call(sym!("EQUAL")).filter(|[a, b]| a.head() == b.head())?;
    let pairs = left.args().iter().zip(right.args()).filter(|(a, b)| a != b);
    let mut parts = Vec::new();
    for (own, other) in pairs {
        (world.is_opaque_call(own) || own.head() == other.head() && world.opaque_calls(own) > 0)
            .then_some(())?;
        let claim = Term::equal(own.clone(), other.clone());
        let kept = hyps.iter().filter(|hyp| covers(&own.vars(), hyp)).cloned().collect();
        covers(&own.vars(), other).then(|| parts.push(Statement::new(kept, claim)))?;
    }
    parts.iter().all(|it| tests.passes(it, CONFIRMING)).then(|| parts.into_iter().next())?
}

/// With variables for the `car` and the `cdr` that an induction step left of one.
fn without_steps(statement: &Statement) -> Vec<Statement> {
    Vec::from_iter(
        statement.conclusion.vars().into_iter().filter_map(|var| without_step(statement, var)),
    )
}

fn without_step(statement: &Statement, var: Symbol) -> Option<Statement> {
    let (whole, element) = (Term::Var(var), fresh(&statement.vars()));
    let of = |function| Term::app(function, [whole.clone()]);
    let (first, rest) = (of(sym!("CAR")), of(sym!("CDR")));
    let others = statement.conclusion.replace(&first, &Term::NIL).replace(&rest, &Term::NIL);
    if others.contains(&whole) {
        return None;
    }
    let mut general =
        statement.map(|it| it.replace(&first, &Term::Var(element)).replace(&rest, &whole));
    let is_left = statement.conclusion.contains(&rest);
    general.hyps.retain(|it| *it != of(sym!("CONSP")) && (is_left || !it.contains(&whole)));
    Some(Statement::new(distinct(general.hyps), general.conclusion))
}

/// With `<=` for each `<` among the hypotheses, where the statement holds of equal sides too. Few
/// random cases have those, so they are tested apart.
fn widened(tests: &mut Tests, mut statement: Statement) -> Statement {
    for place in 0..statement.hyps.len() {
        let Some([less, more]) = statement.hyps[place].call(sym!("<")).cloned() else { continue };
        let with = |hyp| {
            let mut changed = statement.clone();
            changed.hyps[place] = hyp;
            changed
        };
        let wider = with(Term::app(sym!("<"), [more.clone(), less.clone()]).negated());
        if tests.passes(&with(Term::equal(less, more)), SCREENING)
            && tests.passes(&wider, CONFIRMING)
        {
            statement = wider;
        }
    }
    statement
}

/// That whatever is above `a` is above `b` too says `(<= b a)`, with no variable for a rule to guess.
fn without_bound(Statement { hyps, conclusion }: &Statement) -> Vec<Statement> {
    let Some(compared) = conclusion.call::<2>(sym!("<")) else { return Vec::new() };
    let forms = (0..2).filter_map(|place| {
        let (bound, own) = (&compared[place], &compared[1 - place]);
        let (about, mut rest): (Vec<Term>, _) =
            hyps.iter().cloned().partition(|it| it.contains(bound));
        let (types, others): (Vec<Term>, _) = about.into_iter().partition(|it| it.size() == 2);
        let [given] = &others[..] else { return None };
        let other = &given.call::<2>(sym!("<")).filter(|it| it[place] == *bound)?[1 - place];
        (bound.as_var().is_some() && !own.contains(bound) && !other.contains(bound))
            .then_some(())?;
        let claim = given.replace(bound, own).negated();
        let plain = Statement::new(rest.clone(), claim.clone());
        rest.extend(types.first().map(|_| Term::app(sym!("NATP"), [other.clone()])));
        Some([plain, Statement::new(distinct(rest), claim)])
    });
    forms.flatten().collect()
}

/// A rule for `(f (+ n m))` is as true with `n` and `m` swapped everywhere else, but ACL2 matches a
/// sum in one order only. This is the form that gives a term of the checkpoint, if just one does.
pub fn facing(checkpoint: &Statement, statement: Statement) -> Statement {
    let Some([left, right]) = statement.conclusion.call(sym!("EQUAL")) else { return statement };
    let parts = || checkpoint.terms().flat_map(Term::subterms);
    let meets = |right: &Term| {
        let mut results = parts().filter_map(|it| Some(right.substitute(&instance_of(left, it)?)));
        results.any(|result| parts().any(|it| *it == result))
    };
    let is_lone = |it: &Term| left.subterms().filter(|other| *other == it).count() == 1;
    let twin = left.subterms().find_map(|part| {
        let [a, b] = part.call(sym!("BINARY-+")).or(part.call(sym!("BINARY-*")))?;
        let swap = [(a.as_var()?, b.clone()), (b.as_var()?, a.clone())];
        (is_lone(a) && is_lone(b) && !meets(right) && meets(&right.substitute(&swap))).then(|| {
            let hyps = statement.hyps.iter().map(|it| it.substitute(&swap)).collect();
            Statement::new(hyps, Term::equal(left.clone(), right.substitute(&swap)))
        })
    });
    twin.unwrap_or(statement)
}

fn one_case(Statement { hyps, conclusion }: &Statement) -> Vec<Statement> {
    let Some([left, right]) = conclusion.call(sym!("EQUAL")) else { return Vec::new() };
    let branches = right.call::<3>(sym!("IF")).into_iter().flat_map(|it| &it[1..]);
    let simpler = branches.filter(|it| it.as_const().is_none() && *it != left);
    simpler.map(|it| Statement::new(hyps.clone(), Term::equal(left.clone(), it.clone()))).collect()
}

/// The constant of a sum, and its other terms.
fn split(side: &Term) -> (i64, Vec<Term>) {
    let mut terms = summands(side);
    let constants = terms.extract_if(.., |it| it.as_const().and_then(Value::as_int).is_some());
    let constant = constants.filter_map(|it| it.as_const()?.as_int()).fold(0, i64::saturating_add);
    (constant, terms)
}

fn joined(constant: i64, terms: Vec<Term>) -> Term {
    let constant = (constant != 0).then(|| Term::int(constant));
    sum(constant.into_iter().chain(terms).collect()).unwrap_or(Term::int(0))
}

fn with_sides(
    statement: &Statement,
    change: impl Fn(&Term, &Term) -> Option<[Term; 2]>,
) -> Vec<Statement> {
    let comparison = crate::logic::atom(&statement.conclusion);
    let sides = comparison.call(sym!("EQUAL")).or(comparison.call(sym!("<")));
    let changed =
        sides.and_then(|[left, right]| Some(Term::app(comparison.head()?, change(left, right)?)));
    let conclusion = changed.map(|it| statement.conclusion.replace(comparison, &it));
    Vec::from_iter(conclusion.map(|it| Statement::new(statement.hyps.clone(), it)))
}

/// With the constants of two sums together: alone on their side, or else on the right.
fn cancelled(statement: &Statement) -> Vec<Statement> {
    with_sides(statement, |left, right| {
        let ((own, left), (other, right)) = (split(left), split(right));
        match (left.is_empty(), right.is_empty()) {
            (true, false) if other != 0 => {
                Some([Term::int(own.saturating_sub(other)), joined(0, right)])
            }
            (false, _) if own != 0 && (other != 0 || right.is_empty()) => {
                Some([joined(0, left), joined(other.saturating_sub(own), right)])
            }
            _ => None,
        }
    })
}

/// With a factor for a term that is repeated on the right.
fn collected(statement: &Statement) -> Vec<Statement> {
    with_sides(statement, |left, right| {
        let (constant, terms) = split(right);
        let counted = distinct(&terms)
            .into_iter()
            .map(|term| times(terms.iter().filter(|it| *it == term).count() as i64, term.clone()));
        let counted = Vec::from_iter(counted);
        (counted.len() < terms.len()).then(|| [left.clone(), joined(constant, counted)])
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::canonical;
    use crate::logic::fixtures::{statement, world};

    #[test]
    fn what_a_checkpoint_left_is_taken_out_and_nothing_that_is_needed() {
        let world = &std::sync::Arc::new(world());
        let tests = &mut Tests::new(world.clone(), Default::default());
        let stays = "(equal (app (cons (car x) y) x) (cons (car x) (app y x)))";
        let strict = "(implies (< (size y) (size x)) (consp x))";
        let swapped = "(equal (size (app x y)) (size (app y x)))";
        for (rough, neat) in [
            (
                "(implies (consp x) (equal (rev (cons (car x) (cdr x))) (app (rev (cdr x)) (cons (car x) 'nil))))",
                "(equal (rev (cons a x)) (app (rev x) (cons a 'nil)))",
            ),
            (
                "(equal (binary-+ '1 (size (rev x))) (binary-+ '1 (size x)))",
                "(equal (size (rev x)) (size x))",
            ),
            (
                "(equal (size (rev x)) (if (consp x) (size x) '0))",
                "(equal (size (rev x)) (size x))",
            ),
            (
                "(equal (size (app x x)) (binary-+ (size x) (size x)))",
                "(equal (size (app x x)) (binary-* '2 (size x)))",
            ),
            ("(< '0 (binary-+ '1 (size x)))", "(< '-1 (size x))"),
            (
                "(equal (binary-+ n (size (rev x))) (binary-+ n (size x)))",
                "(equal (size (rev x)) (size x))",
            ),
            (
                "(implies (< (size y) (size x)) (not (< (size (rev x)) (size y))))",
                "(implies (not (< (size x) (size y))) (not (< (size (rev x)) (size y))))",
            ),
            (
                "(implies (< (size x) n) (< (size (low x p)) n))",
                "(not (< (size x) (size (low x p))))",
            ),
            (strict, strict),
            (swapped, swapped),
            (stays, stays),
        ] {
            assert_eq!(
                canonical(&polished(world, tests, statement(rough))),
                canonical(&statement(neat))
            );
        }
    }

    #[test]
    fn of_two_rules_for_a_sum_the_one_that_meets_the_checkpoint_is_taken() {
        let [own, twin] = ["(f n (f m s))", "(f m (f n s))"]
            .map(|right| statement(&format!("(equal (f (binary-+ n m) s) {right})")));
        let checkpoint = statement("(implies (p (f i (f j x))) (p (f (binary-+ i j) x)))");
        assert_eq!(
            [facing(&checkpoint, own.clone()), facing(&checkpoint, twin.clone())],
            [own.clone(), own]
        );
        assert_eq!(facing(&statement("(p (f (binary-+ i j) x))"), twin.clone()), twin);
    }
}
