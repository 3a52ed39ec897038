//! The hypothesis that a false conjecture lacks.

use std::cmp::Reverse;
use std::sync::Arc;

use tokio_util::sync::CancellationToken;

use super::hypotheses::recognizers;
use super::kinds::{kind, main_kind};
use super::testing::Tests;
use crate::eval::{Cases, Kinds, TestResult, Typing, Val};
use crate::logic::{UserHints, World, covers, plus, powers, tidy, times};
use crate::syntax::{Package, Symbol, Term, Value, sym};
use crate::theory::{Statement, Theory};
use crate::tuning::conjectures::correction as tuning;

/// Hypotheses that exclude the counter-example and make the statement pass its tests, best first.
/// Each comes with rows of values for the changed statement's variables, for ACL2's evaluator.
pub fn corrections(
    theory: &Arc<Theory>,
    package: &Package,
    statement: &Statement,
    counterexample: &[(Symbol, Value)],
) -> Vec<(Term, Vec<Vec<Value>>)> {
    let world = &Arc::new(World::new(theory.clone(), package.clone(), UserHints::default()));
    let tests = &mut Tests::new(world.clone(), CancellationToken::new());
    tests.allow(tuning::WORK);
    let example = imported(tests, counterexample);
    let mut ranking = Ranking::new(world, tests, statement, &example);
    ranking.exclude(tests, &example);
    let (mut tried, mut passing) = (Vec::new(), Vec::new());
    while tried.len() < tuning::MOST_TESTED
        && passing.len() < tuning::MOST_OFFERED
        && !tests.is_spent()
        && let Some(hyp) = ranking.best(&tried, passing.is_empty())
    {
        let hyps = [statement.hyps.clone(), hyp.conjuncts()].concat();
        let changed = Statement::new(hyps, statement.conclusion.clone());
        tried.push(hyp.clone());
        let outcome = tests.test(&changed, tuning::CONFIRMING);
        if outcome == TestResult::Untested {
            continue;
        }
        // Even after a failure, since only a shrunk case shows where a bound lies.
        match (tests.hardest_test(&changed, tuning::RETEST_WORK), outcome) {
            (Some(found), _) => {
                let found = imported(tests, &found);
                ranking.exclude(tests, &found);
            }
            (None, TestResult::Failed(found)) => ranking.exclude(tests, &found),
            _ if tests.fails_like(&changed, &example, tuning::CASES) => {}
            _ if tests.fails_at_scale(&changed) => {}
            _ => passing.push((hyp, tests.samples(&changed))),
        }
    }
    passing
}

fn imported(tests: &mut Tests, case: &[(Symbol, Value)]) -> Vec<(Symbol, Val)> {
    case.iter().map(|(var, value)| (*var, tests.machine().import(value))).collect()
}

/// Simple hypotheses, and the cases by which they are ranked.
struct Ranking {
    /// The natural ones come first.
    cases: Cases,
    natural: usize,
    /// Whether the conclusion is false, for each case.
    fails: Vec<bool>,
    /// Each with whether it holds in each case.
    simple: Vec<(Term, Vec<bool>)>,
    /// For each distinction that the conclusion makes, its side in each natural case.
    distinctions: Vec<Vec<bool>>,
    constants: Vec<Val>,
    conclusion: Term,
}

impl Ranking {
    fn new(
        world: &World,
        tests: &mut Tests,
        statement: &Statement,
        example: &[(Symbol, Val)],
    ) -> Ranking {
        let natural = tests.cases(statement, Typing::Natural, tuning::CASES);
        let mut cases = natural.clone();
        cases.rows.extend(tests.cases(statement, Typing::Any, tuning::CASES).rows);
        let verdicts = tests.values(&statement.conclusion, &cases);
        let sides = |test| tests.values(&test, &natural).into_iter().map(Val::is_true).collect();
        let mut distinctions: Vec<Vec<bool>> = tests_in(statement).into_iter().map(sides).collect();
        distinctions.retain(|sides| sides.contains(&true) && sides.contains(&false));
        let mut ranking = Ranking {
            distinctions,
            cases,
            natural: natural.rows.len(),
            fails: verdicts.into_iter().map(|verdict| verdict == Val::NIL).collect(),
            simple: Vec::new(),
            constants: tests.constants(statement),
            conclusion: statement.conclusion.clone(),
        };
        let (guards, mut types) = (guards(world, statement), types(world, statement));
        types.retain(|hyp| !is_far_from(tests, hyp, example));
        for hyp in [guards, types, relations(tests, &natural)].concat() {
            ranking.add(tests, hyp);
        }
        ranking
    }

