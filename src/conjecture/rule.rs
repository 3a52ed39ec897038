//! From a true statement to rules that ACL2 can use and that do not loop.

use std::sync::Arc;

use super::equivalence::is_congruence;
use super::hints::{disabled, inherited};
use super::instances::instances;
use super::lab::CONFIRMING;
use super::naming::name_variables;
use super::order::{is_greater, is_permutative};
use super::shape::{atom, covers, instance_of, is_arithmetic, sides, trigger};
use super::{Candidate, Engine, Focus, Hint, Lab, Lemma, Move, RuleClass, Source};
use crate::eval::Outcome;
use crate::syntax::{Symbol, Term, Value, sym};
use crate::theory::Statement;

/// A statement that an engine believes, before it is made a rule.
pub struct Draft {
    statement: Statement,
    engine: Engine,
    step: &'static str,
    cost: f32,
    /// Whether an equation's left side is the one to be rewritten.
    oriented: bool,
    pub source: Option<Source>,
    pub hints: Vec<Hint>,
}

impl Draft {
    pub fn new(statement: Statement, engine: Engine, step: &'static str, cost: f32) -> Draft {
        Draft { statement, engine, step, cost, oriented: false, source: None, hints: Vec::new() }
    }

    pub fn oriented(self) -> Draft {
        Draft { oriented: true, ..self }
    }
}

struct Form {
    conclusion: Term,
    class: RuleClass,
    unless: Option<(Symbol, Value)>,
    reducing: bool,
    cost: f32,
}

impl Form {
    fn new(conclusion: &Term, class: RuleClass, cost: f32) -> Form {
        Form { conclusion: conclusion.clone(), class, unless: None, reducing: true, cost }
    }
}

/// The ways to put the draft to work on the checkpoint; none if a test refutes it.
pub fn candidates(lab: &mut Lab, draft: Draft, focus: &Focus) -> Vec<Candidate> {
    let Statement { hyps, conclusion } = &draft.statement;
    let subject = atom(sides(conclusion).map_or(conclusion, |[left, _]| left));
    // Knowing that a term is not `nil` leaves its value open.
    let gives_value = sides(conclusion).is_some_and(|[_, right]| lab.opaque_calls(right) > 0);
    if hyps.iter().any(|hyp| atom(hyp) == subject && !(gives_value && hyp == subject))
        || has_computable_call(lab, subject, &focus.statement)
        || is_plain_logic(&draft.statement)
    {
        return Vec::new();
    }
    let tests = match lab.test(&draft.statement, CONFIRMING) {
        Outcome::Passed { met } => met,
        Outcome::Untested => 0,
        Outcome::Failed(_) => return Vec::new(),
    };
    let statement = name_variables(lab, &draft.statement);
    let cost = draft.cost + statement.size() as f32 / 30.0 + statement.hyps.len() as f32 / 10.0;
    // A rule whose hypothesis says more than its conclusion reads backwards.
    let is_backwards = statement
        .hyps
        .iter()
        .any(|hyp| lab.opaque_calls(hyp) > lab.opaque_calls(&statement.conclusion).max(1));
    let cost = cost + if is_backwards { 1.0 } else { 0.0 };
    let cost = cost + if tests == 0 { 0.3 } else { 0.0 };
    let cost = cost + if belittles(lab, &statement) { 1.5 } else { 0.0 };

    let samples = lab.samples(&draft.statement);
    let subjects = if is_congruence(lab, &statement) {
        statement.functions()
    } else {
        statement.conclusion.functions()
    };
    let closed = disabled(lab, subjects);
    let opening = (!closed.is_empty()).then_some(Hint::Enable(closed));
    let carried =
        draft.hints.iter().filter(|hint| opening.is_none() || !matches!(hint, Hint::Enable(_)));
    let hints: Vec<Hint> =
        carried.cloned().chain(opening.clone()).chain(inherited(lab, &statement)).collect();
    let lemma = |form: &Form| {
        let rule = Statement::new(
            ordered_hypotheses(&statement, &form.conclusion),
            form.conclusion.clone(),
        );
        let old_vars = statement.vars();
        let columns: Vec<usize> = rule
            .vars()
            .iter()
            .filter_map(|var| old_vars.iter().position(|old| old == var))
            .collect();
        Arc::new(Lemma {
            statement: rule,
            class: form.class,
            unless: form.unless.clone(),
            reducing: form.reducing,
            tests,
            samples: samples
                .iter()
                .map(|row| columns.iter().map(|&column| row[column].clone()).collect())
                .collect(),
            hints: hints.clone(),
            engine: draft.engine,
            step: draft.step,
            checkpoint: focus.statement.formula(),
            source: draft.source.clone(),
        })
    };
    let forms = forms(lab, &statement, draft.oriented);
    let candidate = |change, extra: f32| Candidate { change, cost: cost + extra };
    let mut found: Vec<_> =
        forms.iter().map(|form| candidate(Move::Rule(lemma(form)), form.cost)).collect();
    if focus.top_level {
        let extra = if forms.iter().any(|form| form.reducing) { 1.5 } else { 0.3 };
        let plain =
            Form { reducing: false, ..Form::new(&statement.conclusion, RuleClass::None, 0.0) };
        for (bindings, score) in instances(lab, &statement, &focus.statement).into_iter().take(1) {
            found.push(candidate(Move::Instance(lemma(&plain), bindings), extra + 1.0 - score));
        }
    }
    found
}

