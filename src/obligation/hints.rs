//! Merging our hints into a theorem's own.

use crate::logic::{Written, is_for_goal, when_stable};
use crate::syntax::{Symbol, Value, distinct, list, sym};

/// What to add to the hint for `"Goal"`, and what to take out of any.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HintChanges {
    pub enable: Vec<Value>,
    pub disable: Vec<Value>,
    pub uses: Vec<Value>,
    pub expand: Vec<Value>,
    pub do_not: Vec<Value>,
    /// Keywords that take one value, each in place of any that is given.
    pub others: Vec<(Symbol, Value)>,
    /// Whole hints, for subgoals or computed, that come after the rest.
    pub later: Vec<Value>,
    pub dropped: Vec<Written>,
}

type KeywordList = Vec<(Symbol, Value)>;

fn options(plist: &Value) -> KeywordList {
    let items: Vec<&Value> = plist.iter().collect();
    items.chunks_exact(2).filter_map(|pair| Some((pair[0].as_symbol()?, pair[1].clone()))).collect()
}

fn flatten(options: KeywordList) -> impl Iterator<Item = Value> {
    options.into_iter().flat_map(|(key, value)| [key.into(), value])
}

fn update(options: &mut KeywordList, key: Symbol, change: impl FnOnce(Option<&Value>) -> Value) {
    match options.iter_mut().find(|(old, _)| *old == key) {
        Some((_, value)) => *value = change(Some(value)),
        None => options.push((key, change(None))),
    }
}

/// The number of elements of a `defthm` or `thm` before its keyword options.
pub fn header_length(event: &Value) -> usize {
    if event.head() == Some(sym!("THM")) { 2 } else { 3 }
}

pub fn option(event: &Value, key: Symbol) -> Option<Value> {
    let plist = Value::list(event.iter().skip(header_length(event)).cloned());
    plist.get(key).cloned()
}

pub fn with_option(event: &Value, key: Symbol, value: Value) -> Value {
    let header = header_length(event);
    let mut options = options(&Value::list(event.iter().skip(header).cloned()));
    update(&mut options, key, |_| value);
    Value::list(event.iter().take(header).cloned().chain(flatten(options)))
}

fn without_option(event: &Value, key: Symbol) -> Value {
    let header = header_length(event);
    let mut options = options(&Value::list(event.iter().skip(header).cloned()));
    options.retain(|option| option.0 != key);
    Value::list(event.iter().take(header).cloned().chain(flatten(options)))
}

/// The `defthm` or `thm` with the changes in its hints. `None` if ACL2 would not take them together.
pub fn with_changes(event: &Value, changes: &HintChanges) -> Option<Value> {
    let old = option(event, sym!(:"HINTS")).unwrap_or_default();
    match changes.applied_to(&old)? {
        new if new == old => Some(event.clone()),
        _ if option(event, sym!(:"INSTRUCTIONS")).is_some_and(|it| !it.is_nil()) => None,
        new if new.is_nil() => Some(without_option(event, sym!(:"HINTS"))),
        new => Some(with_option(event, sym!(:"HINTS"), new)),
    }
}

/// `:by nil` puts a goal off, and no proof passes with it.
fn without_postponements(hints: &Value) -> Value {
    let is_postponement = |(key, value): &(Symbol, Value)| *key == sym!(:"BY") && value.is_nil();
    let kept = |hint: &Value| {
        let mut options = options(hint.cdr());
        if hint.car().as_bytes().is_none() || !options.iter().any(is_postponement) {
            return Some(hint.clone());
        }
        options.retain(|option| !is_postponement(option));
        (!options.is_empty()).then(|| Value::cons(hint.car().clone(), flatten(options).collect()))
    };
    if hints.is_cons() { hints.iter().filter_map(kept).collect() } else { hints.clone() }
}

/// A subgoal's hint is the same one if only its theory has followed the goal's.
pub fn has_counterpart(hint: &Value, hints: &Value) -> bool {
    hints.iter().any(|it| it == hint || it.car().as_bytes().is_some() && it.car() == hint.car())
}

/// The parts of the hints `old` that `new` lacks.
pub fn dropped(old: &Value, new: &Value) -> Vec<Written> {
    let [mut parts, kept] = [old, new].map(|hints| Written::parts(hints, &|_| true));
    parts.retain(|part| match part {
        Written::Later(hint) => !has_counterpart(hint, new),
        // Our changes go round a theory that we cannot take apart.
        Written::Setting(key, _) if [sym!(:"IN-THEORY"), sym!(:"DO-NOT")].contains(key) => {
            !new.iter().any(|hint| is_for_goal(hint) && hint.cdr().get(*key).is_some())
        }
        _ => !kept.contains(part),
    });
    parts
}

fn splits(key: Symbol) -> bool {
    [sym!(:"USE"), sym!(:"CASES")].contains(&key)
}

