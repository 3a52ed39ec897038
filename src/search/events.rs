//! Goals and plans as ACL2 events: quickly for a trial, or handsomely for the user.

use std::time::Duration;

use super::graph::{GoalId, Graph};
use super::merge::{self, HintChanges};
use super::plan::{Plan, Reach};
use super::prover::Trial;
use crate::logic::{Hint, Lemma, RuleClass, Scheme};
use crate::syntax::{Bindings, Symbol, Term, Value, list, sym};
use crate::theory::Theory;

const PROBE_STEPS: u64 = 10_000;

/// How terms and names are written.
pub trait Style {
    fn term(&self, term: &Term, is_test: bool) -> Value;
    fn lemma_name(&self, goal: GoalId) -> Symbol;
    fn scheme_name(&self, goal: GoalId) -> Symbol;
}

/// Translated terms and numbered names, which need no call to ACL2.
pub struct TrialStyle;

impl Style for TrialStyle {
    fn term(&self, term: &Term, _is_test: bool) -> Value {
        term.to_value()
    }

    fn lemma_name(&self, goal: GoalId) -> Symbol {
        Symbol::acl2(format!("ACL2ML-LEMMA-{goal}"))
    }

    fn scheme_name(&self, _goal: GoalId) -> Symbol {
        sym!("ACL2ML-INDUCTION")
    }
}

pub struct Writer<'a, S> {
    pub style: S,
    pub graph: &'a Graph,
    pub theory: &'a Theory,
    /// The failed event.
    pub theorem: &'a Value,
}

impl<S: Style> Writer<'_, S> {
    /// The goal's `defthm` without any hints of ours.
    pub fn bare(&self, goal: GoalId) -> Value {
        let Some(lemma) = &self.graph.goals[goal].lemma else { return self.theorem.clone() };
        let event = list![sym!("DEFTHM"), self.style.lemma_name(goal), self.statement(lemma)];
        let classes = match lemma.class {
            RuleClass::Rewrite => return event,
            RuleClass::Linear => sym!(:"LINEAR").into(),
            RuleClass::TypePrescription => sym!(:"TYPE-PRESCRIPTION").into(),
            RuleClass::RewriteAndType => list![sym!(:"REWRITE"), sym!(:"TYPE-PRESCRIPTION")],
            RuleClass::ForwardChaining => sym!(:"FORWARD-CHAINING").into(),
            RuleClass::Congruence => sym!(:"CONGRUENCE").into(),
            RuleClass::None => Value::NIL,
        };
        merge::with_option(&event, sym!(:"RULE-CLASSES"), classes)
    }

    fn statement(&self, lemma: &Lemma) -> Value {
        let quote = |value: Value| list![sym!("QUOTE"), value];
        let guard = lemma.unless.iter().map(|(variable, constant)| {
            list![
                sym!("SYNTAXP"),
                list![sym!("NOT"), list![sym!("EQUAL"), *variable, quote(quote(constant.clone()))]]
            ]
        });
        let hyps: Vec<Value> = guard
            .chain(lemma.statement.hyps.iter().map(|hyp| self.style.term(hyp, true)))
            .collect();
        let conclusion = self.style.term(&lemma.statement.conclusion, true);
        match joined(sym!("AND"), hyps) {
            Some(hyps) => list![sym!("IMPLIES"), hyps, conclusion],
            None => conclusion,
        }
    }

    /// The goal's event with the plan's hints. `None` if they do not go with the user's.
    pub fn hinted(&self, goal: GoalId, plan: &Plan) -> Option<Value> {
        let mut settings = HintChanges::default();
        let names = |names: &[Symbol]| names.iter().copied().map(Value::Sym).collect::<Vec<_>>();
        for usage in &plan.lemmas {
            settings.uses.extend(
                usage
                    .instance
                    .as_ref()
                    .map(|bindings| self.instance(self.style.lemma_name(usage.lemma), bindings)),
            );
        }
        for hint in &plan.hints {
            match hint {
                Hint::Enable(enabled) => settings.enable.extend(names(enabled)),
                Hint::Disable(disabled) => settings.disable.extend(names(disabled)),
                Hint::Use(name, bindings) => {
                    settings.uses.push(self.instance(*name, bindings));
                    // An enabled rule would rewrite its own instance away.
                    let is_active = self
                        .theory
                        .theorem(*name)
                        .is_some_and(|theorem| theorem.enabled && !theorem.classes.is_empty());
                    settings.disable.extend(is_active.then_some(Value::Sym(*name)));
                }
                Hint::Induct(call) => {
                    settings.others.push((sym!(:"INDUCT"), self.style.term(call, false)))
                }
                Hint::Scheme(scheme) => {
                    settings.others.push((
                        sym!(:"INDUCT"),
                        Value::cons(
                            self.style.scheme_name(goal).into(),
                            Value::list(names(&scheme.formals)),
                        ),
                    ));
                }
                Hint::Expand(calls) => settings.expand.extend(calls.iter().map(|(free, call)| {
                    match self.style.term(call, false) {
                        call if free.is_empty() => call,
                        call => list![sym!(:"FREE"), Value::list(names(free)), call],
                    }
                })),
                Hint::Cases(tests) => {
                    let tests = tests.iter().map(|test| self.style.term(test, true));
                    settings.others.push((sym!(:"CASES"), tests.collect()))
                }
                Hint::DoNot(processes) => settings.do_not.extend(names(processes)),
                Hint::Nonlinear => settings.others.push((sym!(:"NONLINEARP"), Value::T)),
                Hint::Include(..) => {}
            }
        }
        merge::with_changes(&self.bare(goal), &settings)
    }

    fn instance(&self, name: Symbol, bindings: &Bindings) -> Value {
        let changed = bindings.iter().filter(|(variable, term)| term.as_var() != Some(*variable));
        match changed
            .map(|(variable, term)| list![*variable, self.style.term(term, false)])
            .collect::<Value>()
        {
            pairs if pairs.is_nil() => name.into(),
            pairs => Value::dotted([sym!(:"INSTANCE").into(), name.into()], pairs),
        }
    }

    /// The definition of the plan's induction scheme, if it has one.
    pub fn scheme(&self, goal: GoalId, plan: &Plan) -> Option<Value> {
        let scheme: &Scheme = plan
            .hints
            .iter()
            .find_map(|hint| if let Hint::Scheme(scheme) = hint { Some(scheme) } else { None })?;
        let name = self.style.scheme_name(goal);
        let formals: Value = scheme.formals.iter().copied().map(Value::Sym).collect();
        let calls = scheme.steps.iter().map(|step| {
            Value::cons(name.into(), step.iter().map(|arg| self.style.term(arg, false)).collect())
        });
        let test = joined(
            sym!("OR"),
            scheme.base_tests.iter().map(|test| self.style.term(test, true)).collect(),
        )?;
        let body = list![
            sym!("IF"),
            test,
            Value::cons(sym!("LIST").into(), formals.clone()),
            joined(sym!("LIST"), calls.collect())?
        ];
        let measure = list![
            sym!("DECLARE"),
            list![sym!("XARGS"), sym!(:"MEASURE"), list![sym!("ACL2-COUNT"), scheme.measured]]
        ];
        let is_guessed = scheme.formals.first() == Some(&scheme.measured);
        Some(if is_guessed {
            list![sym!("DEFUN"), name, formals, body]
        } else {
            list![sym!("DEFUN"), name, formals, measure, body]
        })
    }
}