fn is_plain_logic(statement: &Statement) -> bool {
    let connectives = [sym!("EQUAL"), sym!("IFF"), sym!("IF"), sym!("NOT")];
    statement.functions().iter().all(|function| connectives.contains(function))
}

/// ACL2 evaluates a call on constants before any rule sees it, so none is left to match.
fn has_computable_call(lab: &Lab, term: &Term, checkpoint: &Statement) -> bool {
    term.subterms().any(|call| {
        lab.is_opaque_call(call)
            && call.vars().is_empty()
            && !checkpoint.terms().any(|literal| literal.contains(call))
    })
}

/// Whether it says that a function does nothing at all. More likely the tests are too poor.
fn belittles(lab: &Lab, statement: &Statement) -> bool {
    let (call, is_trivial) = match sides(&statement.conclusion) {
        Some([left, right]) => (left, right.head().is_none()),
        None => (atom(&statement.conclusion), true),
    };
    let is_bare = call.args().iter().all(|arg| arg.head().is_none())
        && call.vars().len() == call.args().iter().filter_map(Term::as_var).count();
    statement.hyps.is_empty() && is_trivial && is_bare && lab.is_opaque_call(call)
}

/// Whether the rule only spells out its outer function or gives it another name. That leaves the
/// same proof to be done, and without the rules about that function.
fn unfolds(lab: &Lab, left: &Term, right: &Term) -> bool {
    let outer = left.head().and_then(|head| lab.theory.function(head));
    let Some(outer) = outer.filter(|outer| lab.is_opaque(outer.name)) else { return false };
    let mut nested = left.args().iter().filter(|arg| lab.opaque_calls(arg) > 0).peekable();
    let is_telling = nested.peek().is_some()
        || !outer.is_recursive() && outer.body.is_some() && lab.rule_count(outer.name) > 1
        || left.args() == right.args() && lab.is_opaque_call(right);
    is_telling && !right.functions().contains(&outer.name) && nested.all(|arg| right.contains(arg))
}

/// ACL2 finds a value for a free variable in the first hypothesis that has it, so the most
/// particular of those goes before any other that has one.
fn ordered_hypotheses(statement: &Statement, conclusion: &Term) -> Vec<Term> {
    let bound = trigger(conclusion).vars();
    let place = |hyp: &Term| bound.iter().position(|var| hyp.vars().first() == Some(var));
    let mut hyps = statement.hyps.clone();
    hyps.sort_by_key(|hyp| {
        if covers(&bound, hyp) {
            (0, hyp.size(), place(hyp))
        } else {
            (1, usize::MAX - hyp.size(), None)
        }
    });
    hyps
}