    fn add(&mut self, tests: &mut Tests, hyp: Term) {
        if self.simple.iter().all(|(known, _)| *known != hyp) {
            let holds = tests.values(&hyp, &self.cases).into_iter().map(Val::is_true).collect();
            self.simple.push((hyp, holds));
        }
    }

    /// Adds a counter-example, and the bounds that it only just breaks.
    fn exclude(&mut self, tests: &mut Tests, example: &[(Symbol, Val)]) {
        let value =
            |var: &Symbol| example.iter().find(|it| it.0 == *var).map_or(Val::NIL, |it| it.1);
        let row: Vec<Val> = self.cases.vars.iter().map(value).collect();
        let case = Cases { vars: self.cases.vars.clone(), rows: vec![row.clone()] };
        for (hyp, holds) in &mut self.simple {
            holds.push(tests.values(hyp, &case) != [Val::NIL]);
        }
        self.cases.rows.push(row);
        self.fails.push(true);
        for bound in bounds(tests, example, &self.constants) {
            if bound != powers(&self.conclusion) {
                self.add(tests, bound);
            }
        }
    }

    /// How many natural cases it keeps, and how many in all. `None` if that leaves only a corner,
    /// such as the empty list, which changes the theorem too much.
    fn kept(&self, holds: &[bool]) -> Option<(usize, usize)> {
        let count = |holds: &[bool]| holds.iter().filter(|&&holds| holds).count();
        let natural = count(&holds[..self.natural]);
        (natural > 0 && tuning::LEAST_SHARE * natural >= self.natural)
            .then(|| (natural, count(holds)))
    }

    /// For each failing case, whether it is excluded.
    fn excluded(&self, holds: &[bool]) -> impl Iterator<Item = bool> {
        holds.iter().zip(&self.fails).filter(|(_, fails)| **fails).map(|(holds, _)| !holds)
    }

    /// Whether it does away with one side of a distinction, which the author meant to cover.
    fn dodges(&self, holds: &[bool]) -> bool {
        self.distinctions.iter().any(|sides| {
            let has = |side| sides.iter().zip(holds).any(|(&it, &holds)| holds && it == side);
            !(has(true) && has(false))
        })
    }

    /// Of the untried hypotheses that exclude every failing case, the one that keeps most natural
    /// cases, since the theorem is about these, and then most others. For a first offer, failing
    /// that, a pair; and failing that, one that dodges.
    fn best(&self, tried: &[Term], is_first: bool) -> Option<Term> {
        let rank = |hyp: Term, holds: &[bool]| {
            (self.excluded(holds).all(|it| it) && !tried.contains(&hyp)).then_some(())?;
            let dodges = Some(self.dodges(holds)).filter(|&dodges| is_first || !dodges)?;
            Some(((dodges, Reverse(self.kept(holds)?), hyp.size()), hyp))
        };
        let singles = self.simple.iter().filter_map(|(hyp, holds)| rank(hyp.clone(), holds));
        let is_half = |(hyp, holds): &&(Term, Vec<bool>)| {
            is_first
                && self.kept(holds).is_some()
                && self.excluded(holds).any(|it| it)
                && !(tried.contains(hyp) && self.excluded(holds).all(|it| it))
        };
        let halves: Vec<_> = self.simple.iter().filter(is_half).take(tuning::MOST_PAIRED).collect();
        let pairs = halves.iter().enumerate().flat_map(|(index, (second, b))| {
            halves[..index].iter().filter_map(move |(first, a)| {
                let both: Vec<bool> = a.iter().zip(b).map(|(a, b)| *a && *b).collect();
                rank(Term::conjoin(&[first.clone(), second.clone()]), &both)
            })
        });
        let single = singles.min_by_key(|it| it.0);
        let is_fair = |((dodges, ..), _): &((bool, _, _), Term)| !dodges;
        if single.as_ref().is_some_and(is_fair) {
            return Some(single?.1);
        }
        let pair = pairs.min_by_key(|it| it.0);
        Some(pair.clone().filter(is_fair).or(single).or(pair)?.1)
    }
}

