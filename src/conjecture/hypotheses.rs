//! Finding by tests the hypotheses that a conclusion needs.

use super::testing::Tests;
use crate::eval::{Cases, TestResult, Val};
use crate::logic::{World, atom, covers, placeholder, sides};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::{Model, Statement};
use crate::tuning::conjectures::testing as tuning;
use crate::tuning::engines::{CONFIRMING, SCREENING};

/// Adds hypotheses from the pool until the statement passes: for each counter-example, the first
/// that rules it out. Growing from nothing avoids sets of hypotheses that no test can meet.
pub fn satisfy(
    tests: &mut Tests,
    statement: Statement,
    pool: &[Term],
    count: usize,
) -> Option<Statement> {
    Completion { tests, failures: Vec::new() }.satisfy(statement, pool, count)
}

/// The statement with just the hypotheses from the pool that it needs, well tested.
pub fn complete(tests: &mut Tests, mut statement: Statement, pool: &[Term]) -> Option<Statement> {
    let pool = distinct(statement.hyps.iter().chain(pool).cloned());
    let mut completion = Completion { tests, failures: Vec::new() };
    // Passing the dear test costs most, so only a statement that is pruned already takes it.
    for _ in 0..tuning::MOST_HYPOTHESES {
        let screened = completion.satisfy(statement, &pool, SCREENING)?;
        statement = completion.prune(screened);
        match completion.test(&statement, CONFIRMING) {
            TestResult::Passed { .. } => return Some(statement),
            TestResult::Failed(_) => {}
            TestResult::Untested => break,
        }
    }
    None
}

/// The search for the hypotheses of one conclusion.
struct Completion<'a> {
    tests: &'a mut Tests,
    /// Cases in which the conclusion is false. Any hypotheses must rule out them all.
    failures: Vec<Cases>,
}

impl Completion<'_> {
    fn test(&mut self, statement: &Statement, count: usize) -> TestResult {
        let premise = Term::conjoin(&statement.hyps);
        let mut failures = self.failures.iter().filter(|case| covers(&case.vars, &premise));
        if let Some(case) = failures.find(|case| self.tests.values(&premise, case)[0].is_true()) {
            return TestResult::Failed(
                case.vars.iter().copied().zip(case.rows[0].clone()).collect(),
            );
        }
        let outcome = self.tests.test(statement, count);
        if let TestResult::Failed(bindings) = &outcome {
            self.failures.push(Cases::single(bindings));
        }
        outcome
    }

    fn satisfy(
        &mut self,
        mut statement: Statement,
        pool: &[Term],
        count: usize,
    ) -> Option<Statement> {
        while !self.tests.is_spent() {
            let case = match self.test(&statement, count) {
                TestResult::Passed { .. } => return Some(statement),
                TestResult::Failed(bindings) if statement.hyps.len() < tuning::MOST_HYPOTHESES => {
                    Cases::single(&bindings)
                }
                _ => return None,
            };
            let mut unused = pool
                .iter()
                .filter(|hyp| !statement.hyps.contains(hyp) && **hyp != statement.conclusion);
            let excluding = unused
                .clone()
                .find(|hyp| covers(&case.vars, hyp) && self.tests.values(hyp, &case) == [Val::NIL]);
            // A hypothesis with a variable of its own may link the others, as in transitivity.
            let linking = || {
                unused.find(|hyp| {
                    !covers(&case.vars, hyp) && hyp.vars().iter().any(|var| case.vars.contains(var))
                })
            };
            let next = excluding.or_else(linking)?.clone();
            statement.hyps.push(next);
        }
        None
    }

    /// Drops the hypotheses that tests show idle, largest first, and weakens numeric ones.
    fn prune(&mut self, mut statement: Statement) -> Statement {
        let mut by_size = statement.hyps.clone();
        by_size.sort_by_key(|hyp| std::cmp::Reverse(hyp.size()));
        for hyp in by_size {
            let weaker: &[Symbol] = match hyp.head() {
                Some(head) if head == sym!("POSP") => &[sym!("ACL2-NUMBERP"), sym!("NATP")],
                Some(head) if head == sym!("NATP") => &[sym!("ACL2-NUMBERP"), sym!("INTEGERP")],
                Some(head) if head == sym!("NAT-LISTP") => &[sym!("TRUE-LISTP")],
                _ => &[],
            };
            let replacements =
                weaker.iter().map(|&recognizer| Some(Term::app(recognizer, hyp.args().to_vec())));
            for replacement in [None].into_iter().chain(replacements) {
                let hyps = statement.hyps.iter().filter_map(|old| {
                    if *old == hyp { replacement.clone() } else { Some(old.clone()) }
                });
                let changed = Statement::new(distinct(hyps), statement.conclusion.clone());
                if !self.tests.is_spent()
                    && matches!(self.test(&changed, SCREENING), TestResult::Passed { .. })
                {
                    statement = changed;
                    break;
                }
            }
        }
        statement
    }
}

/// ACL2's common recognisers, then the unary predicates that the statements assume or conclude.
pub fn recognizers<'a>(
    world: &World,
    statements: impl IntoIterator<Item = &'a Statement>,
) -> Vec<Symbol> {
    let literals = statements.into_iter().flat_map(Statement::terms).map(atom);
    let own = literals.filter(|atom| atom.args().len() == 1).filter_map(Term::head);
    let common = [
        sym!("TRUE-LISTP"),
        sym!("NATP"),
        sym!("ACL2-NUMBERP"),
        sym!("INTEGERP"),
        sym!("RATIONALP"),
        sym!("POSP"),
        sym!("CONSP"),
    ];
    distinct(common.into_iter().chain(own.filter(|&name| world.is_opaque(name))))
}

