//! Testing conjectures in one world, within an allowance of work.

use super::memory::Memory;
use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tokio_util::sync::CancellationToken;

use super::kinds::{kind, kind_counts, main_kind};
use crate::eval::{Cases, Machine, TestResult, Tester, Typing, Val};
use crate::logic::{
    Definition, Dropped, World, canonical, first_levels, measured, naming, placeholder,
    recursive_case, renamed, root_variable,
};
use crate::syntax::{Bindings, Symbol, Term, Value, distinct};
use crate::theory::{Origin, Statement};
use crate::tuning::conjectures::testing as tuning;
use crate::tuning::engines::SCREENING;

const SEED: u64 = 0xac12;

pub struct Testbed {
    pub world: Arc<World>,
    tester: Tester,
    abandoned: CancellationToken,
    /// The work at which the current job must end.
    work_limit: u64,
    argument_kinds: FxHashMap<Symbol, Vec<u8>>,
    inert: FxHashMap<Symbol, bool>,
    seldom_recurring: FxHashMap<Symbol, bool>,
    /// For each statement that passed: the cases asked for, and those that met its hypotheses.
    passed: FxHashMap<Statement, (usize, usize)>,
    natural: FxHashMap<Statement, Arc<Cases>>,
    pub memory: Memory,
    /// In the current job, for the trace.
    pub dropped: Vec<Dropped>,
}

impl Testbed {
    pub fn new(world: World, abandoned: CancellationToken) -> Testbed {
        Testbed {
            tester: Tester::new(world.theory.clone(), SEED),
            world: Arc::new(world),
            abandoned,
            work_limit: u64::MAX,
            argument_kinds: FxHashMap::default(),
            inert: FxHashMap::default(),
            seldom_recurring: FxHashMap::default(),
            passed: FxHashMap::default(),
            natural: FxHashMap::default(),
            memory: Memory::default(),
            dropped: Vec::new(),
        }
    }

    /// Another for the same world without its local witnesses.
    pub fn without_witnesses(&self) -> Testbed {
        Testbed::new(self.world.without_witnesses(), self.abandoned.clone())
    }

    /// Adds a function to the world, unless it is there, and returns its name: a taken one gets a
    /// number. Values from before mean nothing afterwards.
    pub fn define(&mut self, definition: Definition) -> Option<Symbol> {
        let called = |name| renamed(&definition.body, &[(definition.name, name)]);
        let known = self.world.inventions.iter().find(|old| {
            let formals: Bindings = definition
                .formals
                .iter()
                .copied()
                .zip(old.formals.iter().copied().map(Term::Var))
                .collect();
            old.formals.len() == definition.formals.len()
                && called(old.name).substitute(&formals) == old.body
        });
        if let Some(known) = known {
            return Some(known.name);
        }
        let numbered = (2..).map(|number| {
            self.world.package.intern(&naming::bytes(&format!("{}-{number}", definition.name)))
        });
        let theory = &self.world.theory;
        let name = [definition.name]
            .into_iter()
            .chain(numbered)
            .find(|&name| theory.function(name).is_none() && theory.theorem(name).is_none())?;
        let world = self.world.with_invention(Definition {
            name,
            body: called(name),
            formals: definition.formals.clone(),
        });
        let work = self.work() + tuning::WORK_PER_FACT * world.facts.len() as u64;
        self.tester = Tester::new(world.theory.clone(), SEED);
        self.world = Arc::new(world);
        self.natural.clear();
        self.charge(work);
        Some(name)
    }

    pub fn machine(&mut self) -> &mut Machine {
        &mut self.tester.machine
    }

    /// All the work done so far.
    pub fn work(&self) -> u64 {
        self.tester.machine.work() / tuning::CALLS_PER_WORK
    }

    /// Counts work that was done outside the evaluator.
    pub fn charge(&mut self, work: u64) {
        self.tester.machine.charge(work * tuning::CALLS_PER_WORK);
    }

    /// Limits the next job by work, so that a busy machine finds what an idle one does.
    pub fn allow(&mut self, work: u64) {
        self.work_limit = self.work().saturating_add(work);
    }

    /// Whether the current job must end.
    pub fn is_spent(&self) -> bool {
        self.work() >= self.work_limit || self.abandoned.is_cancelled()
    }

    /// The answer that `find` gave when it last had the work to finish, or else its answer now.
    pub fn once<Q: Hash + Eq + 'static, A: Clone + 'static>(
        &mut self,
        question: Q,
        find: impl FnOnce(&mut Testbed) -> A,
    ) -> A {
        self.remembered(question, find, |tests| !tests.is_spent())
    }

    /// The same for work that would get no further a second time.
    pub fn finally<Q: Hash + Eq + 'static, A: Clone + 'static>(
        &mut self,
        question: Q,
        find: impl FnOnce(&mut Testbed) -> A,
    ) -> A {
        self.remembered(question, find, |_| true)
    }

