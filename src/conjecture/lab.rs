//! What every engine works with: the theory, the tester, and the clock.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tokio_util::sync::CancellationToken;

use super::equivalence;
use super::induction::measured;
use super::recursion::{first_levels, recursive_case};
use super::shape::{canonical, placeholder, root_variable, tidy, trigger};
use super::written::Written;
use crate::eval::{Cases, Outcome, Tester, Typing, Val};
use crate::syntax::{Package, Symbol, Term, Value, distinct, sym};
use crate::theory::{Function, Model, Origin, Statement, Theory};

const SEED: u64 = 0xac12;
/// Roughly what the evaluator does in this time.
pub const WORK_PER_MILLISECOND: u64 = 20_000;
/// Cases for a statement on the way to a candidate, and for the candidate itself.
pub const SCREENING: usize = 60;
pub const CONFIRMING: usize = 300;
const NATURAL_CASES: usize = 28;
/// Larger statements are no lemma that a user would keep, nor a good source of one.
pub const LARGEST_TERM: usize = 400;

/// When the current job must end.
#[derive(Clone)]
pub struct Stop {
    pub deadline: Instant,
    pub cancel: CancellationToken,
}

pub struct Lab {
    pub theory: Arc<Theory>,
    pub tester: Tester,
    pub package: Package,
    pub stop: Stop,
    /// The failed theorem's hints.
    pub(super) written: Written,
    /// What a `:use` hint can name, without `let`s: the world's theorems and `defchoose` axioms.
    pub facts: Arc<[(Symbol, Statement)]>,
    /// The user's equivalence relations.
    pub(super) equivalences: Vec<Symbol>,
    pub(super) signatures: FxHashMap<Symbol, Vec<u8>>,
    precedence: FxHashMap<Symbol, usize>,
    rule_counts: FxHashMap<Symbol, usize>,
    work_limit: u64,
    inert: FxHashMap<Symbol, bool>,
    seldom_recurring: FxHashMap<Symbol, bool>,
    /// Apart from `tester`, which remembers how far it got in refuting the theorem.
    skeptic: Option<Tester>,
    /// For each statement that passed: the cases asked for, and those that met its hypotheses.
    passed: FxHashMap<Statement, (usize, usize)>,
    natural: FxHashMap<Statement, Arc<Cases>>,
}

impl Lab {
    pub fn new(theory: Arc<Theory>, package: Package, hints: &Value, stop: Stop) -> Lab {
        let functions = theory.functions().iter().enumerate();
        let precedence =
            functions.filter(|(_, f)| !is_primitive(f)).map(|(i, f)| (f.name, i + 1)).collect();
        let theorems = theory.theorems().iter().filter(|theorem| theorem.in_world);
        let facts = theorems.filter_map(|theorem| {
            Some((
                theorem.name,
                tidy(&Statement::from_formula(&theorem.formula.flattened(LARGEST_TERM)?)),
            ))
        });
        let facts: Arc<[_]> =
            facts.chain(theory.functions().iter().filter_map(choice_axiom)).collect();
        Lab {
            tester: Tester::new(theory.clone(), SEED),
            rule_counts: rule_counts(&theory, &facts),
            facts,
            written: Written::read(hints),
            equivalences: equivalence::relations(&theory),
            theory,
            package,
            stop,
            precedence,
            work_limit: u64::MAX,
            inert: FxHashMap::default(),
            seldom_recurring: FxHashMap::default(),
            skeptic: None,
            signatures: FxHashMap::default(),
            passed: FxHashMap::default(),
            natural: FxHashMap::default(),
        }
    }

    /// A lab in which constrained functions are arbitrary ones, and not their local witnesses.
    pub fn without_witnesses(&self) -> Lab {
        let mut theory = Theory::clone(&self.theory);
        for function in self.theory.functions().iter().filter(|function| has_witness(function)) {
            theory.add_function(Function { model: Some(Model::Free), ..function.clone() });
        }
        let lab = Lab::new(Arc::new(theory), self.package.clone(), &Value::NIL, self.stop.clone());
        Lab { written: self.written.clone(), ..lab }
    }

    /// Whether tests of the statement run a local witness.
    pub fn runs_witness(&self, statement: &Statement) -> bool {
        let reached =
            self.theory.reach(statement.functions(), |function| function.origin != Origin::BuiltIn);
        reached.into_iter().any(|(name, _)| self.theory.function(name).is_some_and(has_witness))
    }

