//! Testing conjectures in one world, within an allowance of work.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tokio_util::sync::CancellationToken;

use super::memory::Memory;
use crate::eval::{Cases, Machine, TestResult, Tester, Typing, Val};
use crate::logic::{Definition, Dropped, World, canonical};
use crate::syntax::{Symbol, Term, Value, distinct};
use crate::theory::Statement;
use crate::tuning::conjectures::testing as tuning;
use crate::tuning::engines::SCREENING;

const SEED: u64 = 0xac12;

pub struct Tests {
    pub(super) world: Arc<World>,
    tester: Tester,
    abandoned: CancellationToken,
    /// The work at which the current job must end.
    work_limit: u64,

    /// For each statement that passed: the cases asked for, and those that met its hypotheses.
    passed: FxHashMap<Statement, (usize, usize)>,
    natural: FxHashMap<Statement, Arc<Cases>>,
    pub memory: Memory,
    /// For the same world with these functions as well.
    extensions: FxHashMap<Vec<Definition>, Tests>,
    /// In the current job, for the trace.
    pub dropped: Vec<Dropped>,
}

impl Tests {
    pub fn new(world: Arc<World>, abandoned: CancellationToken) -> Tests {
        Tests {
            tester: Tester::new(world.theory.clone(), SEED),
            world,
            abandoned,
            work_limit: u64::MAX,
            extensions: FxHashMap::default(),
            passed: FxHashMap::default(),
            natural: FxHashMap::default(),
            memory: Memory::default(),
            dropped: Vec::new(),
        }
    }

    /// Another for the same world without its local witnesses.
    pub fn without_witnesses(&self) -> Tests {
        Tests::new(self.world.without_witnesses().into(), self.abandoned.clone())
    }

    /// Does the work in a world that has these functions too, out of the same allowance. Values from
    /// one world mean nothing in another.
    pub fn inventing<A>(
        &mut self,
        definitions: &[Definition],
        work: impl FnOnce(&World, &mut Tests) -> A,
    ) -> A {
        let new =
            distinct(definitions.iter().filter(|it| !self.world.is_invented(it.name)).cloned());
        if new.is_empty() {
            return work(&self.world.clone(), self);
        }
        let mut inner = self.extensions.remove(&new).unwrap_or_else(|| {
            self.charge(tuning::WORK_PER_FACT * self.world.facts.len() as u64);
            Tests::new(self.world.with_inventions(&new).into(), self.abandoned.clone())
        });
        let before = inner.work();
        inner.allow(self.work_limit.saturating_sub(self.work()));
        let answer = work(&inner.world.clone(), &mut inner);
        self.charge(inner.work() - before);
        self.dropped.append(&mut inner.dropped);
        self.extensions.insert(new, inner);
        answer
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
        find: impl FnOnce(&mut Tests) -> A,
    ) -> A {
        self.remembered(question, find, |tests| !tests.is_spent())
    }

    /// The same for work that would get no further a second time.
    pub fn finally<Q: Hash + Eq + 'static, A: Clone + 'static>(
        &mut self,
        question: Q,
        find: impl FnOnce(&mut Tests) -> A,
    ) -> A {
        self.remembered(question, find, |_| true)
    }

    fn remembered<Q: Hash + Eq + 'static, A: Clone + 'static>(
        &mut self,
        question: Q,
        find: impl FnOnce(&mut Tests) -> A,
        is_final: fn(&Tests) -> bool,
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