impl HintChanges {
    /// The list of hints with these changes. `None` if ACL2 would not take them together.
    pub fn applied_to(&self, old: &Value) -> Option<Value> {
        let kept = self.dropped.iter().fold(old.clone(), |hints, part| part.taken_from(&hints));
        let hints = self.applied_to_goal(&without_postponements(&kept))?;
        let later = self.later.iter().filter(|hint| hints.iter().all(|known| known != *hint));
        let later: Vec<Value> = later.cloned().collect();
        Some(if later.is_empty() { hints } else { hints.iter().cloned().chain(later).collect() })
    }

    fn applied_to_goal(&self, old: &Value) -> Option<Value> {
        let own = old.iter().find(|hint| is_for_goal(hint)).cloned();
        let own = own.unwrap_or_else(|| list![Value::string("Goal")]);
        let mut merged = self.merged(options(own.cdr()))?;
        if merged == options(own.cdr()) {
            return Some(old.clone());
        }
        // One hint cannot both induct and split, so the splitting waits for the induction's cases.
        let inducts = merged.iter().any(|option| option.0 == sym!(:"INDUCT"));
        let put_off: Value =
            flatten(merged.extract_if(.., |it| inducts && splits(it.0)).collect()).collect();
        let put_off = put_off.is_cons().then(|| when_stable(put_off));
        let merged = Value::cons(own.car().clone(), flatten(merged).collect());
        // A later hint's theory replaces the goal's, so it needs our changes too.
        let later = |hint: &Value| {
            let mut options = options(hint.cdr());
            if hint.car().as_bytes().is_none() || hint.cdr().get(sym!(:"IN-THEORY")).is_none() {
                return hint.clone();
            }
            self.merge_theory(&mut options);
            Value::cons(hint.car().clone(), flatten(options).collect())
        };
        let first = (!old.iter().any(is_for_goal)).then(|| merged.clone());
        let rest = old.iter().map(|hint| if *hint == own { merged.clone() } else { later(hint) });
        Some(first.into_iter().chain(rest).chain(put_off).collect())
    }

    fn merged(&self, mut options: KeywordList) -> Option<KeywordList> {
        for (key, value) in &self.others {
            update(&mut options, *key, |_| value.clone());
        }
        let extend = |old: Option<&Value>, new: &[Value], is_single: fn(&Value) -> bool| -> Value {
            let old = old.into_iter().flat_map(|old| {
                if is_single(old) { vec![old.clone()] } else { old.iter().cloned().collect() }
            });
            old.chain(new.iter().cloned()).collect()
        };
        if !self.uses.is_empty() {
            let is_single = |old: &Value| {
                !old.is_nil() && (!old.is_cons() || old.head().is_some_and(Symbol::is_keyword))
            };
            update(&mut options, sym!(:"USE"), |old| extend(old, &self.uses, is_single));
        }
        if !self.expand.is_empty() {
            update(&mut options, sym!(:"EXPAND"), |old| {
                extend(old, &self.expand, |old| old.head().is_some())
            });
        }
        if !self.do_not.is_empty() {
            update(&mut options, sym!(:"DO-NOT"), |old| self.skipped_processes(old));
        }
        self.merge_theory(&mut options);
        let has_by = options.iter().any(|option| option.0 == sym!(:"BY"));
        let steers = options.iter().any(|&(key, _)| splits(key) || key == sym!(:"INDUCT"));
        (!(has_by && steers)).then_some(options)
    }

    /// ACL2 evaluates the value of `:do-not`, so the user's may be any term.
    fn skipped_processes(&self, old: Option<&Value>) -> Value {
        let quoted = |names: Vec<Value>| list![sym!("QUOTE"), Value::list(distinct(names))];
        match old.filter(|old| !old.is_nil()) {
            None => quoted(self.do_not.clone()),
            Some(old) if old.head() == Some(sym!("QUOTE")) => {
                quoted(old.nth(1).iter().chain(&self.do_not).cloned().collect())
            }
            Some(old) => list![sym!("APPEND"), old, quoted(self.do_not.clone())],
        }
    }

    fn merge_theory(&self, options: &mut KeywordList) {
        if !self.enable.is_empty() || !self.disable.is_empty() {
            update(options, sym!(:"IN-THEORY"), |old| self.theory(old));
        }
    }