    /// Limits the next job by work, so that a busy machine finds what an idle one does.
    pub fn allow(&mut self, work: u64) {
        self.work_limit = self.tester.machine.work().saturating_add(work);
    }

    pub fn out_of_time(&self) -> bool {
        self.tester.machine.work() >= self.work_limit
            || Instant::now() >= self.stop.deadline
            || self.stop.cancel.is_cancelled()
    }

    /// Whether calls of it stay in checkpoints, so that only lemmas can say what they mean.
    pub fn is_opaque(&self, name: Symbol) -> bool {
        self.theory.function(name).is_some_and(|function| {
            let is_closed = !function.enabled || self.written.disabled.contains(&name);
            !is_primitive(function)
                && (function.is_recursive() || is_closed || function.body.is_none())
        })
    }

    pub fn is_opaque_call(&self, term: &Term) -> bool {
        term.head().is_some_and(|head| self.is_opaque(head))
    }

    pub fn opaque_calls(&self, term: &Term) -> usize {
        term.subterms().filter(|part| self.is_opaque_call(part)).count()
    }

    /// How many enabled rules would stop firing if calls of it were opened.
    pub fn rule_count(&self, name: Symbol) -> usize {
        self.rule_counts.get(&name).copied().unwrap_or(0)
    }

    /// Later definitions rank higher; primitives rank 0.
    pub fn precedence(&self, name: Symbol) -> usize {
        self.precedence.get(&name).copied().unwrap_or(0)
    }

    /// The term with the user's plain wrappers, such as `(fact-tail n)`, opened as ACL2 would.
    pub fn open_wrappers(&self, term: &Term) -> Term {
        open_wrappers(&self.theory, term, &|name| self.is_opaque(name))
    }

    pub fn test(&mut self, statement: &Statement, count: usize) -> Outcome {
        let key = canonical(statement);
        if let Some(&(asked, met)) = self.passed.get(&key)
            && asked >= count
        {
            return Outcome::Passed { met };
        }
        let mut outcome = self.tester.test(statement, count);
        if matches!(outcome, Outcome::Passed { .. }) {
            let deeper = self.deepened(statement);
            let mut outcomes = deeper.iter().map(|deeper| self.tester.test(deeper, count / 2));
            outcome = outcomes.find(|it| matches!(it, Outcome::Failed(_))).unwrap_or(outcome);
        }
        if matches!(outcome, Outcome::Passed { .. })
            && self.is_blind_to(statement)
            && let Some(found) =
                self.doubt(statement, Duration::from_millis(if count > SCREENING { 4 } else { 2 }))
        {
            outcome = Outcome::Failed(
                found
                    .iter()
                    .map(|(var, value)| (*var, self.tester.machine.import(value)))
                    .collect(),
            );
        }
        if let Outcome::Passed { met } = outcome {
            self.passed.insert(key, (count, met));
        }
        outcome
    }

    /// A directed search for a counter-example to a lemma.
    pub fn doubt(&mut self, statement: &Statement, time: Duration) -> Option<Vec<(Symbol, Value)>> {
        let cost = WORK_PER_MILLISECOND.saturating_mul(time.as_millis() as u64);
        self.work_limit = self.work_limit.saturating_sub(cost);
        let skeptic = self.skeptic.get_or_insert_with(|| Tester::new(self.theory.clone(), SEED));
        skeptic.refute(statement, self.stop.deadline.min(Instant::now() + time))
    }

    /// Whether the conclusion calls a function that does nothing on random arguments, so that
    /// passing the tests says little.
    pub fn is_blind_to(&mut self, statement: &Statement) -> bool {
        statement
            .conclusion
            .functions()
            .into_iter()
            .any(|name| self.is_opaque(name) && self.is_inert(name))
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
        matches!(self.test(statement, count), Outcome::Passed { .. })
    }

    /// Well-typed cases that meet the hypotheses.
    pub fn natural_cases(&mut self, statement: &Statement) -> Arc<Cases> {
        if let Some(known) = self.natural.get(statement) {
            return known.clone();
        }
        let mut cases = self.tester.cases(statement, Typing::Natural, NATURAL_CASES);
        for deeper in self.deepened(statement) {
            let more = self.tester.cases(&deeper, Typing::Natural, NATURAL_CASES / 3);
            cases.rows.splice(0..0, more.rows_for(&cases.vars));
        }
        cases.rows = distinct(cases.rows).into_iter().take(NATURAL_CASES).collect();
        self.natural.entry(statement.clone()).or_insert(Arc::new(cases)).clone()
    }