    fn remembered<Q: Hash + Eq + 'static, A: Clone + 'static>(
        &mut self,
        question: Q,
        find: impl FnOnce(&mut Testbed) -> A,
        is_final: fn(&Testbed) -> bool,
    ) -> A {
        self.memory.get(&question).unwrap_or_else(|| {
            let answer = find(self);
            if is_final(self) {
                self.memory.put(question, answer.clone());
            }
            answer
        })
    }

    /// A harder test: a directed search for a counter-example.
    pub fn retest(&mut self, statement: &Statement, work: u64) -> Option<Vec<(Symbol, Value)>> {
        self.tester.refute(statement, work)
    }

    /// The same, and then cases at every boundary, for what the user may be shown unproved.
    pub fn hardest_test(
        &mut self,
        statement: &Statement,
        work: u64,
    ) -> Option<Vec<(Symbol, Value)>> {
        self.tester.hardest_test(statement, work)
    }

    /// Whether it seems to fail on a list too long to make.
    pub fn fails_at_scale(&mut self, statement: &Statement) -> bool {
        self.tester.fails_at_scale(statement)
    }

    /// What the statement and the definitions beneath it mention or imply.
    pub fn constants(&mut self, statement: &Statement) -> Vec<Val> {
        self.tester.constants(statement)
    }

    /// Whether it fails on one of `count` cases that are built like the example.
    pub fn fails_like(
        &mut self,
        statement: &Statement,
        example: &[(Symbol, Val)],
        count: usize,
    ) -> bool {
        self.tester.fails_like(statement, example, count)
    }

    /// Fresh cases that meet the hypotheses.
    pub fn cases(&mut self, statement: &Statement, typing: Typing, count: usize) -> Cases {
        self.tester.cases(statement, typing, count)
    }

    /// The kind of value that the term most often has.
    pub fn kind_of(&mut self, term: &Term, cases: &Cases) -> u8 {
        let values = self.values(term, cases);
        main_kind(self.machine(), &values)
    }

    /// The kinds of value that each of the function's arguments is meant to take.
    pub fn argument_kinds(&mut self, name: Symbol, arity: usize) -> Vec<u8> {
        if let Some(known) = self.argument_kinds.get(&name) {
            return known.clone();
        }
        let call = Term::app(name, (0..arity).map(|index| Term::Var(placeholder(index))));
        let cases = self.natural_cases(&Statement::new(Vec::new(), call));
        let mut kinds: Vec<u8> = (0..arity)
            .map(|index| {
                let column: Vec<Val> = cases.rows.iter().map(|row| row[index]).collect();
                let common = kind_counts(&self.tester.machine, &column)
                    .into_iter()
                    .filter(|&(_, count)| count * tuning::COMMON_KIND > column.len());
                common.fold(main_kind(&self.tester.machine, &column), |all, (kind, _)| all | kind)
            })
            .collect();
        if let Some([only]) = self.world.theory.function(name).map(measured).as_deref() {
            kinds[*only] |= kind::MEASURED;
        }
        self.argument_kinds.insert(name, kinds.clone());
        kinds
    }

    pub fn test(&mut self, statement: &Statement, count: usize) -> TestResult {
        self.charge(tuning::WORK_PER_NODE * statement.size() as u64);
        let key = canonical(statement);
        if let Some(&(asked, met)) = self.passed.get(&key)
            && asked >= count
        {
            return TestResult::Passed { met };
        }
        let mut outcome = self.tester.test(statement, count);
        if matches!(outcome, TestResult::Passed { .. }) {
            let deeper = self.deepened(statement);
            let mut outcomes = deeper.iter().map(|deeper| self.tester.test(deeper, count / 2));
            outcome = outcomes.find(|it| matches!(it, TestResult::Failed(_))).unwrap_or(outcome);
        }
        if matches!(outcome, TestResult::Passed { .. })
            && self.is_blind_to(statement)
            && let Some(found) =
                self.retest(statement, tuning::BLIND_RETEST[usize::from(count > SCREENING)])
        {
            outcome = TestResult::Failed(
                found
                    .iter()
                    .map(|(var, value)| (*var, self.tester.machine.import(value)))
                    .collect(),
            );
        }
        if let TestResult::Passed { met } = outcome {
            self.passed.insert(key, (count, met));
        }
        outcome
    }

    /// Whether the conclusion calls a function that does nothing on random arguments, so that
    /// passing the tests says little.
    pub fn is_blind_to(&mut self, statement: &Statement) -> bool {
        statement
            .conclusion
            .functions()
            .into_iter()
            .any(|name| self.world.is_opaque(name) && self.is_inert(name))
    }