/// What the conclusion's branches depend on. An `and` or an `or` has none.
fn tests_in(statement: &Statement) -> Vec<Term> {
    let branches = statement.conclusion.subterms().filter_map(|it| it.call::<3>(sym!("IF")));
    let is_connective = |[test, then, otherwise]: &[Term; 3]| {
        test == then || [then, otherwise].iter().any(|it| [Term::T, Term::NIL].contains(it))
    };
    branches.filter(|it| !is_connective(it)).map(|[test, ..]| test.clone()).collect()
}

/// Whether the example has a long list that breaks this type in several places. The example is as
/// small as can be, so then the failure takes all those steps, and is not for want of the type.
fn is_far_from(tests: &mut Tests, hyp: &Term, example: &[(Symbol, Val)]) -> bool {
    let Some(&(var, list)) = example.iter().find(|it| hyp.vars() == [it.0]) else {
        return false;
    };
    let (elements, end) = tests.machine().elements(list);
    if !tuning::TELLING_LENGTHS.contains(&elements.len()) {
        return false;
    }
    let mut holds = |elements: &[Val]| {
        let list = tests.machine().list(elements, end);
        tests.values(hyp, &Cases::single(&[(var, list)])) != [Val::NIL]
    };
    let without = |place: usize| [&elements[..place], &elements[place + 1..]].concat();
    holds(&[]) && !holds(&elements) && !(0..elements.len()).any(|place| holds(&without(place)))
}

/// That a number or a length stays within one of `constants`, where the example is the first that
/// does not; a looser fit would only dodge the failure. Or that a variable is not the symbol that it is.
fn bounds(tests: &mut Tests, example: &[(Symbol, Val)], constants: &[Val]) -> Vec<Term> {
    let case = Cases::single(example);
    let less = |a: &Term, b: &Term| Term::app(sym!("<"), [a.clone(), b.clone()]);
    let mut found = Vec::new();
    for &(var, val) in example {
        let size = match val {
            _ if val.is(Kinds::INTEGER) => Term::Var(var),
            _ if is_run(tests, val) => continue,
            _ if val.is_cons() => Term::app(sym!("LEN"), [Term::Var(var)]),
            _ if val.is(Kinds::STRING) => Term::app(sym!("LENGTH"), [Term::Var(var)]),
            _ if val.is(Kinds::SYMBOL) || val.is(Kinds::CHAR) => {
                let value = tests.machine().export(val).filter(|_| constants.contains(&val));
                found
                    .extend(value.map(|it| Term::equal(Term::Var(var), Term::Const(it)).negated()));
                continue;
            }
            _ => continue,
        };
        let is_negative = tests.machine().less(val, Val::ZERO);
        let mut constant = |term: Term| {
            let val = tests.values(&term, &case)[0];
            let is_small = val.as_int().is_some_and(|it| it.abs() < tuning::LEAST_BOUND);
            let value =
                tests.machine().export(val).filter(|_| constants.contains(&val) && !is_small);
            value.map(|value| powers(&Term::Const(value)))
        };
        found.extend(if is_negative {
            let above = plus(1, size.clone());
            let negated = constant(times(-1, above.clone())).map(|bound| times(-1, bound));
            constant(above).or(negated).map(|bound| less(&size, &bound).negated())
        } else {
            let strict = constant(size.clone()).map(|bound| less(&size, &bound));
            strict.or_else(|| Some(less(&constant(plus(-1, size.clone()))?, &size).negated()))
        });
    }
    found
}

/// Whether a list that was shrunk still varies, so that it fails by its steps and not by its length.
fn is_run(tests: &mut Tests, list: Val) -> bool {
    let (elements, _) = tests.machine().elements(list);
    let unlike = |one: &Val| elements.iter().filter(|it| *it != one).count();
    tuning::TELLING_LENGTHS.contains(&elements.len()) && elements.iter().all(|it| unlike(it) > 1)
}