    /// Random values are seldom of a user's own data type, and a function on it then only ever takes
    /// its base case. These are the statement again, with hypotheses that make such a call recur.
    fn deepened(&mut self, statement: &Statement) -> Vec<Statement> {
        let theory = self.theory.clone();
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
        let seldom = recursive_case(&self.theory, &call).is_some_and(|(tests, _)| {
            let cases = self.tester.cases(
                &Statement::new(Vec::new(), call),
                Typing::Natural,
                NATURAL_CASES,
            );
            let met = self.values(&Term::conjoin(&tests), &cases);
            6 * met.iter().filter(|value| value.is_true()).count() < met.len()
        });
        *self.seldom_recurring.entry(name).or_insert(seldom)
    }

    fn bare_call(&self, name: Symbol) -> Term {
        let arity = self.theory.function(name).map_or(0, |function| function.formals.len());
        Term::app(name, (0..arity).map(|index| Term::Var(placeholder(index))))
    }

    pub fn values(&mut self, term: &Term, cases: &Cases) -> Vec<Val> {
        self.tester.machine.vector(term, cases)
    }

    /// A few small cases on which the statement can be evaluated, for ACL2 to check.
    pub fn samples(&mut self, statement: &Statement) -> Vec<Vec<Value>> {
        if self.tester.needs_model(statement) {
            return Vec::new();
        }
        let cases = self.natural_cases(statement);
        let known = self.values(&statement.conclusion, &cases);
        let rows = cases.rows.iter().zip(known).filter(|(_, value)| value.is_known());
        let exported = rows.filter_map(|(row, _)| {
            row.iter().map(|&value| self.tester.machine.export(value)).collect()
        });
        exported.take(10).collect()
    }
}

fn rule_counts(theory: &Theory, facts: &[(Symbol, Statement)]) -> FxHashMap<Symbol, usize> {
    let mut counts = FxHashMap::default();
    for (name, fact) in facts {
        let is_rule = theory
            .theorem(*name)
            .is_some_and(|theorem| theorem.enabled && theorem.classes.contains(&sym!(:"REWRITE")));
        let conclusions = fact.conclusion.conjuncts().into_iter().filter(|_| is_rule);
        for function in conclusions.flat_map(|conclusion| trigger(&conclusion).functions()) {
            *counts.entry(function).or_default() += 1;
        }
    }
    counts
}

fn has_witness(function: &Function) -> bool {
    matches!(function.model, Some(Model::Witness(_)))
}

/// Functions that ACL2 reasons about by its own procedures, whatever their definitions.
fn is_primitive(function: &Function) -> bool {
    let built_in_types = [
        sym!("ZP"),
        sym!("ZIP"),
        sym!("MV-NTH"),
        sym!("NATP"),
        sym!("POSP"),
        sym!("NOT"),
        sym!("IMPLIES"),
        sym!("IFF"),
    ];
    function.origin == Origin::BuiltIn && function.body.is_none()
        || built_in_types.contains(&function.name)
}

/// Opens each call of a function that is not built in, not `kept`, and has no test in its body.
pub fn open_wrappers(theory: &Theory, term: &Term, kept: &dyn Fn(Symbol) -> bool) -> Term {
    let term = term.map_args(|arg| open_wrappers(theory, arg, kept));
    let wrapper = term.head().filter(|&head| !kept(head)).and_then(|head| theory.function(head));
    let opened = wrapper
        .filter(|function| function.origin != Origin::BuiltIn && !function.is_recursive())
        .and_then(|function| {
            let body = function
                .body
                .as_ref()?
                .flattened(30)
                .filter(|body| !body.functions().contains(&sym!("IF")))?;
            Some(open_wrappers(theory, &body, kept).substitute(&function.bindings(&term)))
        });
    opened.filter(|opened| opened.size() <= LARGEST_TERM).unwrap_or(term)
}

fn choice_axiom(function: &Function) -> Option<(Symbol, Statement)> {
    let Some(Model::Choice { bound, condition }) = &function.model else { return None };
    let [variable] = bound[..] else { return None };
    let condition = condition.flattened(LARGEST_TERM)?;
    let chosen = Term::app(function.name, function.formals.iter().copied().map(Term::Var));
    Some((
        function.name,
        Statement::new(condition.conjuncts(), condition.substitute(&[(variable, chosen)])),
    ))
}
