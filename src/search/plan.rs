//! One way to attempt a goal: the lemmas to have, and the hints to give.

use crate::logic::{Hint, Written};
use crate::syntax::{Bindings, Symbol, Value, sym};
use crate::tuning::search::{DEEPEST_INDUCTION, FLAT_TRIALS, WIDENING};

pub type GoalId = usize;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Plan {
    /// In the order of their admission, so the last rule is tried first.
    pub lemmas: Vec<Usage>,
    pub hints: Vec<Hint>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Usage {
    pub lemma: GoalId,
    /// For a `:use` hint; `None` if the lemma works as a rule.
    pub instance: Option<Bindings>,
}

/// How far ACL2 may go in a trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reach {
    /// No induction.
    Flat,
    /// One induction. Nested ones take most of the time of a failing proof.
    Shallow,
    Usual,
    /// More inductions, steps and time, at each level from 1 on.
    Far(u8),
}

impl Reach {
    /// As many inductions as ACL2 allows by default.
    pub const USERS: Reach = Reach::Far(4);

    pub fn induction_depth(self) -> i64 {
        match self {
            Reach::Flat => 0,
            Reach::Shallow => 1,
            Reach::Usual => 2,
            Reach::Far(level) => (2 + 2 * i64::from(level)).min(DEEPEST_INDUCTION),
        }
    }

    pub fn step_factor(self) -> u64 {
        if let Reach::Far(level) = self { WIDENING.saturating_pow(level.into()) as u64 } else { 1 }
    }

    /// The level of the next longer reach.
    pub fn next_level(self) -> u8 {
        if let Reach::Far(level) = self { level.saturating_add(1) } else { 1 }
    }
}

impl Usage {
    pub fn rule(lemma: GoalId) -> Usage {
        Usage { lemma, instance: None }
    }
}

impl Plan {
    pub fn goals(&self) -> impl Iterator<Item = GoalId> + Clone {
        self.lemmas.iter().map(|usage| usage.lemma)
    }

    pub fn with_lemma(mut self, usage: Usage) -> Plan {
        if !self.lemmas.contains(&usage) {
            self.lemmas.push(usage);
        }
        self
    }

    /// The plan with this hint, in place of any that it cannot go with.
    pub fn with_hint(mut self, mut hint: Hint) -> Plan {
        if let Hint::Together(hints) = hint {
            return hints.into_iter().fold(self, Plan::with_hint);
        }
        // One set of names, so that the order of enabling them makes no new plan.
        if let Hint::Enable(names) = &mut hint {
            names.extend(&self.theory_shift()[0]);
            names.sort();
            names.dedup();
        }
        let slot = |hint: &Hint| match hint {
            _ if hint.is_induction() => Some(0),
            Hint::Cases(_) => Some(4),
            Hint::Written(Written::Setting(key, _)) if *key == sym!(:"CASES") => Some(4),
            // Two libraries of arithmetic fight; books that have one lemma each do not.
            Hint::Include(_, None) => Some(1),
            Hint::DoNot(_) => Some(2),
            Hint::Enable(_) => Some(3),
            _ => None,
        };
        if !self.hints.contains(&hint) {
            self.hints.retain(|old| slot(old).is_none() || slot(old) != slot(&hint));
            self.hints.push(hint);
        }
        self
    }

    /// The names that it enables, and those that it disables.
    pub fn theory_shift(&self) -> [Vec<Symbol>; 2] {
        let mut shift = [Vec::new(), Vec::new()];
        for hint in &self.hints {
            match hint {
                Hint::Enable(names) => shift[0].extend(names),
                Hint::Disable(names) => shift[1].extend(names),
                _ => {}
            }
        }
        shift
    }

    /// Whether the other plan has nothing that this one lacks.
    pub fn covers(&self, other: &Plan) -> bool {
        let [enabled, disabled] = self.theory_shift();
        let has = |hint: &Hint| match hint {
            Hint::Enable(names) => names.iter().all(|name| enabled.contains(name)),
            Hint::Disable(names) => names.iter().all(|name| disabled.contains(name)),
            _ => self.hints.contains(hint),
        };
        other.lemmas.iter().all(|usage| self.lemmas.contains(usage)) && other.hints.iter().all(has)
    }

    pub fn induction(&self) -> Option<&Hint> {
        self.hints.iter().find(|hint| hint.is_induction())
    }

    /// Whether it gives instances of theorems and no induction. If those are right, they mostly
    /// finish the proof at once. If not, ACL2 would only go through the failed induction again.
    pub fn rests_on_instances(&self) -> bool {
        let is_instance = |hint: &Hint| {
            matches!(
                hint,
                Hint::Use(..) | Hint::FunctionalInstance(..) | Hint::Written(Written::Use(_))
            )
        };
        let has_instance = self.hints.iter().any(is_instance)
            || self.lemmas.iter().any(|it| it.instance.is_some());
        let is_late = self.hints.iter().any(|hint| matches!(hint, Hint::LateUse(..)));
        has_instance && !is_late && self.induction().is_none() && FLAT_TRIALS.is_on()
    }

    pub fn inclusions(&self) -> impl Iterator<Item = &Hint> {
        self.hints.iter().filter(|hint| matches!(hint, Hint::Include(..)))
    }

    /// All of them as one hint, if there are any.
    pub fn inclusion(&self) -> Option<Hint> {
        self.inclusions().next().map(|_| Hint::Together(self.inclusions().cloned().collect()))
    }

    /// Its `include-book` forms.
    pub fn books(&self) -> Vec<Value> {
        let form =
            |hint: &Hint| if let Hint::Include(it, _) = hint { Some(it.clone()) } else { None };
        self.hints.iter().filter_map(form).collect()
    }

    pub fn without_lemma(mut self, lemma: GoalId) -> Plan {
        self.lemmas.retain(|usage| usage.lemma != lemma);
        self
    }

    /// How many things its hints name or say.
    pub fn hint_count(&self) -> usize {
        self.hints.iter().map(|hint| hint.atoms().len()).sum()
    }

    /// With only these of the names that it enables.
    pub fn enabling_only(mut self, kept: &[Symbol]) -> Plan {
        self.hints.retain_mut(|hint| {
            let Hint::Enable(names) = hint else { return true };
            names.retain(|name| kept.contains(name));
            !names.is_empty()
        });
        self
    }

    /// Each plan that lacks one lemma, one hint, or one name of a hint.
    pub fn reductions(&self) -> Vec<Plan> {
        let mut smaller = Vec::new();
        for index in 0..self.lemmas.len() {
            smaller.push(self.clone());
            smaller[index].lemmas.remove(index);
        }
        for (index, hint) in self.hints.iter().enumerate() {
            let replaced = |replacement: Option<Hint>| {
                let mut plan = self.clone();
                plan.hints.splice(index..=index, replacement);
                plan
            };
            smaller.push(replaced(None));
            match hint {
                Hint::Enable(names) if names.len() > 1 => smaller
                    .extend(all_but_one(names).map(|names| replaced(Some(Hint::Enable(names))))),
                Hint::Disable(names) if names.len() > 1 => smaller
                    .extend(all_but_one(names).map(|names| replaced(Some(Hint::Disable(names))))),
                Hint::Expand(calls) if calls.len() > 1 => smaller
                    .extend(all_but_one(calls).map(|calls| replaced(Some(Hint::Expand(calls))))),
                _ => {}
            }
        }
        smaller
    }
}

fn all_but_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|index| [&items[..index], &items[index + 1..]].concat())
}
