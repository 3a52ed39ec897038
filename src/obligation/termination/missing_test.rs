//! The test that a function lacks, if it ends only on well-typed input.

use super::order;
use super::sizes::Material;
use super::steps::variables;
use super::table::SizeTable;
use crate::eval::Cases;
use crate::logic::{covers, destructed, sides};
use crate::obligation::definition::conjunction;
use crate::syntax::{Symbol, Term, Value, distinct, list, sym};
use crate::theory::Theory;
use crate::tuning::obligations::{DOUBTFUL_MEASURE, FEWEST_KEPT_CASES, MOST_CONDITIONS};

/// What the guard says of the tested formals, their types, and the orders of what is compared.
fn conditions(theory: &Theory, table: &SizeTable) -> Vec<Term> {
    let member = &table.steps.members[0];
    let material = Material::new(theory, table.steps, 0);
    let comparisons = material.comparisons();
    let mut compared = member.formals.clone();
    compared.retain(|formal| comparisons.iter().flatten().any(|side| side.vars().contains(formal)));
    let tested = distinct(material.tests.iter().flat_map(Term::vars));
    let mut found = member.guard.conjuncts();
    found.retain(|condition| condition.vars().iter().any(|var| tested.contains(var)));
    for recognizer in [sym!("INTEGERP"), sym!("NATP")] {
        found.extend(variables(&compared).map(|var| Term::app(recognizer, [var])));
    }
    let is_equated = |pair: &[Term; 2]| {
        material
            .tests
            .iter()
            .filter_map(sides)
            .any(|sides| sides.iter().all(|side| pair.contains(side)))
    };
    let equated = comparisons.into_iter().filter(is_equated);
    found.extend(equated.map(|pair| Term::app(sym!("<"), pair).negated()));
    let parts = table.steps.steps.iter().flat_map(|step| &step.args).flat_map(Term::subterms);
    let taken_apart = parts.filter_map(destructed).filter(|whole| whole.as_var().is_some());
    found.extend(taken_apart.map(|whole| Term::app(sym!("CONSP"), [whole.clone()])));
    found.retain(|condition| covers(&member.formals, condition));
    distinct(found).into_iter().take(MOST_CONDITIONS).collect()
}

/// Conditions under which a plain measure falls in the table's cases; the shortest first.
pub fn candidates(theory: &Theory, table: &mut SizeTable) -> Vec<Term> {
    let conditions = conditions(theory, table);
    let rows = table.transitions.iter().map(|transition| transition.before.clone()).collect();
    let cases = Cases { vars: table.steps.members[0].formals.clone(), rows };
    let truths: Vec<_> =
        conditions.iter().map(|it| table.tester.machine.vector(it, &cases)).collect();
    let mut subsets: Vec<u32> =
        (1..1 << conditions.len()).filter(|set: &u32| set.count_ones() <= 3).collect();
    subsets.sort_by_key(|set| set.count_ones());
    let mut enough: Vec<u32> = Vec::new();
    let chosen = |set: u32| (0..conditions.len()).filter(move |place| set >> place & 1 == 1);
    for set in subsets {
        let holds = |&case: &usize| chosen(set).all(|place| truths[place][case].is_true());
        let kept: Vec<usize> = (0..cases.rows.len()).filter(holds).collect();
        let is_taken = |step| {
            kept.iter().filter(|&&case| table.transitions[case].step == step).count()
                >= FEWEST_KEPT_CASES
        };
        if enough.iter().all(|smaller| set & smaller != *smaller)
            && kept.len() < cases.rows.len()
            && (0..table.steps.steps.len()).all(is_taken)
            && order::measures(table, &kept)
                .first()
                .is_some_and(|best| best.cost < DOUBTFUL_MEASURE)
        {
            enough.push(set);
        }
    }
    let condition = |set| {
        Term::conjoin(&chosen(set).map(|place| conditions[place].clone()).collect::<Vec<_>>())
    };
    enough.into_iter().map(condition).collect()
}

/// Puts a condition into a body's first test, so that it takes its base case without it.
pub struct AddedTest<'a> {
    pub function: Symbol,
    pub formals: &'a [Symbol],
    pub condition: &'a Value,
}