fn forms(lab: &Lab, statement: &Statement, oriented: bool) -> Vec<Form> {
    let conclusion = &statement.conclusion;
    if is_congruence(lab, statement) {
        return vec![Form::new(conclusion, RuleClass::Congruence, 0.0)];
    }
    if let Some([left, right]) = sides(conclusion) {
        // A rule on `cons` would be tried on every list, so a call is rewritten to the list it makes.
        let makes = |call: &Term, list: &Term| {
            lab.is_opaque_call(call) && list.head() == Some(sym!("CONS"))
        };
        let (left, right) = if makes(right, left) { (right, left) } else { (left, right) };
        let oriented = oriented || makes(left, right);
        let relation =
            if conclusion.head() == Some(sym!("IFF")) { sym!("IFF") } else { sym!("EQUAL") };
        let forward = rewrite(lab, statement, relation, left, right, oriented);
        let backward = rewrite(lab, statement, relation, right, left, false)
            .filter(|_| !is_permutative(left, right));
        let backward = backward
            .map(|form| Form { cost: form.cost + if oriented { 1.5 } else { 0.0 }, ..form });
        let mut found: Vec<Form> = forward.into_iter().chain(backward).collect();
        if found.is_empty() && relation == sym!("EQUAL") {
            // No side can be rewritten to the other, but the equation as a whole can be to `t`.
            found.push(Form::new(
                &Term::equal(conclusion.clone(), Term::T),
                RuleClass::Rewrite,
                0.8,
            ));
        }
        return found;
    }
    let atom = atom(conclusion);
    let Some(head) = atom.head() else { return Vec::new() };
    let vars = conclusion.vars();
    let mut found = Vec::new();
    let numeric_types =
        [sym!("NATP"), sym!("POSP"), sym!("INTEGERP"), sym!("RATIONALP"), sym!("ACL2-NUMBERP")];
    let other_types =
        [sym!("CONSP"), sym!("TRUE-LISTP"), sym!("SYMBOLP"), sym!("STRINGP"), sym!("BOOLEANP")];
    let is_type = numeric_types.contains(&head) || other_types.contains(&head);
    if head == sym!("<") {
        let mut triggers = atom
            .subterms()
            .skip(1)
            .filter(|term| term.head().is_some_and(|head| !is_arithmetic(head)));
        if triggers.any(|trigger| vars.iter().all(|var| trigger.vars().contains(var))) {
            found.push(Form::new(conclusion, RuleClass::Linear, 0.0));
        }
    } else if is_type && atom.args().iter().all(|typed| typed.head().is_some()) {
        let is_plain = statement.hyps.is_empty()
            && atom.args().iter().flat_map(Term::args).all(|arg| arg.as_var().is_some());
        let class = if is_plain { RuleClass::TypePrescription } else { RuleClass::RewriteAndType };
        found.push(Form::new(conclusion, class, 0.0));
    }
    let says_little = is_type && atom.args().iter().all(|arg| arg.as_var().is_some());
    if !says_little {
        found.push(Form::new(
            conclusion,
            RuleClass::Rewrite,
            if found.is_empty() { 0.0 } else { 1.5 },
        ));
    }
    let all_vars = statement.vars();
    let has_trigger = ordered_hypotheses(statement, conclusion)
        .first()
        .is_some_and(|first| all_vars.iter().all(|var| first.vars().contains(var)));
    if has_trigger && conclusion.size() <= 6 {
        found.push(Form::new(
            conclusion,
            RuleClass::ForwardChaining,
            if says_little { 0.0 } else { 1.5 },
        ));
    }
    found
}

fn rewrite(
    lab: &Lab,
    statement: &Statement,
    relation: Symbol,
    left: &Term,
    right: &Term,
    wanted: bool,
) -> Option<Form> {
    let known: Vec<Symbol> = statement.hyps.iter().chain([left]).flat_map(Term::vars).collect();
    if left.head().is_none_or(|head| head == sym!("IF")) || !covers(&known, right) {
        return None;
    }
    let mut form =
        Form::new(&Term::app(relation, [left.clone(), right.clone()]), RuleClass::Rewrite, 0.0);
    if is_permutative(left, right) {
        return Some(form);
    }
    form.reducing = is_greater(lab, left, right);
    // With a free variable on the right, the rule fires only as often as the context has its hypothesis.
    let may_loop = !form.reducing && covers(&left.vars(), right);
    for again in right.subterms().filter_map(|part| instance_of(left, part)).filter(|_| may_loop) {
        let fixed = again.iter().find_map(|(var, term)| Some((*var, term.as_const()?.clone())))?;
        form.unless = Some(fixed);
    }
    form.cost = match (form.reducing, wanted) {
        (true, _) => 0.0,
        (false, true) => 0.4,
        (false, false) if is_greater(lab, right, left) => 1.5,
        (false, false) if left.size() >= right.size() => 0.2,
        (false, false) => 0.8,
    };
    if statement.hyps.iter().all(|hyp| lab.opaque_calls(hyp) == 0) && unfolds(lab, left, right) {
        (form.reducing, form.cost) = (false, form.cost + 1.0);
    }
    Some(form)
}
