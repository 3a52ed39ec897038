//! A proof as its author wrote it: the parts of its hints, and the lemmas that stand for it.

use crate::syntax::{Symbol, Value, distinct, list, sym};
use crate::theory::{Origin, Theorem, Theory};
use crate::tuning::sources::LONGEST_RUN;

/// The least part of a hint that a proof may do without.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Written {
    Enable(Value),
    Disable(Value),
    Use(Value),
    Expand(Value),
    /// Any other keyword of the hint for `"Goal"`.
    Setting(Symbol, Value),
    /// A whole hint for a subgoal, or a computed one.
    Later(Value),
}

pub fn is_for_goal(hint: &Value) -> bool {
    hint.car().as_bytes().is_some_and(|id| id.eq_ignore_ascii_case(b"Goal"))
}

/// A computed hint with these settings, for each goal that simplification leaves as it is.
pub fn when_stable(settings: Value) -> Value {
    list![sym!("AND"), sym!("STABLE-UNDER-SIMPLIFICATIONP"), list![sym!("QUOTE"), settings]]
}

/// The items of a value that is either one item or a list of them.
fn items(value: &Value, is_single: bool) -> Vec<Value> {
    let is_atom = !value.is_cons() && !value.is_nil();
    if is_single || is_atom { vec![value.clone()] } else { value.iter().cloned().collect() }
}

impl Written {
    /// A name that `is_rule` denies may be a ruleset's, and stays under the macro that takes those.
    pub fn parts(hints: &Value, is_rule: &dyn Fn(Symbol) -> bool) -> Vec<Written> {
        let mut parts = Vec::new();
        for hint in hints.iter() {
            if !is_for_goal(hint) {
                parts.push(Written::Later(hint.clone()));
                continue;
            }
            let settings: Vec<&Value> = hint.cdr().iter().collect();
            for pair in settings.chunks_exact(2) {
                let (Some(key), value) = (pair[0].as_symbol(), pair[1]) else { continue };
                let head = value.head();
                match key.name() {
                    b"IN-THEORY" => parts.extend(Written::theory(value, is_rule)),
                    b"USE" => {
                        let instances = items(value, head.is_some_and(Symbol::is_keyword));
                        parts.extend(instances.into_iter().map(Written::Use));
                    }
                    b"EXPAND" => {
                        parts.extend(items(value, head.is_some()).into_iter().map(Written::Expand))
                    }
                    _ => parts.push(Written::Setting(key, value.clone())),
                }
            }
        }
        distinct(parts)
    }

    fn theory(theory: &Value, is_rule: &dyn Fn(Symbol) -> bool) -> Vec<Written> {
        let operator = theory.head().map_or(&b""[..], Symbol::name);
        let (plain, has_rulesets) =
            operator.strip_suffix(b"*").map_or((operator, false), |plain| (plain, true));
        let lists = match plain {
            b"ENABLE" => list![theory.cdr()],
            b"DISABLE" => list![Value::NIL, theory.cdr()],
            b"E/D" => theory.cdr().clone(),
            _ => return vec![Written::Setting(sym!(:"IN-THEORY"), theory.clone())],
        };
        let (mut parts, mut rulesets) = (Vec::new(), [Vec::new(), Vec::new()]);
        for (names, side) in lists.iter().zip([0, 1].into_iter().cycle()) {
            for name in names.iter().cloned() {
                let is_ruleset = name.head() == Some(sym!(:"RULESET"))
                    || name.as_symbol().is_some_and(|it| has_rulesets && !is_rule(it));
                match side {
                    _ if is_ruleset => rulesets[side].push(name),
                    0 => parts.push(Written::Enable(name)),
                    _ => parts.push(Written::Disable(name)),
                }
            }
        }
        if rulesets.iter().any(|names| !names.is_empty()) {
            let theory = Value::cons(sym!("E/D*").into(), Value::list(rulesets.map(Value::list)));
            parts.push(Written::Setting(sym!(:"IN-THEORY"), theory));
        }
        parts
    }