impl AddedTest<'_> {
    pub fn body(&self, body: &Value) -> Value {
        self.tested(body).unwrap_or_else(|| list![sym!("IF"), self.condition, body, false])
    }

    fn recurs(&self, form: &Value) -> bool {
        form.nodes().any(|node| node.as_symbol() == Some(self.function))
    }

    fn goes_on(&self, test: &Value) -> Value {
        conjunction([self.condition, test])
    }

    fn stops(&self, test: &Value) -> Value {
        let (recognizer, subject) = (self.condition.head(), self.condition.nth(1));
        let compares_with = |constant: Value| {
            let relations = [sym!("="), sym!("EQL"), sym!("EQUAL"), sym!("EQ")].map(Some);
            relations.contains(&test.head())
                && [list![subject, &constant], list![&constant, subject]].contains(test.cdr())
        };
        let is_zero = compares_with(Value::Int(0)) || *test == list![sym!("ZEROP"), subject];
        let is_nil = compares_with(Value::NIL) || *test == list![sym!("NULL"), subject];
        if recognizer == Some(sym!("NATP")) && is_zero {
            return list![sym!("ZP"), subject];
        } else if recognizer == Some(sym!("CONSP")) && is_nil {
            return list![sym!("ATOM"), subject];
        }
        let others = if test.head() == Some(sym!("OR")) { test.cdr().clone() } else { list![test] };
        Value::dotted([sym!("OR").into(), list![sym!("NOT"), self.condition]], others)
    }

    fn tested(&self, form: &Value) -> Option<Value> {
        let replaced = |form: &Value, place: usize, new: Value| -> Value {
            let parts = form.iter().enumerate();
            parts
                .map(|(index, part)| if index == place { new.clone() } else { part.clone() })
                .collect()
        };
        let (first, last) = (form.nth(1), form.iter().count().checked_sub(1)?);
        let binds_formal =
            |binding: &Value| binding.head().is_some_and(|it| self.formals.contains(&it));
        let new = match form.head()?.name() {
            b"IF" if !self.recurs(form.nth(2)) => self.stops(first),
            b"IF" if !self.recurs(form.nth(3)) => self.goes_on(first),
            b"COND" if !self.recurs(first) && first.cdr().is_cons() => {
                replaced(first, 0, self.stops(first.car()))
            }
            b"B*" if !self.recurs(first.car()) => {
                let (binder, test) = (first.car().car(), first.car().car().nth(1));
                let test = match binder.head()?.name() {
                    b"WHEN" => self.stops(test),
                    b"UNLESS" => self.goes_on(test),
                    _ => return None,
                };
                replaced(first, 0, replaced(first.car(), 0, replaced(binder, 1, test)))
            }
            b"LET" if !first.iter().any(binds_formal) && !self.recurs(first) => {
                return Some(replaced(form, last, self.body(form.nth(last))));
            }
            _ => return None,
        };
        Some(replaced(form, 1, new))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read;

    #[test]
    fn the_condition_joins_the_first_test() {
        let cases = [
            ("(if (= n 0) 1 (f n))", "(if (zp n) 1 (f n))"),
            ("(if (< n 9) (f n) 1)", "(if (and (natp n) (< n 9)) (f n) 1)"),
            ("(cond ((or a b) 1) (t (f n)))", "(cond ((or (not (natp n)) a b) 1) (t (f n)))"),
            (
                "(let ((y 1)) (b* (((unless a) 1)) (f n)))",
                "(let ((y 1)) (b* (((unless (and (natp n) a)) 1)) (f n)))",
            ),
            ("(let ((n 1)) (if a 1 (f n)))", "(if (natp n) (let ((n 1)) (if a 1 (f n))) nil)"),
        ];
        let condition = read("(natp n)").unwrap();
        let edit = AddedTest { function: sym!("F"), formals: &[sym!("N")], condition: &condition };
        for (before, after) in cases {
            assert_eq!(edit.body(&read(before).unwrap()), read(after).unwrap());
        }
    }
}
