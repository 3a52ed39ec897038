//! What random arguments show of a function: what it takes, and whether tests exercise it at all.

use super::kinds::{kind, kind_counts, main_kind};
use super::testing::Tests;
use crate::eval::{Cases, Typing, Val};
use crate::logic::{first_levels, measured, placeholder, recursive_case, root_variable};
use crate::syntax::{Symbol, Term, distinct};
use crate::theory::{Origin, Statement};
use crate::tuning::conjectures::testing as tuning;

impl Tests {
    /// The kind of value that the term most often has.
    pub fn kind_of(&mut self, term: &Term, cases: &Cases) -> u8 {
        let values = self.values(term, cases);
        main_kind(self.machine(), &values)
    }

    /// The kinds of value that each of the function's arguments is meant to take.
    pub fn argument_kinds(&mut self, name: Symbol, arity: usize) -> Vec<u8> {
        self.finally(("argument kinds", name), |tests| {
            let cases = tests.natural_cases(&Statement::new(Vec::new(), bare_call(name, arity)));
            let machine = tests.machine();
            let mut kinds = Vec::from_iter((0..arity).map(|index| {
                let column: Vec<Val> = cases.rows.iter().map(|row| row[index]).collect();
                let counts = kind_counts(machine, &column).into_iter();
                let common =
                    counts.filter(|&(_, count)| count * tuning::COMMON_KIND > column.len());
                common.fold(main_kind(machine, &column), |all, (kind, _)| all | kind)
            }));
            if let Some([only]) = tests.world.theory.function(name).map(measured).as_deref() {
                kinds[*only] |= kind::MEASURED;
            }
            kinds
        })
    }

    /// Whether the conclusion calls a function that does nothing on random arguments, so that
    /// passing the tests says little.
    pub fn is_blind_to(&mut self, statement: &Statement) -> bool {
        let mut functions = statement.conclusion.functions().into_iter();
        functions.any(|name| {
            self.world.is_opaque(name)
                && self.finally(("inert", name), |tests| tests.is_inert(name))
        })
    }

    fn is_inert(&mut self, name: Symbol) -> bool {
        let arity = self.world.theory.function(name).map_or(0, |it| it.formals.len());
        let call = bare_call(name, arity);
        let cases = self.natural_cases(&Statement::new(Vec::new(), call.clone()));
        let values = self.values(&call, &cases);
        let nearly_all =
            |same: &dyn Fn(usize) -> bool| (0..values.len()).filter(|&row| !same(row)).count() <= 1;
        let is_constant =
            values.iter().take(2).any(|&first| nearly_all(&|row| values[row] == first));
        let is_projection = arity > 1
            && (0..arity).any(|place| nearly_all(&|row| values[row] == cases.rows[row][place]));
        arity > 0 && (is_constant || is_projection)
    }

    /// Random values are seldom of a user's own data type, and a function on it then only ever takes
    /// its base case. These are the statement again, with hypotheses that make such a call recur.
    pub(super) fn deepened(&mut self, statement: &Statement) -> Vec<Statement> {
        let theory = self.world.theory.clone();
        let is_shallow = |call: &&Term| {
            let on_variable = |&at: &usize| call.args().get(at).and_then(root_variable).is_some();
            call.head().and_then(|head| theory.function(head)).is_some_and(|it| {
                it.is_recursive()
                    && it.origin != Origin::BuiltIn
                    && measured(it).iter().all(on_variable)
                    && self.finally(("seldom recurs", it.name), |tests| {
                        tests.seldom_recurs(bare_call(it.name, it.formals.len()))
                    })
            })
        };
        let Some(call) = statement.conclusion.subterms().find(is_shallow) else {
            return Vec::new();
        };
        let deeper = first_levels(&theory, call).into_iter().map(|tests| {
            let hyps = distinct(statement.hyps.iter().cloned().chain(tests));
            Statement::new(hyps, statement.conclusion.clone())
        });
        deeper.filter(|it| it != statement).collect()
    }

    fn seldom_recurs(&mut self, call: Term) -> bool {
        recursive_case(&self.world.theory, &call).is_some_and(|(tests, _)| {
            let any = Statement::new(Vec::new(), call);
            let cases = self.cases(&any, Typing::Natural, tuning::NATURAL_CASES);
            let met = self.values(&Term::conjoin(&tests), &cases);
            tuning::SELDOM * met.iter().filter(|value| value.is_true()).count() < met.len()
        })
    }
}

/// A call on placeholders.
pub fn bare_call(name: Symbol, arity: usize) -> Term {
    Term::app(name, (0..arity).map(|index| Term::Var(placeholder(index))))
}