    /// The hints without this part, and without what that leaves empty.
    pub fn taken_from(&self, hints: &Value) -> Value {
        let kept = |hint: &Value| {
            if !is_for_goal(hint) {
                return (*self != Written::Later(hint.clone())).then(|| hint.clone());
            }
            let settings: Vec<&Value> = hint.cdr().iter().collect();
            let kept = settings.chunks_exact(2).filter_map(|pair| {
                Some([pair[0].clone(), self.taken_from_setting(pair[0].as_symbol()?, pair[1])?])
            });
            let kept: Value = kept.flatten().collect();
            kept.is_cons().then(|| Value::cons(hint.car().clone(), kept))
        };
        hints.iter().filter_map(kept).collect()
    }

    /// What is left of one setting's value; `None` if nothing is.
    pub fn taken_from_setting(&self, key: Symbol, value: &Value) -> Option<Value> {
        let others = |list: &Value| list.iter().filter(|it| *it != self.value()).cloned().collect();
        let is_named = |prefix: &[u8]| value.head().is_some_and(|it| it.name().starts_with(prefix));
        let rest: Value = match (self, key.name()) {
            (Written::Setting(own, _), _) if *own == key => return None,
            (Written::Use(own), b"USE") | (Written::Expand(own), b"EXPAND") if own == value => {
                return None;
            }
            (Written::Use(_), b"USE") | (Written::Expand(_), b"EXPAND") if value.is_cons() => {
                return Some(others(value)).filter(Value::is_cons);
            }
            (Written::Enable(_), b"IN-THEORY") if is_named(b"ENABLE") => others(value.cdr()),
            (Written::Disable(_), b"IN-THEORY") if is_named(b"DISABLE") => others(value.cdr()),
            (Written::Enable(_) | Written::Disable(_), b"IN-THEORY") if is_named(b"E/D") => {
                let side = usize::from(matches!(self, Written::Disable(_)));
                let lists = value.cdr().iter().enumerate();
                lists.map(|(at, it)| if at % 2 == side { others(it) } else { it.clone() }).collect()
            }
            _ => return Some(value.clone()),
        };
        let is_empty = rest.iter().all(Value::is_nil);
        (!is_empty).then(|| Value::cons(value.car().clone(), rest))
    }

    /// As the user would point at it.
    pub fn shown(&self) -> Value {
        let theory = |operator: Symbol, name| list![sym!(:"IN-THEORY"), list![operator, name]];
        match self {
            Written::Enable(name) => theory(sym!("ENABLE"), name),
            Written::Disable(name) => theory(sym!("DISABLE"), name),
            Written::Use(instance) => list![sym!(:"USE"), instance],
            Written::Expand(call) => list![sym!(:"EXPAND"), call],
            Written::Setting(key, value) => list![*key, value],
            Written::Later(hint) => list![hint],
        }
    }

    pub fn value(&self) -> &Value {
        match self {
            Written::Enable(value)
            | Written::Disable(value)
            | Written::Use(value)
            | Written::Expand(value)
            | Written::Setting(_, value)
            | Written::Later(value) => value,
        }
    }

    /// The same kind of part, with another value.
    pub fn with_value(&self, value: Value) -> Written {
        match self {
            Written::Enable(_) => Written::Enable(value),
            Written::Disable(_) => Written::Disable(value),
            Written::Use(_) => Written::Use(value),
            Written::Expand(_) => Written::Expand(value),
            Written::Setting(key, _) => Written::Setting(*key, value),
            Written::Later(_) => Written::Later(value),
        }
    }

    /// The theorem or function that it enables, disables or uses.
    pub fn subject(&self) -> Option<Symbol> {
        let (Written::Enable(value) | Written::Disable(value) | Written::Use(value)) = self else {
            return None;
        };
        let mut value = value;
        while value.head().is_some_and(Symbol::is_keyword) {
            value = value.nth(1);
        }
        value.as_symbol().or(value.head())
    }
}

/// What a theorem's hints enable or use, on any goal.
pub fn premises(theorem: &Theorem) -> Vec<Symbol> {
    let for_goal = |hint: &Value| Value::cons(Value::string("Goal"), hint.cdr().clone());
    let hints = theorem.hints.iter().filter(|hint| hint.car().as_bytes().is_some()).map(for_goal);
    let parts = Written::parts(&hints.collect(), &|_| true);
    let wanted = parts.iter().filter(|part| !matches!(part, Written::Disable(_)));
    distinct(wanted.filter_map(Written::subject))
}

