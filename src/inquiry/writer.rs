//! Goals and plans as ACL2 events: quickly for a trial, or handsomely for the user.

use super::client::Script;
use super::problem::Problem;
use crate::acl2::protocol::HasPlainValues;
use crate::logic::{Hint, Lemma, RuleClass, Scheme, Written, is_for_goal, renamed, when_stable};
use crate::obligation::{HintChanges, hints};
use crate::search::{GoalId, Graph, Plan, Trial};
use crate::syntax::{Bindings, Symbol, Term, Value, distinct, list, sym};

/// How terms and names are written.
pub trait Wording {
    fn term(&self, term: &Term, is_test: bool) -> Value;
    /// What a theory expression calls a function or theorem.
    fn rule_name(&self, name: Symbol) -> Symbol;
    fn lemma_name(&self, goal: GoalId) -> Symbol;
    fn scheme_name(&self, goal: GoalId) -> Symbol;
}

/// Translated terms and numbered names, which need no call to ACL2.
pub struct TrialStyle;

impl Wording for TrialStyle {
    fn term(&self, term: &Term, _is_test: bool) -> Value {
        term.to_value()
    }

    fn rule_name(&self, name: Symbol) -> Symbol {
        name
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
    pub problem: &'a Problem,
}

impl<S: Wording> Writer<'_, S> {
    /// A lemma's `defthm` without hints; `None` for a root.
    pub fn bare(&self, goal: GoalId) -> Option<Value> {
        let lemma = self.graph[goal].lemma.as_ref()?;
        let event = list![sym!("DEFTHM"), self.style.lemma_name(goal), self.statement(lemma)];
        let classes = match lemma.class {
            RuleClass::Rewrite => return Some(event),
            RuleClass::Linear => sym!(:"LINEAR").into(),
            RuleClass::TypePrescription => sym!(:"TYPE-PRESCRIPTION").into(),
            RuleClass::RewriteAndType => list![sym!(:"REWRITE"), sym!(:"TYPE-PRESCRIPTION")],
            RuleClass::ForwardChaining => sym!(:"FORWARD-CHAINING").into(),
            RuleClass::Congruence => sym!(:"CONGRUENCE").into(),
            RuleClass::None => Value::NIL,
        };
        Some(hints::with_option(&event, sym!(:"RULE-CLASSES"), classes))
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

    /// The event that attempts the goal with the plan's hints. `None` if they do not go together.
    pub fn hinted(&self, goal: GoalId, plan: &Plan) -> Option<Value> {
        let changes = self.changes(goal, plan);
        match self.problem.approaches.get(goal) {
            Some(approach) => self.problem.obligation.trial(approach, &changes),
            None => hints::with_changes(&self.bare(goal)?, &changes),
        }
    }

    pub fn changes(&self, goal: GoalId, plan: &Plan) -> HintChanges {
        let (mut changes, mut late) = (HintChanges::default(), Vec::new());
        let names = |names: &[Symbol]| names.iter().copied().map(Value::Sym).collect::<Vec<_>>();
        let rules = |names: &[Symbol]| -> Vec<Value> {
            names.iter().map(|&name| self.style.rule_name(name).into()).collect()
        };
        for usage in &plan.lemmas {
            changes.uses.extend(
                usage
                    .instance
                    .as_ref()
                    .map(|bindings| self.instance(self.style.lemma_name(usage.lemma), bindings)),
            );
        }
        for hint in &plan.hints {
            match hint {
                Hint::Enable(enabled) => changes.enable.extend(rules(enabled)),
                Hint::Disable(disabled) => changes.disable.extend(rules(disabled)),
                Hint::Use(name, bindings) => {
                    changes.uses.push(self.instance(*name, bindings));
                    // An enabled rule would rewrite its own instance away.
                    changes
                        .disable
                        .extend(self.problem.is_active(*name).then_some(Value::Sym(*name)));
                }
                Hint::LateUse(name, bindings) => late.push(self.instance(*name, bindings)),
                Hint::Without(part) => changes.dropped.push(part.clone()),
                Hint::Induct(call) => {
                    changes.others.push((sym!(:"INDUCT"), self.style.term(call, false)))
                }
                Hint::Scheme(scheme) => {
                    changes.others.push((
                        sym!(:"INDUCT"),
                        Value::cons(
                            self.style.scheme_name(goal).into(),
                            Value::list(names(&scheme.formals)),
                        ),
                    ));
                }
                Hint::Expand(calls) => changes.expand.extend(calls.iter().map(|(free, call)| {
                    match self.style.term(call, false) {
                        call if free.is_empty() => call,
                        call => list![sym!(:"FREE"), Value::list(names(free)), call],
                    }
                })),
                Hint::Cases(tests) => {
                    let tests = tests.iter().map(|test| self.style.term(test, true));
                    changes.others.push((sym!(:"CASES"), tests.collect()))
                }
                Hint::DoNot(processes) => changes.do_not.extend(names(processes)),
                Hint::Nonlinear => changes.others.push((sym!(:"NONLINEARP"), Value::T)),
                Hint::FunctionalInstance(name, functions, bindings) => {
                    let pairs = functions.iter().map(|it| match it.synonym() {
                        Some(synonym) => list![it.name, synonym],
                        None => list![
                            it.name,
                            list![
                                sym!("LAMBDA"),
                                Value::list(names(&it.formals)),
                                self.style.term(&it.body, false)
                            ]
                        ],
                    });
                    let head = [sym!(:"FUNCTIONAL-INSTANCE").into(), (*name).into()];
                    changes
                        .uses
                        .push(self.instance(Value::dotted(head, pairs.collect()), bindings));
                }
                Hint::Written(part) => match part.clone() {
                    Written::Enable(rune) => changes.enable.push(rune),
                    Written::Disable(rune) => changes.disable.push(rune),
                    Written::Use(instance) => changes.uses.push(without_idle_bindings(instance)),
                    Written::Expand(call) => changes.expand.push(call),
                    Written::Setting(key, value) => changes.others.push((key, value)),
                    Written::Later(hint) => changes.later.push(hint),
                },
                Hint::Include(..) | Hint::Define(_) | Hint::Together(_) => {}
            }
        }
        if !late.is_empty() {
            changes.later.push(when_stable(list![sym!(:"USE"), Value::list(late)]));
        }
        changes
    }

    fn instance(&self, name: impl Into<Value>, bindings: &Bindings) -> Value {
        let changed = bindings.iter().filter(|(variable, term)| term.as_var() != Some(*variable));
        match changed
            .map(|(variable, term)| list![*variable, self.style.term(term, false)])
            .collect::<Value>()
        {
            pairs if pairs.is_nil() => name.into(),
            pairs => Value::dotted([sym!(:"INSTANCE").into(), name.into()], pairs),
        }
    }

    /// The new functions that these lemmas speak of, each with the first lemma that does.
    pub fn definitions(&self, goals: impl IntoIterator<Item = GoalId>) -> Vec<(Value, &Lemma)> {
        let lemmas = goals.into_iter().filter_map(|goal| self.graph[goal].lemma.as_deref());
        let mut found: Vec<(Value, &Lemma)> = Vec::new();
        for (it, lemma) in
            lemmas.flat_map(|lemma| lemma.definitions.iter().map(move |it| (it, lemma)))
        {
            let event = self.defun(it.name, &it.formals, None, &it.body);
            found.extend(found.iter().all(|old| old.0 != event).then_some((event, lemma)));
        }
        found
    }

    /// The definitions that the plan's hints need, each with its hint.
    pub fn helpers<'p>(&self, goal: GoalId, plan: &'p Plan) -> Vec<(Value, &'p Hint)> {
        let helper = |hint: &'p Hint| match hint {
            Hint::Scheme(scheme) => Some((self.scheme(goal, scheme), hint)),
            Hint::Define(event) => Some((event.clone(), hint)),
            _ => None,
        };
        plan.hints.iter().filter_map(helper).collect()
    }

    fn scheme(&self, goal: GoalId, Scheme { formals, measure, body }: &Scheme) -> Value {
        let name = self.style.scheme_name(goal);
        let is_guessed = measure
            .call(sym!("ACL2-COUNT"))
            .is_some_and(|[it]| it.as_var() == formals.first().copied());
        let measure = (!is_guessed).then_some(measure);
        self.defun(name, formals, measure, &renamed(body, &[(Scheme::itself(), name)]))
    }

    fn defun(
        &self,
        name: Symbol,
        formals: &[Symbol],
        measure: Option<&Term>,
        body: &Term,
    ) -> Value {
        let written = self.style.term(body, false);
        let request = HasPlainValues { functions: body.functions() };
        let is_plain = self.problem.acl2.ask(&request).unwrap_or(true);
        let body = if is_plain { written } else { list![sym!("NON-EXEC"), written] };
        let measure = measure.map(|it| {
            list![
                sym!("DECLARE"),
                list![sym!("XARGS"), sym!(:"MEASURE"), self.style.term(it, false)]
            ]
        });
        let head =
            [sym!("DEFUN").into(), name.into(), formals.iter().copied().map(Value::Sym).collect()];
        head.into_iter().chain(measure).chain([body]).collect()
    }
}