/// What the guards of its functions ask of the statement's variables.
fn guards(world: &World, statement: &Statement) -> Vec<Term> {
    let opened = statement.map(|term| world.open_wrappers(term));
    let mut found = Vec::new();
    for call in statement.terms().chain(opened.terms()).flat_map(Term::subterms) {
        let Some(function) = call.head().and_then(|head| world.theory.function(head)) else {
            continue;
        };
        let actuals = function.bindings(call);
        let parts =
            function.guard.flattened(200).map(|guard| guard.substitute(&actuals).conjuncts());
        found.extend(tidy(&Statement::new(parts.unwrap_or_default(), Term::T)).hyps);
    }
    found.retain(|hyp| hyp.size() <= 6 && !hyp.vars().is_empty() && covers(&statement.vars(), hyp));
    found
}

fn types(world: &World, statement: &Statement) -> Vec<Term> {
    let more = [sym!("NAT-LISTP"), sym!("ALISTP"), sym!("NO-DUPLICATESP-EQUAL")];
    let own = world.theory.functions().iter().rev().filter(|function| {
        function.origin == crate::theory::Origin::User && function.formals.len() == 1
    });
    let mut names = recognizers(world, [statement]);
    names.extend(more);
    let predicates: Vec<_> = own
        .filter(|function| function.body.as_ref().is_some_and(ends_in_truth))
        .take(6)
        .map(|function| function.name)
        .collect();
    let vars = statement.vars();
    names
        .into_iter()
        .chain(predicates)
        .flat_map(|name| vars.iter().map(move |&var| Term::app(name, [Term::Var(var)])))
        .collect()
}

/// Whether some branch of a definition returns `t` or a comparison, as a recogniser's does.
fn ends_in_truth(body: &Term) -> bool {
    match body.call::<3>(sym!("IF")) {
        Some([_, then, otherwise]) => ends_in_truth(then) || ends_in_truth(otherwise),
        None => {
            *body == Term::T
                || body.head().is_some_and(|head| {
                    [sym!("EQUAL"), sym!("EQ"), sym!("NULL"), sym!("NOT")].contains(&head)
                })
        }
    }
}

fn relations(tests: &mut Tests, cases: &Cases) -> Vec<Term> {
    let kinds: Vec<(Term, u8)> = cases
        .vars
        .iter()
        .map(|&var| {
            let values = tests.values(&Term::Var(var), cases);
            // What is only sometimes a number has no order that an author could have meant.
            let is_mixed = values.iter().any(|it| !it.is(Kinds::NUMBER));
            match main_kind(tests.machine(), &values) {
                kind::NUMBER if is_mixed => (Term::Var(var), kind::ATOM),
                main => (Term::Var(var), main),
            }
        })
        .collect();
    let size = |term: &Term, kind: u8| {
        if kind == kind::LIST { Term::app(sym!("LEN"), [term.clone()]) } else { term.clone() }
    };
    let mut found = Vec::new();
    for (a, a_kind) in &kinds {
        found.extend(
            (*a_kind == kind::NUMBER).then(|| Term::equal(a.clone(), Term::int(0)).negated()),
        );
        for (b, b_kind) in kinds.iter().filter(|(b, _)| b != a) {
            let less = Term::app(sym!("<"), [size(a, *a_kind), size(b, *b_kind)]);
            if (a_kind | b_kind) & !(kind::NUMBER | kind::LIST) == 0 {
                found.extend([less.negated(), less]);
            }
            if *a_kind != kind::LIST && *b_kind == kind::LIST {
                let member = Term::app(sym!("MEMBER-EQUAL"), [a.clone(), b.clone()]);
                found.extend([member.negated(), member]);
            } else if a_kind == b_kind {
                found.push(Term::equal(a.clone(), b.clone()).negated());
                found.extend(
                    (*a_kind == kind::LIST)
                        .then(|| Term::equal(size(a, *a_kind), size(b, *b_kind))),
                );
            }
        }
    }
    found
}