/// The places of the theory's own theorems that the one at `place` rests on directly, in order. If
/// its proof was not watched, those are the ones that its hints name and its [`run`].
pub fn lemmas_of(theory: &Theory, place: usize) -> Vec<usize> {
    let (theorems, theorem) = (theory.theorems(), &theory.theorems()[place]);
    let named = theorem.used.clone().unwrap_or_else(|| premises(theorem));
    let first_of_run = place - if theorem.used.is_some() { 0 } else { run(theory, place) };
    let is_lemma = |&earlier: &usize| {
        let lemma = &theorems[earlier];
        lemma.origin == Origin::User
            && (earlier >= first_of_run || named.iter().any(|it| it.name() == lemma.name.name()))
    };
    (0..place).filter(is_lemma).collect()
}

/// How many of the theorems just before the one at `place` seem written for it: they are local
/// though it is not, or are named after it, or the hints of a later one of them name them.
pub fn run(theory: &Theory, place: usize) -> usize {
    let theorem = &theory.theorems()[place];
    let mut named = premises(theorem);
    let earlier = theory.theorems()[..place].iter().rev().take(LONGEST_RUN);
    let members = earlier.take_while(|lemma| {
        let is_member = !lemma.in_world && theorem.in_world
            || lemma.name.name().starts_with(theorem.name.name())
            || named.iter().any(|it| it.name() == lemma.name.name());
        named.extend(premises(lemma));
        is_member && lemma.origin == Origin::User
    });
    members.count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read;

    #[test]
    fn hints_come_apart() {
        let hints = r#"(("goal" :in-theory (e/d* (f many) ((:e g))) :use (:instance a (x y))
                         :expand ((f x) (:free (y) (g y))) :induct (f x))
                        ("Subgoal 1" :use b) (my-hint))"#;
        let parts = Written::parts(&read(hints).unwrap(), &|name| name.name() != b"MANY");
        let value = |text| read(text).unwrap();
        let expected = [
            Written::Enable(value("f")),
            Written::Disable(value("(:e g)")),
            Written::Setting(sym!(:"IN-THEORY"), value("(e/d* (many) nil)")),
            Written::Use(value("(:instance a (x y))")),
            Written::Expand(value("(f x)")),
            Written::Expand(value("(:free (y) (g y))")),
            Written::Setting(sym!(:"INDUCT"), value("(f x)")),
            Written::Later(value(r#"("Subgoal 1" :use b)"#)),
            Written::Later(value("(my-hint)")),
        ];
        assert_eq!(parts, expected);
        let subjects: Vec<_> = parts.iter().filter_map(Written::subject).collect();
        assert_eq!(subjects, ["F", "G", "A"].map(Symbol::acl2));
    }

    #[test]
    fn each_part_can_be_taken_out_and_leaves_the_others() {
        let hints = r#"(("goal" :in-theory (e/d (f g) (g)) :use (a (:instance b (x y)))
                         :expand (f x) :do-not-induct t) ("Subgoal 1" :use b) (my-hint))"#;
        let hints = read(hints).unwrap();
        let parts = Written::parts(&hints, &|_| true);
        for part in &parts {
            let others = Vec::from_iter(parts.iter().filter(|it| *it != part).cloned());
            assert_eq!(Written::parts(&part.taken_from(&hints), &|_| true), others);
        }
        assert_eq!(parts.iter().fold(hints, |hints, part| part.taken_from(&hints)), Value::NIL);
    }

    #[test]
    fn the_lemmas_of_a_proof_that_nobody_watched_are_read_from_the_text() {
        let mut theory = Theory::default();
        for (name, hints, in_world) in [
            ("FAR", "nil", true),
            ("OTHER", "nil", true),
            ("BELOW", "nil", true),
            ("MAIN-1", r#"(("Subgoal 2" :use below))"#, true),
            ("HIDDEN", "nil", false),
            ("MAIN", r#"(("Goal" :in-theory (e/d (far) (other))))"#, true),
        ] {
            theory.add_theorem(Theorem {
                name: Symbol::acl2(name),
                formula: crate::syntax::Term::T,
                classes: Vec::new(),
                used: None,
                hints: read(hints).unwrap(),
                enabled: true,
                in_world,
                origin: Origin::User,
            });
        }
        assert_eq!((run(&theory, 5), lemmas_of(&theory, 5)), (3, vec![0, 2, 3, 4]));
        assert_eq!(lemmas_of(&theory, 1), [0; 0]);
    }
}
