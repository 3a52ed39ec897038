//! A definition or a `verify-guards` whose guard conjecture ACL2 could not prove.

mod clauses;
mod stronger;

use std::sync::Arc;

use super::definition::{
    DefiningEvent, conjunction, in_logic_mode, logic_mode, scaffold, with_key,
};
use super::hints::HintChanges;
use super::interface::{Approach, Changed, Context, Counterexample, Falsifier, Obligation};
use super::refuter::refuter;
use crate::acl2::Failure;
use crate::acl2::clique::{Clique, Member};
use crate::acl2::protocol::{FindBrokenCall, MissedGuard};
use crate::advice::fault::{BrokenCall, Fault};
use crate::advice::{Addition, Amendment, Refutation, Repair};
use crate::syntax::{Symbol, Term, Value, distinct, sym};
use crate::theory::{Statement, Theory};
use crate::tuning::obligations::{GUARD_INDUCTION, SEED};

pub struct Guard {
    name: Symbol,
    /// `None` if the functions are in the world already.
    definition: Option<DefiningEvent>,
    /// The user's `verify-guards`, or one that does what the definition does.
    verification: Value,
    clique: Clique,
    /// Those that the checkpoints seem to come from are first.
    clauses: Vec<Statement>,
    /// The functions in the checkpoints.
    stuck: Vec<Symbol>,
    /// How it differs from the user's, if it is a changed definition.
    changes: Vec<Amendment>,
}

fn verification_of(name: Symbol, definition: &DefiningEvent) -> Value {
    let hints = (sym!(:"HINTS"), definition.hints(sym!(:"GUARD-HINTS")));
    let shared = [sym!(:"OTF-FLG"), sym!(:"GUARD-DEBUG"), sym!(:"GUARD-SIMPLIFY")];
    let given = shared
        .into_iter()
        .filter_map(|key| Some((key, definition.options(key).first()?.1.clone())));
    let options = Some(hints).filter(|(_, hints)| !hints.is_nil()).into_iter().chain(given);
    Value::dotted(
        [sym!("VERIFY-GUARDS").into(), name.into()],
        options.flat_map(|(key, value)| [key.into(), value]).collect(),
    )
}

fn with_option(verification: &Value, key: Symbol, value: Value) -> Value {
    Value::dotted(
        verification.iter().take(2).cloned(),
        with_key(verification.cdr().cdr(), key, value),
    )
}

impl Guard {
    pub fn of(failure: &Failure) -> Option<Guard> {
        let name = failure.name?;
        let is_definition = failure.event.head() != Some(sym!("VERIFY-GUARDS"));
        let definition = is_definition.then(|| DefiningEvent(failure.event.clone()));
        let checkpoints = failure.checkpoints.iter().flat_map(|checkpoint| &checkpoint.clause);
        let stuck = distinct(checkpoints.flat_map(Term::functions));
        let mut clauses = clauses::split(&failure.goal);
        clauses.sort_by_cached_key(|clause| {
            clause.conclusion.functions().iter().filter(|name| !stuck.contains(name)).count()
        });
        Some(Guard {
            verification: definition
                .as_ref()
                .map_or(failure.event.clone(), |it| verification_of(name, it)),
            clique: failure.clique.clone(),
            changes: Vec::new(),
            name,
            definition,
            clauses,
            stuck,
        })
    }

    fn verifying(&self, changes: &HintChanges) -> Option<Value> {
        let hints = changes.applied_to(&self.hints())?;
        Some(match hints == self.hints() {
            true => self.verification.clone(),
            false => with_option(&self.verification, sym!(:"HINTS"), hints),
        })
    }

    fn mentions_function(&self, addition: &Addition) -> bool {
        let mut symbols = addition.event.nodes().filter_map(Value::as_symbol);
        symbols.any(|symbol| self.clique.members.iter().any(|member| member.name == symbol))
    }