impl Writer<'_, TrialStyle> {
    /// `None` if the plan's hints do not go with the user's.
    pub fn script(&self, trial: &Trial) -> Option<Script> {
        let Trial { goal, plan, reach, steps, probe, .. } = trial;
        let lemmas = distinct(plan.goals());
        let assumed = lemmas.iter().filter_map(|&lemma| self.bare(lemma));
        let definitions = self.definitions(plan.goals().chain([*goal])).into_iter().map(|it| it.0);
        let whole = self.hinted(*goal, plan)?;
        Some(Script {
            books: plan.books(),
            assumed: definitions
                .chain(self.helpers(*goal, plan).into_iter().map(|it| it.0))
                .chain(assumed)
                .collect(),
            lemmas: lemmas.iter().map(|&lemma| (self.style.lemma_name(lemma), lemma)).collect(),
            event: match probe {
                Some(checkpoint) => self.probe(*goal, plan, checkpoint)?,
                None => whole,
            },
            steps: *steps,
            induction_depth: reach.induction_depth(),
            runaway_time: trial.runaway_time(),
            loading_time: trial.loading_time(),
        })
    }

    /// An attempt at one of the goal's checkpoints, in the goal's theory and with no induction.
    fn probe(&self, goal: GoalId, plan: &Plan, checkpoint: &Term) -> Option<Value> {
        let users =
            if self.graph.is_root(goal) { self.problem.obligation.hints() } else { Value::NIL };
        let hints = self.changes(goal, plan).applied_to(&users)?;
        let own = hints.iter().find(|hint| is_for_goal(hint)).map(Value::cdr);
        let kept = [sym!(:"IN-THEORY"), sym!(:"NONLINEARP"), sym!(:"EXPAND")]
            .into_iter()
            .filter_map(|key| Some([key.into(), own?.get(key)?.clone()]));
        let hint = [Value::string("Goal"), sym!(:"DO-NOT-INDUCT").into(), Value::T];
        Some(list![
            sym!("DEFTHM"),
            sym!("ACL2ML-CHECKPOINT"),
            checkpoint.to_value(),
            sym!(:"RULE-CLASSES"),
            false,
            sym!(:"HINTS"),
            list![Value::list(hint.into_iter().chain(kept.flatten()))]
        ])
    }
}

/// Carrying an instance over may leave it binding a variable to itself.
fn without_idle_bindings(instance: Value) -> Value {
    if instance.head() != Some(sym!(:"INSTANCE")) {
        return instance;
    }
    let is_idle = |part: &Value| {
        part.car().as_symbol().is_some() && part.is_cons() && part.car() == part.nth(1)
    };
    match Vec::from_iter(instance.iter().skip(2).filter(|it| !is_idle(it)).cloned()) {
        pairs if pairs.is_empty() => instance.nth(1).clone(),
        pairs => {
            Value::dotted([instance.car().clone(), instance.nth(1).clone()], Value::list(pairs))
        }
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
