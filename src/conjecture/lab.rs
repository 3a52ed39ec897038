//! What every engine works with: the theory, the tester, and the clock.

use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashMap;
use tokio_util::sync::CancellationToken;

use super::shape::{canonical, tidy};
use super::written::Written;
use crate::eval::{Cases, Outcome, Tester, Typing, Val};
use crate::syntax::{Package, Symbol, Term, Value, sym};
use crate::theory::{Function, Origin, Statement, Theory};

const SEED: u64 = 0xac12;
/// Cases for a statement on the way to a candidate, and for the candidate itself.
pub const SCREENING: usize = 60;
pub const CONFIRMING: usize = 300;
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
    /// The world's theorems, without `let`s.
    pub facts: Arc<[(Symbol, Statement)]>,
    pub(super) signatures: FxHashMap<Symbol, Vec<u8>>,
    precedence: FxHashMap<Symbol, usize>,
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
        Lab {
            tester: Tester::new(theory.clone(), SEED),
            facts: facts.collect(),
            written: Written::read(hints),
            theory,
            package,
            stop,
            precedence,
            signatures: FxHashMap::default(),
            passed: FxHashMap::default(),
            natural: FxHashMap::default(),
        }
    }

    pub fn out_of_time(&self) -> bool {
        Instant::now() >= self.stop.deadline || self.stop.cancel.is_cancelled()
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

    /// Later definitions rank higher; primitives rank 0.
    pub fn precedence(&self, name: Symbol) -> usize {
        self.precedence.get(&name).copied().unwrap_or(0)
    }

    /// The term with the user's plain wrappers, such as `(fact-tail n)`, opened as ACL2 would.
    pub fn open_wrappers(&self, term: &Term) -> Term {
        let term = term.map_args(|arg| self.open_wrappers(arg));
        let wrapper = term
            .head()
            .filter(|&head| !self.is_opaque(head))
            .and_then(|head| self.theory.function(head));
        let opened =
            wrapper.filter(|function| function.origin != Origin::BuiltIn).and_then(|function| {
                let body = function.body.as_ref()?.flattened(30)?;
                let actuals: Vec<_> =
                    function.formals.iter().copied().zip(term.args().iter().cloned()).collect();
                (!body.functions().contains(&sym!("IF")))
                    .then(|| self.open_wrappers(&body).substitute(&actuals))
            });
        opened.filter(|opened| opened.size() <= LARGEST_TERM).unwrap_or(term)
    }

    pub fn test(&mut self, statement: &Statement, count: usize) -> Outcome {
        let key = canonical(statement);
        if let Some(&(asked, met)) = self.passed.get(&key)
            && asked >= count
        {
            return Outcome::Passed { met };
        }
        let outcome = self.tester.test(statement, count);
        if let Outcome::Passed { met } = outcome {
            self.passed.insert(key, (count, met));
        }
        outcome
    }

    pub fn passes(&mut self, statement: &Statement, count: usize) -> bool {
        matches!(self.test(statement, count), Outcome::Passed { .. })
    }

    /// Well-typed cases that meet the hypotheses.
    pub fn natural_cases(&mut self, statement: &Statement) -> Arc<Cases> {
        let known = self.natural.entry(statement.clone());
        known.or_insert_with(|| Arc::new(self.tester.cases(statement, Typing::Natural, 28))).clone()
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
