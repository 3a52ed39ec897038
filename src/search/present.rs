//! Lemmas as the user sees them: named, untranslated, and with their history.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::events::{Style, Writer};
use super::graph::{GoalId, Graph, THEOREM};
use super::{Addition, Context, Provenance};
use crate::logic::{RuleClass, naming};
use crate::syntax::{Symbol, Term, Value, list, sym};
use crate::theory::Origin;

pub struct UserStyle<'a> {
    context: &'a Context<'a>,
    graph: &'a Graph,
    /// For a goal's lemma (`false`) and for its induction scheme (`true`).
    names: RefCell<FxHashMap<(GoalId, bool), Symbol>>,
}

pub fn writer<'a>(
    context: &'a Context,
    graph: &'a Graph,
    theorem: &'a Value,
) -> Writer<'a, UserStyle<'a>> {
    Writer {
        style: UserStyle { context, graph, names: RefCell::default() },
        graph,
        theory: &context.theory,
        theorem,
    }
}

impl UserStyle<'_> {
    fn name(&self, key: (GoalId, bool), stem: impl FnOnce() -> String) -> Symbol {
        if let Some(&known) = self.names.borrow().get(&key) {
            return known;
        }
        let Context { failure, options, provers, .. } = self.context;
        let stem = stem();
        let is_free = |name: &Symbol| {
            let reserved = options
                .reserved_names
                .iter()
                .chain(&failure.name)
                .any(|other| other.name() == name.name());
            !reserved
                && !self.names.borrow().values().any(|other| other == name)
                && !provers.is_taken(*name)
        };
        let intern = |text: &str| failure.package.intern(&naming::bytes(text));
        let numbered = (2..).map(|number| intern(&format!("{stem}-{number}")));
        let name = [intern(&stem)].into_iter().chain(numbered).find(is_free).unwrap_or(Symbol::NIL);
        self.names.borrow_mut().insert(key, name);
        name
    }
}

impl Style for UserStyle<'_> {
    fn term(&self, term: &Term, is_test: bool) -> Value {
        with_subtraction(&self.context.provers.untranslate(term, is_test))
    }

    fn lemma_name(&self, goal: GoalId) -> Symbol {
        match (goal, self.context.failure.name) {
            (THEOREM, name) => name.unwrap_or(sym!("GOAL")),
            _ => self.name((goal, false), || naming::lemma_name(&self.graph.goals[goal].statement)),
        }
    }

    fn scheme_name(&self, goal: GoalId) -> Symbol {
        let lemma = self.lemma_name(goal);
        self.name((goal, true), || format!("{lemma}-INDUCTION"))
    }
}

/// `(- n 1)` for `(+ -1 n)` and `(- a b)` for `(+ a (- b))`: each pair translates alike.
fn with_subtraction(form: &Value) -> Value {
    if form.head().is_none_or(|head| head == sym!("QUOTE")) {
        return form.clone();
    }
    let parts: Vec<Value> = form.iter().map(with_subtraction).collect();
    match &parts[..] {
        [plus, Value::Int(step @ -1_000_000..0), rest]
            if plus.as_symbol() == Some(sym!("+")) && !rest.is_number() =>
        {
            list![sym!("-"), rest, -step]
        }
        [plus, first, second]
            if plus.as_symbol() == Some(sym!("+"))
                && second.head() == Some(sym!("-"))
                && second.iter().count() == 2 =>
        {
            list![sym!("-"), first, second.nth(1)]
        }
        _ => Value::list(parts),
    }
}

impl Writer<'_, UserStyle<'_>> {
    /// A lemma's event, as an addition to the user's book.
    pub fn addition(&self, goal: GoalId, event: Value) -> Addition {
        let Some(lemma) = &self.graph.goals[goal].lemma else {
            return helper(event, "hints", "gave the theorem hints");
        };
        // A function that the theorem does not reach may be local to the book.
        let theory = self.theory;
        let reached = theory.reach(self.graph.goals[THEOREM].statement.functions(), |_| true);
        let is_exported = |name: &Symbol| {
            reached.iter().any(|(other, _)| other == name)
                || theory.function(*name).is_some_and(|function| function.origin == Origin::BuiltIn)
        };
        let is_plain_rule = lemma.class != RuleClass::None
            && lemma.class != RuleClass::ForwardChaining
            && lemma.unless.is_none();
        let matched = lemma.statement.conclusion.vars();
        let is_good_rule = is_plain_rule
            && lemma.reducing
            && lemma.statement.vars().iter().all(|var| matched.contains(var));
        let provenance = Provenance {
            engine: lemma.engine,
            step: lemma.step,
            checkpoint: Some(self.style.term(&lemma.checkpoint, true)),
            source: lemma.source.clone(),
            native_tests: lemma.tests,
            acl2_tests: self.graph.goals[goal].acl2_tests,
        };
        Addition {
            event,
            local: !(is_good_rule && lemma.statement.functions().iter().all(is_exported)),
            provenance,
        }
    }
}

/// An event that only serves a proof.
pub fn helper(event: Value, engine: &'static str, step: &'static str) -> Addition {
    Addition {
        event,
        local: true,
        provenance: Provenance {
            engine,
            step,
            checkpoint: None,
            source: None,
            native_tests: 0,
            acl2_tests: 0,
        },
    }
}
