//! The `hints` engine: ways to steer the prover with what the world already has.

use rustc_hash::FxHashSet;

use super::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::conjecture::{Effort, Testbed};
use crate::logic::{
    Candidate, HEAVY_ARITHMETIC, Hint, Impasse, LIGHT_ARITHMETIC, UserHints, World, atom,
    flat_body, instance_of, instances, is_arithmetic, is_hard_arithmetic, trigger,
};
use crate::syntax::{Symbol, Term, Value, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::Switch;
use crate::tuning::engines::hints as tuning;

pub const ENGINE: Listing = Listing {
    name: "hints",
    switch: Switch("hints"),
    jobs: |_| vec![Turn::whole(Effort::Quick, 0.0)],
    start: || Box::new(Hints),
    conjectures: false,
};

struct Hints;

impl Engine for Hints {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        tests.charge(tuning::WORK_PER_FACT * tests.world.facts.len() as u64);
        hints(&tests.world, request.impasse).into()
    }
}

fn hints(world: &World, impasse: &Impasse) -> Vec<Candidate> {
    let statements: Vec<&Statement> =
        impasse.foci.iter().take(tuning::FOCI).map(|focus| &focus.statement).collect();
    let terms: Vec<&Term> = distinct(
        statements.iter().flat_map(|statement| statement.terms()).flat_map(Term::subterms),
    );
    let mut found = definitions(world, impasse, &terms);
    found.extend(theorems(world, impasse, &terms));
    found.extend(tuning::EXPANSIONS.gate(|| expansions(world, impasse, &terms)));
    found.extend(arithmetic(world, &terms));
    found.extend(tuning::DEFINITION_CASES.gate(|| cases(world, impasse)));
    found.extend(tuning::TRUTH_CASES.gate(|| truth_cases(world, impasse)));
    found.extend(tuning::VALUE_CASES.gate(|| value_cases(world, impasse)));
    if !impasse.is_theorem {
        // What the user wanted for the theorem may be right for its lemmas.
        let UserHints { enabled, disabled, .. } = world.user_hints.clone();
        found.extend(
            (!disabled.is_empty())
                .then(|| Candidate::hint(Hint::Disable(disabled), tuning::INHERITED_DISABLE)),
        );
        found.extend(
            (!enabled.is_empty())
                .then(|| Candidate::hint(Hint::Enable(enabled), tuning::INHERITED_ENABLE)),
        );
    }

    found.push(Candidate::hint(Hint::DoNot(vec![sym!("GENERALIZE")]), tuning::NO_GENERALIZING));
    found.push(Candidate::hint(
        Hint::DoNot(vec![sym!("GENERALIZE"), sym!("FERTILIZE"), sym!("ELIMINATE-DESTRUCTORS")]),
        tuning::NO_PROCESSES,
    ));
    found
}

fn definitions(world: &World, impasse: &Impasse, terms: &[&Term]) -> Vec<Candidate> {
    let heads: Vec<Symbol> = distinct(terms.iter().filter_map(|term| term.head()));
    let mut closed = world.disabled(heads.iter().copied());
    if impasse.is_theorem {
        closed.retain(|name| !world.user_hints.enabled.contains(name));
    }
    // A function with many rules about it is meant to stay closed.
    closed.sort_by_key(|&name| {
        world.rule_count(name).min(tuning::MANY_RULES) * 2 / tuning::MANY_RULES
    });
    let mut found: Vec<Candidate> = Vec::new();
    for (rank, &name) in closed.iter().take(tuning::MOST_ENABLED).enumerate() {
        found.push(Candidate::hint(Hint::Enable(vec![name]), tuning::ENABLE.at(rank)));
    }
    let all_under = world.disabled(world.under(&closed, 2));
    for (names, cost) in [(closed, tuning::ENABLE_ALL), (all_under, tuning::ENABLE_UNDER)] {
        found.extend((names.len() > 1).then(|| Candidate::hint(Hint::Enable(names), cost)));
    }
    // A definition that opens at once hides its calls from the rules about it.
    let opened = impasse.goal.functions().into_iter().filter(|&name| {
        let is_own =
            world.theory.function(name).is_some_and(|function| function.origin != Origin::BuiltIn);
        is_own
            && !world.is_opaque(name)
            && world.facts.iter().any(|(_, fact)| fact.conclusion.functions().contains(&name))
    });
    found.extend(
        opened
            .take(tuning::MOST_DISABLED)
            .map(|name| Candidate::hint(Hint::Disable(vec![name]), tuning::DISABLE)),
    );
    found
}

