//! What a reader makes of an update: the same as before if it reads elsewhere, or that with one
//! element's share added and another's taken off.

use super::exploration::Exploration;
use super::seeds::pieces;
use crate::conjecture::{Tests, kind, satisfy};
use crate::engines::shared::general_call::guard_of;
use crate::eval::{Cases, Typing, Val};
use crate::logic::{World, atom, measured, opened_call, recursive_branch, sum, times, unfolded};
use crate::syntax::{Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::engines::{CONFIRMING, explore as tuning};

/// Ways in which the numbers may be apart: one below another, or a whole stretch of them.
pub fn separations(tests: &mut Tests, cases: &Cases) -> Vec<Term> {
    let variables = cases.vars.iter().copied().map(Term::Var);
    let numbers = Vec::from_iter(variables.filter(|it| tests.kind_of(it, cases) == kind::NUMBER));
    let numbers = &numbers[..numbers.len().min(tuning::MOST_SEPARATED)];
    let less = |a: &Term, b: &Term| Term::app(sym!("<"), [a.clone(), b.clone()]);
    let mut found = Vec::new();
    for (place, low) in numbers.iter().enumerate() {
        for high in numbers.iter().filter(|it| *it != low) {
            found.extend([Term::equal(low.clone(), high.clone()).negated(), less(low, high)]);
            let lengths = numbers[place + 1..].iter().filter(|it| *it != high);
            let ends = lengths.map(|it| Term::app(sym!("BINARY-+"), [low.clone(), it.clone()]));
            found.extend(ends.map(|end| less(high, &end).negated()));
        }
    }
    found
}

/// The case of the call's definition that recurs, with its first element and its recursive call.
fn step_of(world: &World, call: &Term) -> Option<(Term, Term, Term)> {
    let function = world.theory.function(call.head()?).filter(|it| it.origin != Origin::BuiltIn)?;
    let [place] = measured(function)[..] else { return None };
    let body = opened_call(function, call)?;
    let (_, branch) = recursive_branch(function.name, &body);
    let again = branch.subterms().find(|it| it.head() == call.head())?;
    let whole = std::slice::from_ref(call.args().get(place)?);
    let first = branch.subterms().find(|it| it.args() == whole && *it != &again.args()[place])?;
    Some((branch.clone(), first.clone(), again.clone()))
}

impl Exploration<'_> {
    /// Returns whether it found a lemma.
    pub fn updates(&mut self, world: &World, tests: &mut Tests) -> bool {
        let term = self.question.term.clone();
        if !world.is_opaque_call(&term) || world.opaque_calls(&term) < 2 {
            return false;
        }
        if self.question.is_test {
            return self.filtering(world, tests);
        }
        let cases = tests.cases(
            &Statement::new(Vec::new(), term.clone()),
            Typing::Natural,
            tuning::UPDATE_CASES,
        );
        let values = tests.values(&term, &cases);
        let before = pieces(&term).into_iter().filter(|it| it.head() == term.head());
        let before = Vec::from_iter(
            before.filter(|it| !tests.values(it, &cases).windows(2).all(|it| it[0] == it[1])),
        );
        let mut claims = Vec::new();
        for old in &before {
            claims.push((old.clone(), self.apart.clone()));
            claims.extend(self.corrected(world, old));
        }
        let guarded =
            Vec::from_iter(term.subterms().filter_map(|it| guard_of(world, it)).flatten());
        let mut found = false;
        for (right, conditions) in claims {
            let agrees =
                tests.values(&right, &cases).into_iter().zip(&values).map(|it| it.0 == *it.1);
            let agrees = Vec::from_iter(agrees);
            let covered = conditions.into_iter().filter_map(|condition| {
                let holds =
                    Vec::from_iter(tests.values(&condition, &cases).into_iter().map(Val::is_true));
                let count = holds.iter().filter(|it| **it).count();
                let suffices = holds.iter().zip(&agrees).all(|(holds, agrees)| !holds || *agrees);
                (suffices && count >= tuning::FEWEST_APART).then_some((count, condition))
            });
            let mut covered = Vec::from_iter(covered);
            covered.sort_by_key(|it| std::cmp::Reverse(it.0));
            let naturals =
                term.vars().into_iter().map(|it| Term::app(sym!("NATP"), [Term::Var(it)]));
            let mut pool = Vec::from_iter(naturals);
            pool.retain(|it| {
                tests.values(it, &cases).iter().filter(|it| it.is_true()).count() * 2 > values.len()
            });
            let statement =
                covered.into_iter().take(tuning::MOST_SEPARATIONS).find_map(|(_, condition)| {
                    // Tests seldom show that an index must be natural, and a proof is easier if it is.
                    let is_index = |it: &&Term| {
                        atom(&condition).head() == Some(sym!("<"))
                            && (condition.contains(&it.args()[0]) || guarded.contains(it))
                    };
                    let hyps = pool
                        .iter()
                        .filter(is_index)
                        .cloned()
                        .chain(condition.conjuncts())
                        .collect();
                    satisfy(
                        tests,
                        Statement::new(hyps, Term::equal(term.clone(), right.clone())),
                        &pool,
                        CONFIRMING,
                    )
                });
            found |= statement.is_some();
            self.findings.extend(
                statement.map(|it| (it, tuning::UPDATED, "found what an update does to a reading")),
            );
        }
        found
    }

    /// That an element is in what a filter leaves if it was there, and passes the filter's test.
    fn filtering(&mut self, world: &World, tests: &mut Tests) -> bool {
        let term = self.question.term.clone();
        let [element @ Term::Var(_), filtered] = term.args() else { return false };
        let Some((branch, first, again)) = step_of(world, filtered) else { return false };
        let asked =
            branch.subterms().filter_map(|it| it.call::<3>(sym!("IF"))).map(|[test, ..]| test);
        let asked = asked
            .filter(|it| it.contains(&first) && !it.contains(&again))
            .map(|it| it.replace(&first, element));
        let before =
            Vec::from_iter(pieces(&term).into_iter().filter(|it| it.head() == term.head()));
        let mut claims = asked.flat_map(|it| [it.clone(), it.negated()]).flat_map(|test| {
            before.iter().map(move |was| Term::conjoin(&[was.clone(), test.clone()]))
        });
        let relation = if world.is_boolean(&term) { sym!("EQUAL") } else { sym!("IFF") };
        let found = claims.find_map(|right| {
            let claim = Statement::new(Vec::new(), Term::app(relation, [term.clone(), right]));
            tests.passes(&claim, CONFIRMING).then_some(claim)
        });
        self.findings
            .extend(found.clone().map(|it| (it, tuning::UPDATED, "found what a filter leaves")));
        found.is_some()
    }

    /// The old reading with an argument of the update as one more element, and perhaps without an
    /// element that the checkpoint reads; each with the conditions that it may need.
    fn corrected(&self, world: &World, old: &Term) -> Vec<(Term, Vec<Term>)> {
        let Some((branch, first, again)) = step_of(world, old) else { return Vec::new() };
        let new = self.question.term.vars().into_iter().filter(|it| !old.vars().contains(it));
        let replaced =
            self.seeds.iter().filter(|it| it.vars().len() > 1 && world.opaque_calls(it) == 1);
        let replaced = distinct(
            replaced.filter(|it| it.head() != old.head() && !self.question.term.contains(it)),
        );
        let step =
            |element: &Term, rest: &Term| branch.replace(&again, rest).replace(&first, element);
        let share = |element: &Term| unfolded(world, &[], &step(element, &Term::int(0)));
        let mut found = Vec::new();
        for element in new.map(Term::Var) {
            found.push((step(&element, old), vec![Term::T]));
            for &gone in replaced.iter().filter(|_| branch.functions().contains(&sym!("BINARY-+")))
            {
                let right = sum(vec![old.clone(), share(&element), times(-1, share(gone))]);
                found.extend(right.map(|it| (it, vec![gone.clone()])));
            }
        }
        found
    }
}