    fn repair(
        &self,
        definition: &DefiningEvent,
        amendments: Vec<Amendment>,
        additions: &[Addition],
    ) -> Repair {
        let amendments = [self.changes.clone(), amendments].concat();
        let event = definition.amended(&amendments).0;
        Repair {
            additions: additions.to_vec(),
            event,
            amendments,
            sequel: Vec::new(),
            engines: Vec::new(),
            precedent: None,
        }
    }

    /// Lemmas about the functions themselves have to come between the definition and its guard proof.
    fn deferred(
        &self,
        definition: &DefiningEvent,
        verification: Value,
        additions: &[Addition],
    ) -> Repair {
        let is_book = |addition: &Addition| addition.event.head() == Some(sym!("INCLUDE-BOOK"));
        // A lemma may name a function by a macro.
        let first = additions.iter().position(|it| self.mentions_function(it));
        let first = first.unwrap_or_else(|| additions.iter().take_while(|it| is_book(it)).count());
        let (before, after) = additions.split_at(first);
        let last = scaffold(verification, "verified the guards after the lemmas that they need");
        let amendments = definition.with_shared(sym!(:"VERIFY-GUARDS"), Value::NIL);
        Repair { sequel: [after, &[last]].concat(), ..self.repair(definition, amendments, before) }
    }

    /// The clause that ACL2 evaluates to `nil` on the example.
    fn failing(&self, context: &Context, found: &Counterexample) -> Option<&Statement> {
        let (vars, row): (Vec<_>, Vec<_>) = found.iter().cloned().unzip();
        let rows = [row];
        let mut meant =
            self.clauses.iter().filter(|it| it.vars().iter().all(|var| vars.contains(var)));
        meant.find(|clause| {
            context.acl2.evaluate(&clause.formula(), &vars, &rows) == [Some(Value::NIL)]
        })
    }

    /// Only for one function: the conjecture does not say which of several a clause belongs to.
    fn stronger_guard(
        &self,
        context: &Context,
        found: &Counterexample,
    ) -> Option<(&Member, Vec<Term>)> {
        let [member] = &self.clique.members[..] else { return None };
        let failing = (self.failing(context, found)?.clone(), found.clone());
        Some((member, stronger::conditions(context, member, &self.clauses, failing)?))
    }

    fn broken_call(
        &self,
        context: &Context,
        member: &Member,
        found: &Counterexample,
    ) -> Option<Refutation> {
        let value =
            |formal| found.iter().find(|(var, _)| *var == formal).map(|(_, value)| value.clone());
        let bindings =
            Vec::from_iter(member.formals.iter().map(|&it| (it, value(it).unwrap_or_default())));
        let request = FindBrokenCall { function: member.name, bindings: bindings.clone() };
        let MissedGuard { call, condition, sides } = context.acl2.ask(&request).ok()??;
        // A definition gets it as a correction.
        let stronger =
            self.definition.is_none().then(|| self.stronger_guard(context, found)).flatten();
        Some(Refutation {
            fault: Fault::BrokenCall(BrokenCall {
                function: member.name,
                call,
                condition,
                stronger_guard: stronger
                    .map(|(_, it)| context.acl2.untranslate(&Term::conjoin(&it), true)),
            }),
            bindings,
            sides,
            ..Refutation::default()
        })
    }

    fn changed(&self, context: &Context, found: &Counterexample) -> Option<Changed> {
        let definition = self.definition.as_ref()?;
        let (member, conditions) = self.stronger_guard(context, found)?;
        let hypothesis = context.acl2.untranslate(&Term::conjoin(&conditions), true);
        let old = definition.options(sym!(:"GUARD")).into_iter().map(|(_, guard)| guard);
        let value = conjunction(old.chain([&hypothesis]));
        let changes = vec![Amendment { function: Some(member.name), part: sym!(:"GUARD"), value }];
        let event = definition.amended(&changes).0;
        let obligation = Box::new(Guard {
            name: self.name,
            definition: self.definition.clone(),
            verification: self.verification.clone(),
            clique: self.clique.clone(),
            clauses: stronger::strengthened(context.theory, member, &self.clauses, &conditions),
            stuck: self.stuck.clone(),
            changes,
        });
        Some(Changed { hypothesis, event, obligation })
    }
}

