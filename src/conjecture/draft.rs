//! From a true statement to rules that ACL2 can use and that do not loop.

use std::sync::Arc;

use super::features::features;
use super::kinds::kind;
use super::polish::{facing, polished};
use super::testing::Tests;
use crate::advice::Source;
use crate::eval::TestResult;
use crate::logic::{
    Candidate, Dropped, Focus, Hint, Lemma, Move, RuleClass, RuleForm, UNCREDITED, World, applies,
    atom, instances, is_congruence, is_warrant, name_variables, ordered_hypotheses, powers,
    reordered, rule_forms, sides, sum, summands,
};
use crate::syntax::{Bindings, Symbol, Term, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::conjectures::rules as tuning;
use crate::tuning::engines::CONFIRMING;

/// A statement that an engine believes, before it is made a rule.
pub struct Draft {
    statement: Statement,
    step: &'static str,
    cost: f32,
    /// Whether an equation's left side is the one to be rewritten.
    oriented: bool,
    pub source: Option<Source>,
    pub hints: Vec<Hint>,
}

impl Draft {
    pub fn new(statement: Statement, step: &'static str, cost: f32) -> Draft {
        Draft { statement, step, cost, oriented: false, source: None, hints: Vec::new() }
    }

    pub fn oriented(self) -> Draft {
        Draft { oriented: true, ..self }
    }

    /// With the checkpoint's warrants. They hold in every test, so no test shows the need of them.
    fn warranted(mut self, world: &World, focus: &Focus) -> Draft {
        let warrants = focus.statement.hyps.iter().filter(|hyp| hyp.head().is_some_and(is_warrant));
        for warrant in warrants {
            if !self.statement.hyps.contains(warrant)
                && applies(&world.theory, self.statement.functions())
            {
                self.statement.hyps.push(warrant.clone());
            }
        }
        self
    }
}

/// The ways to put the draft to work on the checkpoint; none if a test refutes it.
pub fn candidates(world: &World, tests: &mut Tests, draft: Draft, focus: &Focus) -> Vec<Candidate> {
    let mut draft = draft.warranted(world, focus);
    draft.statement = facing(&focus.statement, polished(world, tests, draft.statement));
    let Statement { hyps, conclusion } = &draft.statement;
    let subject = atom(sides(conclusion).map_or(conclusion, |[left, _]| left));
    // Knowing that a term is not `nil` leaves its value open.
    let gives_value = sides(conclusion).is_some_and(|[_, right]| world.opaque_calls(right) > 0);
    let is_useless =
        hyps.iter().any(|hyp| atom(hyp) == subject && !(gives_value && hyp == subject))
            || has_computable_call(world, subject, &focus.statement)
            || is_plain_logic(&draft.statement)
            || confuses_kinds(world, tests, &draft.statement);
    let Some(met) = (!is_useless).then(|| cases_met(tests, &draft.statement)).flatten() else {
        tests.dropped.push(Dropped::Lemma(draft.statement));
        return Vec::new();
    };
    let statement = name_variables(world, &draft.statement);
    let features = features(world, &statement, &focus.statement, met);
    let samples = tests.samples(&draft.statement);
    let hints = with_theory_hints(world, &statement, &draft.hints);
    let lemma = |form: &RuleForm| {
        let rule = Statement::new(
            ordered_hypotheses(&statement, &form.conclusion),
            form.conclusion.clone(),
        );
        let samples = reordered(&samples, &statement.vars(), &rule.vars());
        Arc::new(Lemma {
            definitions: world.inventions_in(&rule),
            statement: as_written(rule, form.class),
            class: form.class,
            unless: form.unless.clone(),
            reducing: form.reducing,
            tests: met,
            samples,
            hints: hints.clone(),
            support: Vec::new(),
            engine: UNCREDITED,
            step: draft.step,
            checkpoint: focus.statement.formula(),
            source: draft.source.clone(),
        })
    };
    let forms = rule_forms(world, &statement, draft.oriented);
    let candidate = |change, extra: f32| {
        let mut candidate = Candidate::new(change, draft.cost + extra);
        features.iter().for_each(|&(feature, value)| candidate.weigh(feature, value));
        candidate
    };
    let mut found: Vec<_> =
        forms.iter().map(|form| candidate(Move::Rule(lemma(form)), form.cost)).collect();
    if focus.top_level {
        let extra = if forms.iter().any(|form| form.reducing) {
            tuning::INSTANCE_OF_RULE
        } else {
            tuning::INSTANCE
        };
        let plain = RuleForm {
            reducing: false,
            ..RuleForm::new(&statement.conclusion, RuleClass::None, 0.0)
        };
        for (bindings, score) in instances(world, &statement, &focus.statement).into_iter().take(1)
        {
            found.push(candidate(Move::Instance(lemma(&plain), bindings), extra + 1.0 - score));
        }
    }
    found
}

/// The draft as it is, in this class. `None` if a test refutes it.
pub fn lemma(
    world: &World,
    tests: &mut Tests,
    draft: Draft,
    class: RuleClass,
    focus: &Focus,
) -> Option<Lemma> {
    let Draft { statement, step, source, hints, .. } = draft.warranted(world, focus);
    Some(Lemma {
        tests: cases_met(tests, &statement)?,
        samples: tests.samples(&statement),
        definitions: world.inventions_in(&statement),
        hints: with_theory_hints(world, &statement, &hints),
        support: Vec::new(),
        class,
        unless: None,
        reducing: class != RuleClass::None,
        engine: UNCREDITED,
        checkpoint: focus.statement.formula(),
        statement,
        step,
        source,
    })
}

/// The same as no rule, with a `:use` of this instance.
pub fn used_at(
    world: &World,
    tests: &mut Tests,
    draft: Draft,
    mut bindings: Bindings,
    focus: &Focus,
) -> Option<Candidate> {
    let cost = draft.cost;
    let lemma = lemma(world, tests, draft, RuleClass::None, focus)?;
    bindings.retain(|(variable, _)| lemma.statement.vars().contains(variable));
    Some(Candidate::new(Move::Instance(Arc::new(lemma), bindings), cost))
}

/// In how many cases it held: 0 if tests cannot decide, and `None` if it fails.
pub fn cases_met(tests: &mut Tests, statement: &Statement) -> Option<usize> {
    match tests.test(statement, CONFIRMING) {
        TestResult::Passed { met } => Some(met),
        TestResult::Untested => Some(0),
        TestResult::Failed(_) => None,
    }
}

/// The hints, with the lemma's own functions open and those under it as the user had them.
fn with_theory_hints(world: &World, lemma: &Statement, hints: &[Hint]) -> Vec<Hint> {
    let subjects =
        if is_congruence(world, lemma) { lemma.functions() } else { lemma.conclusion.functions() };
    let mut closed = world.disabled(subjects);
    closed.retain(|&name| !world.opens_by_rule(name));
    if closed.iter().any(|&name| !world.is_abstraction(name)) {
        closed.retain(|&name| !world.is_abstraction(name));
    }
    let opening = (!closed.is_empty()).then_some(Hint::Enable(closed));
    let carried = hints.iter().filter(|hint| opening.is_none() || !matches!(hint, Hint::Enable(_)));
    let fields = world.closing_fields(lemma.conclusion.functions());
    carried.cloned().chain(opening.clone()).chain(inherited(world, lemma)).chain(fields).collect()
}

/// Says `(expt 2 64)` again where the simplifier has computed it, and writes a sum with one `+`,
/// except in what a rule must match.
fn as_written(rule: Statement, class: RuleClass) -> Statement {
    let conclusion = match (class, rule.conclusion.call(sym!("EQUAL"))) {
        (RuleClass::None, _) => powers(&rule.conclusion),
        (RuleClass::Linear, _) => {
            let bounds =
                atom(&rule.conclusion).args().iter().filter(|side| side.as_const().is_some());
            bounds.fold(rule.conclusion.clone(), |conclusion, bound| {
                conclusion.replace(bound, &powers(bound))
            })
        }
        (_, Some([left, right])) => {
            Term::equal(left.clone(), powers(&sum(summands(right)).unwrap_or(right.clone())))
        }
        _ => return rule,
    };
    Statement::new(rule.hyps, conclusion)
}

/// Whether one function counts a variable down that another takes apart. That can be true, as junk.
fn confuses_kinds(world: &World, tests: &mut Tests, statement: &Statement) -> bool {
    let mut uses: Vec<(Symbol, u8)> = Vec::new();
    for call in statement.conclusion.subterms() {
        let Some(head) = call.head().filter(|&head| world.is_opaque(head)) else { continue };
        if call.args().iter().any(|arg| arg.as_var().is_some()) {
            let kinds = tests.argument_kinds(head, call.args().len());
            uses.extend(
                call.args()
                    .iter()
                    .zip(kinds)
                    .filter_map(|(arg, kinds)| Some((arg.as_var()?, kinds))),
            );
        }
    }
    uses.iter().any(|&(var, kinds)| {
        kinds == kind::MEASURED | kind::NUMBER && uses.contains(&(var, kind::MEASURED | kind::LIST))
    })
}

fn is_plain_logic(statement: &Statement) -> bool {
    let connectives = [sym!("EQUAL"), sym!("IFF"), sym!("IF"), sym!("NOT")];
    statement.functions().iter().all(|function| connectives.contains(function))
}

/// ACL2 evaluates a call on constants before any rule sees it, so none is left to match.
fn has_computable_call(world: &World, term: &Term, checkpoint: &Statement) -> bool {
    term.subterms().any(|call| {
        world.is_opaque_call(call)
            && call.vars().is_empty()
            && !checkpoint.terms().any(|literal| literal.contains(call))
    })
}

/// What the theorem's own hints disable or enable among the functions under a lemma.
fn inherited(world: &World, lemma: &Statement) -> Vec<Hint> {
    let stated = lemma.functions();
    let under = world.theory.reach(stated.iter().copied(), |function| {
        function.origin != Origin::BuiltIn || stated.contains(&function.name)
    });
    let below = |names: &[Symbol]| -> Vec<Symbol> {
        under
            .iter()
            .filter(|(name, distance)| *distance > 0 && names.contains(name))
            .map(|(name, _)| *name)
            .collect()
    };
    let (closed, opened) = (below(&world.user_hints.disabled), below(&world.user_hints.enabled));
    let hints = [
        (!closed.is_empty()).then_some(Hint::Disable(closed)),
        (!opened.is_empty()).then_some(Hint::Enable(opened)),
    ];
    hints.into_iter().flatten().collect()
}