    fn theory(&self, old: Option<&Value>) -> Value {
        let names = |list: &Value| list.iter().cloned().collect::<Vec<_>>();
        let operator = old.and_then(Value::head).filter(|it| it.package() == sym!("E/D").package());
        let operator = operator.map_or(&b""[..], Symbol::name);
        let is_ruleset = |name: &Value| name.head() == Some(sym!(:"RULESET"));
        // Only the starred macros take rulesets, and by their bare names.
        let is_starred = operator.ends_with(b"*") || self.enable.iter().any(is_ruleset);
        let named =
            |plain: &str| Symbol::acl2(format!("{plain}{}", if is_starred { "*" } else { "" }));
        let bare = |name: &Value| if is_ruleset(name) { name.nth(1) } else { name }.clone();
        let (enabled, disabled) = match old
            .map(|old| (operator.strip_suffix(b"*").unwrap_or(operator), old))
        {
            None => (Vec::new(), Vec::new()),
            Some((b"ENABLE", old)) => (names(old.cdr()), Vec::new()),
            Some((b"DISABLE", old)) => (Vec::new(), names(old.cdr())),
            Some((b"E/D", old)) if old.iter().count() <= 3 => {
                (names(old.nth(1)), names(old.nth(2)))
            }
            Some((_, old)) => {
                let changes = [
                    (sym!("UNION-THEORIES"), &self.enable),
                    (sym!("SET-DIFFERENCE-THEORIES"), &self.disable),
                ];
                return changes.into_iter().filter(|(_, names)| !names.is_empty()).fold(
                    old.clone(),
                    |theory, (operator, names)| {
                        list![operator, theory, list![sym!("QUOTE"), Value::list(names.clone())]]
                    },
                );
            }
        };
        let combine = |old: Vec<Value>, added: &[Value], removed: &[Value]| -> Value {
            distinct(
                old.into_iter()
                    .filter(|name| !removed.contains(name))
                    .chain(added.iter().map(bare)),
            )
            .into_iter()
            .collect()
        };
        match (
            combine(enabled, &self.enable, &self.disable),
            combine(disabled, &self.disable, &self.enable),
        ) {
            (enabled, disabled) if disabled.is_nil() => {
                Value::cons(named("ENABLE").into(), enabled)
            }
            (enabled, disabled) if enabled.is_nil() => {
                Value::cons(named("DISABLE").into(), disabled)
            }
            (enabled, disabled) => list![named("E/D"), enabled, disabled],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read;

    fn merged(event: &str, changes: &HintChanges) -> Option<Value> {
        with_changes(&read(event).unwrap(), changes)
    }

    fn enabling(name: &str) -> HintChanges {
        HintChanges { enable: vec![read(name).unwrap()], ..HintChanges::default() }
    }

    #[test]
    fn keeps_the_users_options_and_joins_theories() {
        let event = r#"(defthm a p :otf-flg t :hints (("goal" :in-theory (disable g)) ("Subgoal 2" :in-theory (my-theory))) :rule-classes nil)"#;
        let expected = r#"(defthm a p :otf-flg t :hints (("goal" :in-theory (e/d (f) (g))) ("Subgoal 2" :in-theory (union-theories (my-theory) '(f)))) :rule-classes nil)"#;
        assert_eq!(merged(event, &enabling("f")), read(expected).ok());
    }

    #[test]
    fn puts_a_goal_hint_before_computed_ones() {
        let expected = r#"(thm p :hints (("Goal" :in-theory (enable f)) my-hint))"#;
        assert_eq!(merged("(thm p :hints (my-hint))", &enabling("f")), read(expected).ok());
    }

    #[test]
    fn extends_a_single_instance_to_a_list() {
        let changes = HintChanges { uses: vec![read("b").unwrap()], ..HintChanges::default() };
        let expected = r#"(thm p :hints (("Goal" :use ((:instance a (x y)) b))))"#;
        assert_eq!(
            merged(r#"(thm p :hints (("Goal" :use (:instance a (x y)))))"#, &changes),
            read(expected).ok()
        );
        assert_eq!(merged(r#"(thm p :hints (("Goal" :by a)))"#, &changes), None);
    }

    #[test]
    fn an_instance_beside_an_induction_is_for_its_cases() {
        let changes = HintChanges { uses: vec![read("b").unwrap()], ..HintChanges::default() };
        let expected =
            r#"(thm p :hints (("Goal" :induct t) (and stable-under-simplificationp '(:use (b)))))"#;
        assert_eq!(merged(r#"(thm p :hints (("Goal" :induct t)))"#, &changes), read(expected).ok());
    }

    #[test]
    fn the_last_hint_that_is_dropped_takes_its_option_along() {
        let dropped = vec![Written::Disable(read("f").unwrap())];
        let event = r#"(thm p :hints (("Goal" :in-theory (disable f))) :otf-flg t)"#;
        let changes = HintChanges { dropped, ..HintChanges::default() };
        assert_eq!(merged(event, &changes), read("(thm p :otf-flg t)").ok());
    }

    #[test]
    fn keeps_a_do_not_value_that_is_computed() {
        let changes =
            HintChanges { do_not: vec![read("fertilize").unwrap()], ..Default::default() };
        for (old, new) in [
            ("*slow*", "(append *slow* '(fertilize))"),
            ("'(generalize fertilize)", "'(generalize fertilize)"),
            ("nil", "'(fertilize)"),
        ] {
            let event = |value| format!(r#"(thm p :hints (("Goal" :do-not {value})))"#);
            assert_eq!(merged(&event(old), &changes), read(&event(new)).ok());
        }
    }

    #[test]
    fn leaves_instructions_without_hints() {
        let event = "(defthm a p :instructions (:prove))";
        assert_eq!(merged(event, &enabling("f")), None);
        assert!(merged("(defthm a p :instructions nil)", &enabling("f")).is_some());
        assert_eq!(merged(event, &HintChanges::default()), read(event).ok());
    }
}