    fn is_inert(&mut self, name: Symbol) -> bool {
        if let Some(&known) = self.inert.get(&name) {
            return known;
        }
        let call = self.bare_call(name);
        let arity = call.args().len();
        let cases = self.natural_cases(&Statement::new(Vec::new(), call.clone()));
        let values = self.values(&call, &cases);
        let nearly_all =
            |same: &dyn Fn(usize) -> bool| (0..values.len()).filter(|&row| !same(row)).count() <= 1;
        let is_constant =
            values.iter().take(2).any(|&first| nearly_all(&|row| values[row] == first));
        let is_projection = arity > 1
            && (0..arity).any(|place| nearly_all(&|row| values[row] == cases.rows[row][place]));
        *self.inert.entry(name).or_insert(arity > 0 && (is_constant || is_projection))
    }

    pub fn passes(&mut self, statement: &Statement, count: usize) -> bool {
        matches!(self.test(statement, count), TestResult::Passed { .. })
    }

    /// Well-typed cases that meet the hypotheses.
    pub fn natural_cases(&mut self, statement: &Statement) -> Arc<Cases> {
        if let Some(known) = self.natural.get(statement) {
            return known.clone();
        }
        let mut cases = self.tester.cases(statement, Typing::Natural, tuning::NATURAL_CASES);
        for deeper in self.deepened(statement) {
            let more = self.tester.cases(
                &deeper,
                Typing::Natural,
                tuning::NATURAL_CASES / tuning::DEEPENED_SHARE,
            );
            cases.rows.splice(0..0, more.rows_for(&cases.vars));
        }
        cases.rows = distinct(cases.rows).into_iter().take(tuning::NATURAL_CASES).collect();
        self.natural.entry(statement.clone()).or_insert(Arc::new(cases)).clone()
    }

    /// The hypotheses of a true checkpoint often contradict one another. Then those on single
    /// variables have to do.
    pub fn cases_at(&mut self, checkpoint: &Statement) -> Arc<Cases> {
        let cases = self.natural_cases(checkpoint);
        if !cases.rows.is_empty() {
            return cases;
        }
        let is_type = |hyp: &&Term| matches!(hyp.args(), [Term::Var(_)]);
        let types = checkpoint.hyps.iter().filter(is_type).cloned().collect();
        self.natural_cases(&Statement::new(types, checkpoint.formula()))
    }

    /// Random values are seldom of a user's own data type, and a function on it then only ever takes
    /// its base case. These are the statement again, with hypotheses that make such a call recur.
    fn deepened(&mut self, statement: &Statement) -> Vec<Statement> {
        let theory = self.world.theory.clone();
        let recurs_on_variables = |call: &&Term| {
            call.head().and_then(|head| theory.function(head)).is_some_and(|function| {
                function.is_recursive()
                    && function.origin != Origin::BuiltIn
                    && measured(function)
                        .iter()
                        .all(|&at| call.args().get(at).and_then(root_variable).is_some())
            })
        };
        let mut calls = statement.conclusion.subterms().filter(recurs_on_variables);
        let Some(call) =
            calls.find(|call| call.head().is_some_and(|head| self.seldom_recurs(head)))
        else {
            return Vec::new();
        };
        let with = |tests: Vec<Term>| {
            Statement::new(
                distinct(statement.hyps.iter().cloned().chain(tests)),
                statement.conclusion.clone(),
            )
        };
        first_levels(&theory, call)
            .into_iter()
            .map(with)
            .filter(|deeper| deeper != statement)
            .collect()
    }

    fn seldom_recurs(&mut self, name: Symbol) -> bool {
        if let Some(&known) = self.seldom_recurring.get(&name) {
            return known;
        }
        let call = self.bare_call(name);
        let seldom = recursive_case(&self.world.theory, &call).is_some_and(|(tests, _)| {
            let cases = self.tester.cases(
                &Statement::new(Vec::new(), call),
                Typing::Natural,
                tuning::NATURAL_CASES,
            );
            let met = self.values(&Term::conjoin(&tests), &cases);
            tuning::SELDOM * met.iter().filter(|value| value.is_true()).count() < met.len()
        });
        *self.seldom_recurring.entry(name).or_insert(seldom)
    }

    fn bare_call(&self, name: Symbol) -> Term {
        let arity = self.world.theory.function(name).map_or(0, |function| function.formals.len());
        Term::app(name, (0..arity).map(|index| Term::Var(placeholder(index))))
    }

    pub fn values(&mut self, term: &Term, cases: &Cases) -> Vec<Val> {
        self.charge(tuning::WORK_PER_NODE * term.size() as u64);
        self.tester.machine.vector(term, cases)
    }

    /// A few small cases on which the statement can be evaluated, for ACL2 to check.
    pub fn samples(&mut self, statement: &Statement) -> Vec<Vec<Value>> {
        if self.tester.needs_model(statement) || !self.world.inventions_in(statement).is_empty() {
            return Vec::new();
        }
        let cases = self.natural_cases(statement);
        let known = self.values(&statement.conclusion, &cases);
        let rows = cases.rows.iter().zip(known).filter(|(_, value)| value.is_known());
        let exported = rows.filter_map(|(row, _)| {
            row.iter().map(|&value| self.tester.machine.export(value)).collect()
        });
        exported.take(tuning::SAMPLES).collect()
    }
}