/// Disabled rules that would fire, and instances of theorems that speak of the stuck terms.
fn theorems(world: &World, impasse: &Impasse, terms: &[&Term]) -> Vec<Candidate> {
    let top_level: Vec<&Statement> = impasse
        .foci
        .iter()
        .filter(|focus| focus.top_level)
        .map(|focus| &focus.statement)
        .take(tuning::MOST_USE_FOCI)
        .collect();
    let heads: Vec<Symbol> = distinct(terms.iter().filter_map(|term| term.head()));
    let (mut enables, mut uses) = (Vec::new(), Vec::new());
    for (age, (name, fact)) in world.facts.iter().rev().enumerate() {
        let theorem = world.theory.theorem(*name);
        let functions = fact.functions();
        let opaque: Vec<&Symbol> =
            functions.iter().filter(|&&function| world.is_opaque(function)).collect();
        let shared = opaque.iter().filter(|function| heads.contains(function)).count();
        if shared == 0 && (!opaque.is_empty() || age > tuning::OLDEST_PRIMITIVE_FACT) {
            continue;
        }
        let distance = match theorem.map_or(Origin::User, |theorem| theorem.origin) {
            Origin::User => (age as f32 / tuning::AGE_PER_COST).min(tuning::OLD),
            _ => tuning::INCLUDED,
        } + tuning::FOREIGN_FUNCTION * (opaque.len() - shared) as f32;
        let trigger = trigger(&fact.conclusion);
        let fires = trigger.head().is_some()
            && terms.iter().any(|term| instance_of(trigger, term).is_some());
        if fires && theorem.is_some_and(|theorem| !theorem.enabled && !theorem.classes.is_empty()) {
            enables.push((
                Hint::Enable(vec![*name]),
                tuning::ENABLE_RULE + tuning::RULE_DISTANCE * distance,
            ));
        }
        let is_active = theorem
            .is_some_and(|theorem| theorem.enabled && theorem.classes.contains(&sym!(:"REWRITE")));
        let ground = fact.vars().is_empty().then(|| (Default::default(), tuning::GROUND_SCORE));
        let matched = top_level
            .iter()
            .flat_map(|checkpoint| instances(world, fact, checkpoint).into_iter().take(2));
        for (rank, (bindings, score)) in matched.chain(ground).enumerate() {
            let cost = tuning::USE.at(rank)
                + distance
                + tuning::UNMATCHED * (1.0 - score)
                + if is_active { tuning::ACTIVE } else { 0.0 };
            uses.push((Hint::Use(*name, bindings), cost));
        }
    }
    uses.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut seen = FxHashSet::default();
    uses.retain(|(hint, _)| seen.insert(hint.clone()));
    enables.sort_by(|a, b| a.1.total_cmp(&b.1));
    enables.truncate(tuning::MOST_RULES);
    uses.truncate(tuning::MOST_USES);
    // Facts often help only together. Those that do not are dropped afterwards.
    let closed = world.disabled(heads);
    let opening = (!closed.is_empty()).then_some((Hint::Enable(closed), tuning::ENABLE_ALL));
    let best = &uses[..uses.len().min(tuning::USES_TOGETHER)];
    let groups = [
        best.to_vec(),
        enables.clone(),
        [opening.as_slice(), &enables].concat(),
        [opening.as_slice(), best].concat(),
    ];
    let together = groups
        .into_iter()
        .filter(|group| group.len() > 1 && tuning::COMBINATIONS.is_on())
        .map(|group| {
            let cost = group.iter().map(|it| it.1).sum::<f32>() / group.len() as f32;
            (Hint::Together(group.into_iter().map(|it| it.0).collect()), cost + tuning::TOGETHER)
        });
    let together: Vec<_> = together.collect();
    [enables, uses, together]
        .concat()
        .into_iter()
        .map(|(hint, cost)| Candidate::hint(hint, cost))
        .collect()
}