impl Writer<'_, TrialStyle> {
    /// An attempt at the goal with the plan's lemmas assumed.
    pub fn trial(&self, goal: GoalId, plan: &Plan, reach: Reach) -> Option<Trial> {
        let mut event = self.hinted(goal, plan)?;
        if event.head() == Some(sym!("THM")) {
            // ACL2 keeps no summary of a `thm`.
            let named = Value::dotted(
                [sym!("DEFTHM").into(), self.style.lemma_name(goal).into()],
                event.cdr().clone(),
            );
            event = merge::with_option(&named, sym!(:"RULE-CLASSES"), Value::NIL);
        }
        let lemmas =
            crate::syntax::distinct(plan.goals()).into_iter().map(|lemma| self.bare(lemma));
        let steps = self.graph.goals[goal].steps * reach.step_factor();
        Some(Trial {
            book: plan.book().cloned(),
            assumed: self.scheme(goal, plan).into_iter().chain(lemmas).collect(),
            event,
            steps,
            induction_depth: reach.induction_depth(),
            // Steps do not bound evaluation or linear arithmetic, so time must.
            time: Duration::from_millis(400 + steps / 60),
        })
    }

    /// An attempt at one of the goal's checkpoints, in the goal's theory and with no induction.
    pub fn probe(&self, goal: GoalId, plan: &Plan, checkpoint: &Term) -> Option<Trial> {
        let whole = self.trial(goal, plan, Reach::Shallow)?;
        let hints = merge::option(&whole.event, sym!(:"HINTS")).unwrap_or_default();
        let own = hints.iter().find(|hint| merge::is_for_goal(hint)).map(Value::cdr);
        let kept = [sym!(:"IN-THEORY"), sym!(:"NONLINEARP")]
            .into_iter()
            .filter_map(|key| Some([key.into(), own?.get(key)?.clone()]));
        let hint = [Value::string("Goal"), sym!(:"DO-NOT-INDUCT").into(), Value::T]
            .into_iter()
            .chain(kept.flatten());
        let event = list![
            sym!("DEFTHM"),
            sym!("ACL2ML-CHECKPOINT"),
            checkpoint.to_value(),
            sym!(:"RULE-CLASSES"),
            false,
            sym!(:"HINTS"),
            list![Value::list(hint)]
        ];
        Some(Trial { event, steps: PROBE_STEPS, ..whole })
    }
}

/// The one item, or `operator` applied to several.
fn joined(operator: Symbol, mut items: Vec<Value>) -> Option<Value> {
    if items.len() > 1 {
        Some(Value::cons(operator.into(), Value::list(items)))
    } else {
        items.pop()
    }
}