/// Each recogniser that holds of `witness` in all the cases, said of `variable`.
pub fn type_facts(
    world: &World,
    tests: &mut Tests,
    recognizers: &[Symbol],
    witness: &Term,
    cases: &Cases,
    variable: Symbol,
) -> Vec<Term> {
    if cases.rows.is_empty() || !covers(&cases.vars, witness) {
        return Vec::new();
    }
    let values = tests.values(witness, cases).into_iter().filter(|value| value.is_known());
    let column = Cases {
        vars: vec![variable],
        rows: distinct(values).into_iter().map(|value| vec![value]).collect(),
    };
    let facts = recognizers.iter().map(|&recognizer| Term::app(recognizer, [Term::Var(variable)]));
    let mut facts: Vec<Term> = facts
        .filter(|fact| {
            !column.rows.is_empty()
                && tests.values(fact, &column).iter().all(|value| value.is_true())
        })
        .collect();
    // In a constrained domain, any other type may be only that of the local witness.
    let is_constrained = |fact: &Term| {
        let function = fact.head().and_then(|head| world.theory.function(head));
        function.is_some_and(|it| matches!(it.model, Some(Model::Witness(_))))
    };
    facts.sort_by_key(|fact| !is_constrained(fact));
    facts
}

/// The type facts that hold of each variable in all the cases.
pub fn variable_types(
    world: &World,
    tests: &mut Tests,
    recognizers: &[Symbol],
    cases: &Cases,
) -> Vec<Term> {
    cases
        .vars
        .iter()
        .flat_map(|&var| type_facts(world, tests, recognizers, &Term::Var(var), cases, var))
        .collect()
}

/// The binary relations that the statements use, each as a term in the first two placeholders.
pub fn predicates<'a>(
    world: &World,
    statements: impl IntoIterator<Item = &'a Statement>,
) -> Vec<Term> {
    let (a, b) = (Term::Var(placeholder(0)), Term::Var(placeholder(1)));
    let literals: Vec<&Term> = statements.into_iter().flat_map(Statement::terms).collect();
    let mut found = Vec::new();
    for &literal in &literals {
        let Some(head) = atom(literal).head().filter(|_| atom(literal).args().len() == 2) else {
            continue;
        };
        let call = Term::app(head, [a.clone(), b.clone()]);
        if world.is_opaque(head) {
            found.push(if atom(literal) == literal { call } else { call.negated() });
        } else if let Some(measure) = shared_measure(literal) {
            found.push(Term::equal(
                Term::app(measure, [a.clone()]),
                Term::app(measure, [b.clone()]),
            ));
        } else if head == sym!("<") {
            let measure = if literal.functions().contains(&sym!("LEN")) {
                Term::app(sym!("LEN"), [b.clone()])
            } else {
                b.clone()
            };
            found.extend([
                Term::app(head, [measure.clone(), a.clone()]).negated(),
                Term::app(head, [a.clone(), measure]),
            ]);
        }
    }
    let functions: Vec<Symbol> = distinct(literals.into_iter().flat_map(Term::functions));
    if world.under(&functions, 1).contains(&sym!("MEMBER-EQUAL")) {
        found.push(Term::app(sym!("SUBSETP-EQUAL"), [a, b]));
    }
    distinct(found)
}

/// Each relation that holds between two of the witnesses in all the cases, said of their variables.
pub fn relation_facts(
    world: &World,
    tests: &mut Tests,
    relations: &[Term],
    witnesses: &[(Symbol, Term)],
    cases: &Cases,
) -> Vec<Term> {
    let known = witnesses
        .iter()
        .filter(|(_, witness)| !cases.rows.is_empty() && covers(&cases.vars, witness))
        .take(tuning::MOST_RELATED);
    let columns: Vec<(Symbol, Vec<Val>)> =
        known.map(|(var, witness)| (*var, tests.values(witness, cases))).collect();
    let mut found = Vec::new();
    for (a, a_values) in &columns {
        for (b, b_values) in columns.iter().filter(|(b, _)| b != a) {
            let rows = a_values.iter().zip(b_values).map(|(a, b)| vec![*a, *b]).collect();
            let pairs = Cases { vars: vec![placeholder(0), placeholder(1)], rows };
            let is_number = |values: &[Val]| values.iter().all(|value| value.as_int().is_some());
            for relation in relations {
                let compares = atom(relation).head() == Some(sym!("<"));
                let is_typed = !compares
                    || a_values != b_values
                        && is_number(a_values)
                        && is_number(b_values) != relation.functions().contains(&sym!("LEN"));
                let is_on_elements = relation
                    .head()
                    .is_some_and(|head| head == sym!("SUBSETP-EQUAL") || world.is_invented(head));
                let mut has_list = |values: &[Val]| {
                    values.iter().any(|&value| tests.machine().uncons(value).is_some())
                };
                let is_typed = is_typed && (!is_on_elements || has_list(a_values));
                let is_repeat = sides(relation).is_some() && (a > b || a_values == b_values);
                if is_typed
                    && !is_repeat
                    && tests.values(relation, &pairs).iter().all(|value| value.is_true())
                {
                    found.push(relation.substitute(&[
                        (placeholder(0), Term::Var(*a)),
                        (placeholder(1), Term::Var(*b)),
                    ]));
                }
            }
        }
    }
    found
}

/// The `f` of `(equal (f x) (f y))`.
fn shared_measure(literal: &Term) -> Option<Symbol> {
    let [left, right] = literal.call(sym!("EQUAL"))?;
    let measures = |side: &Term| side.args().len() == 1 && side.args()[0].as_var().is_some();
    left.head().filter(|_| left.head() == right.head() && measures(left) && measures(right))
}