/// ACL2 opens a recursive call only where its heuristics like the result.
fn expansions(world: &World, impasse: &Impasse, terms: &[&Term]) -> Vec<Candidate> {
    let is_recursive = |term: &&&Term| {
        term.head()
            .and_then(|head| world.theory.function(head))
            .is_some_and(|function| function.is_recursive() && world.is_opaque(function.name))
    };
    let is_unopened = |term: &&&Term| {
        let in_goal = impasse.goal.conclusion.contains(term);
        let has_constructor = term.args().iter().any(|arg| {
            arg.as_const().is_some()
                || arg.head() == Some(sym!("CONS"))
                || arg
                    .call(sym!("BINARY-+"))
                    .is_some_and(|[step, _]| step.as_const().and_then(Value::as_int) > Some(0))
        });
        (in_goal && term.args().iter().any(|arg| arg.as_var().is_some()) || has_constructor)
            && term.size() <= tuning::LARGEST_EXPANDED
    };
    let calls: Vec<(Vec<Symbol>, Term)> = terms
        .iter()
        .filter(is_recursive)
        .filter(is_unopened)
        .take(tuning::MOST_EXPANDED)
        .map(|&term| (Vec::new(), term.clone()))
        .collect();
    let mut found: Vec<_> = calls
        .iter()
        .enumerate()
        .map(|(rank, call)| {
            Candidate::hint(Hint::Expand(vec![call.clone()]), tuning::EXPAND.at(rank))
        })
        .collect();
    found.extend(
        (calls.len() > 1).then(|| Candidate::hint(Hint::Expand(calls), tuning::EXPAND_ALL)),
    );
    found
}

fn arithmetic(world: &World, terms: &[&Term]) -> Vec<Candidate> {
    let is_product = |term: &&Term| {
        term.call(sym!("BINARY-*"))
            .is_some_and(|[factor, _]| factor.as_const().and_then(Value::as_int).is_none())
    };
    let is_hard =
        terms.iter().any(|term| is_product(term) || term.head().is_some_and(is_hard_arithmetic));
    let operations = terms.iter().filter(|term| term.head().is_some_and(is_arithmetic)).count();
    if operations == 0 && !is_hard {
        return Vec::new();
    }
    // Nested sums that the goal's functions are applied to need a normal form too.
    let nested_sum = terms.iter().any(|term| {
        term.call(sym!("BINARY-+")).is_some_and(|[_, rest]| rest.head().is_some_and(is_arithmetic))
    });
    let base = if is_hard {
        tuning::NONLINEAR_BOOK
    } else if nested_sum {
        tuning::SUMS_BOOK
    } else {
        tuning::LINEAR_BOOK
    };
    let has_book = world.theory.theorems().iter().any(|theorem| {
        theorem.origin == Origin::Included
            && theorem.formula.functions().contains(&sym!("BINARY-*"))
    });
    let mut found = vec![
        Candidate::hint(
            Hint::system_book(LIGHT_ARITHMETIC),
            base + if has_book { tuning::SECOND_BOOK } else { 0.0 },
        ),
        Candidate::hint(Hint::system_book(HEAVY_ARITHMETIC), base + tuning::HEAVY_BOOK),
    ];
    found.extend(is_hard.then(|| Candidate::hint(Hint::Nonlinear, tuning::NONLINEAR)));
    if is_hard && terms.iter().any(|term| term.head() == Some(sym!("<"))) {
        let both = Hint::Together(vec![Hint::system_book(HEAVY_ARITHMETIC), Hint::Nonlinear]);
        found.push(Candidate::hint(both, tuning::NONLINEAR + tuning::TOGETHER));
    }
    found
}

/// ACL2 does not split an equation between two tests into its two directions.
fn truth_cases(world: &World, impasse: &Impasse) -> Option<Candidate> {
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
fn value_cases(world: &World, impasse: &Impasse) -> Vec<Candidate> {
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

/// Splits on the tests of the definitions that are stuck at the top level.
fn cases(world: &World, impasse: &Impasse) -> Vec<Candidate> {
    let mut tests = Vec::new();
    for checkpoint in impasse
        .foci
        .iter()
        .filter(|focus| focus.top_level)
        .take(tuning::MOST_CASE_FOCI)
        .map(|focus| &focus.statement)
    {
        for call in
            checkpoint.terms().flat_map(Term::subterms).filter(|term| world.is_opaque_call(term))
        {
            let first_test =
                call.head().and_then(|head| world.theory.function(head)).and_then(|function| {
                    let body = flat_body(function)?;
                    let actuals = function.bindings(call);
                    body.call::<3>(sym!("IF")).map(|[test, ..]| test.substitute(&actuals))
                });
            tests.extend(first_test.filter(|test| {
                test.size() <= tuning::LARGEST_CASE
                    && checkpoint.hyps.iter().all(|hyp| atom(hyp) != atom(test))
            }));
        }
    }
    distinct(tests)
        .into_iter()
        .take(tuning::MOST_CASES)
        .map(|test| Candidate::hint(Hint::Cases(vec![test]), tuning::CASE))
        .collect()
}