impl Obligation for Guard {
    fn prelude(&self) -> Vec<Value> {
        let definition = self.definition.iter().map(|it| it.amended(&self.changes).unverified());
        logic_mode(&self.clique).into_iter().chain(definition).collect()
    }

    fn roots(&self) -> Vec<Symbol> {
        let stated = self.clauses.iter().flat_map(Statement::functions);
        let defined = self.clique.members.iter().map(|member| member.name);
        distinct(
            self.stuck
                .iter()
                .copied()
                .chain(stated)
                .chain(defined)
                .chain(stronger::list_types())
                .chain([sym!("REVAPPEND")]),
        )
    }

    fn hints(&self) -> Value {
        self.verification
            .cdr()
            .cdr()
            .get(sym!(:"HINTS"))
            .unwrap_or(&self.clique.guard_hints)
            .clone()
    }

    fn approaches(&self, _: &Context) -> Vec<Approach> {
        // Always a conjunction, so that a lemma may say just what its only clause does.
        let clauses = self.clauses.iter().map(Statement::formula).chain([Term::T]);
        let goal = Term::conjoin(&clauses.collect::<Vec<_>>());
        let direct = Approach {
            goal,
            cost: 0.0,
            amendments: Vec::new(),
            hints: Vec::new(),
            is_the_users: false,
        };
        let inductive = Approach {
            cost: GUARD_INDUCTION,
            is_the_users: self.changes.is_empty(),
            ..direct.clone()
        };
        vec![direct, inductive]
    }

    /// What passes with no induction passes as well where one is allowed, so no repair says this.
    fn trial(&self, approach: &Approach, hints: &HintChanges) -> Option<Value> {
        let mut direct = hints.clone();
        direct.others.push((sym!(:"DO-NOT-INDUCT"), Value::T));
        let direct = self.verifying(&direct).filter(|_| approach.cost < GUARD_INDUCTION);
        direct
            .map(|it| with_option(&it, sym!(:"OTF-FLG"), Value::T))
            .or_else(|| self.verifying(hints))
    }

    fn repairs(&self, _: &Approach, hints: &HintChanges, additions: Vec<Addition>) -> Vec<Repair> {
        let Some(verification) = self.verifying(hints) else { return Vec::new() };
        let mut repairs = Vec::new();
        if let Some(definition) = &self.definition {
            let is_independent = !additions.iter().any(|it| self.mentions_function(it));
            let amendments = definition.with_hints(sym!(:"GUARD-HINTS"), hints);
            let amendments = amendments.filter(|_| is_independent);
            repairs.extend(amendments.map(|it| self.repair(definition, it, &additions)));
            // Also needed if a hint has a theory: in `:guard-hints` that lacks the new functions.
            repairs.push(self.deferred(definition, verification, &additions));
        } else {
            let new = hints.applied_to(&self.hints()).filter(|new| *new != self.hints());
            let amendments = Vec::from_iter(new.map(|value| Amendment {
                function: None,
                part: sym!(:"HINTS"),
                value,
            }));
            repairs.push(Repair {
                additions,
                event: verification,
                amendments,
                sequel: Vec::new(),
                engines: Vec::new(),
                precedent: None,
            });
        }
        repairs.into_iter().map(|repair| in_logic_mode(&self.clique, repair)).collect()
    }

    fn refuter(&self, theory: &Arc<Theory>) -> Falsifier {
        refuter(theory, &self.clauses, SEED)
    }

    fn refutation(&self, context: &Context, found: &Counterexample) -> Option<Refutation> {
        self.failing(context, found)?;
        let takes_them =
            |member: &&Member| found.iter().all(|(var, _)| member.formals.contains(var));
        let mut members = self.clique.members.iter().filter(takes_them);
        let located = members.find_map(|member| self.broken_call(context, member, found));
        located.or_else(|| Some(Refutation { bindings: found.clone(), ..Refutation::default() }))
    }

    fn corrections(&self, context: &Context, found: &Counterexample) -> Vec<Changed> {
        Vec::from_iter(self.changed(context, found))
    }
}
