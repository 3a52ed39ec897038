//! What a repair changes in the hints that ACL2 was given. A macro adds hints of its own to the user's,
//! and those should not be written out.

use crate::logic::is_for_goal;
use crate::obligation::hints::{HintChanges, dropped, has_counterpart};
use crate::syntax::{Symbol, Value, list, sym};

/// The options of the hint for `"Goal"`.
pub fn for_goal(hints: &Value) -> &Value {
    hints.iter().find(|hint| is_for_goal(hint)).unwrap_or(hints.nth(usize::MAX)).cdr()
}

/// The first value of `key` in an event's own options or in its `xargs`, for `function` if given.
pub fn given(event: &Value, function: Option<Symbol>, key: Symbol) -> Value {
    let event = match event.head() == Some(sym!("MUTUAL-RECURSION")) {
        true => event.iter().skip(1).find(|it| it.nth(1).as_symbol() == function).unwrap_or(event),
        false => event,
    };
    let declarations = event.iter().filter(|part| part.head() == Some(sym!("DECLARE")));
    let lists = [event].into_iter().chain(declarations.flat_map(Value::iter));
    let mut values =
        lists.filter_map(|list| list.iter().skip_while(|it| **it != key.into()).nth(1));
    values.next().cloned().unwrap_or_default()
}

/// The names that a theory expression enables, and those that it disables.
fn toggled(theory: &Value) -> [Vec<Value>; 2] {
    let names = |list: &Value| list.iter().cloned().collect::<Vec<_>>();
    let side = match theory.head().map(Symbol::name).unwrap_or_default() {
        b"ENABLE" => return [names(theory.cdr()), Vec::new()],
        b"DISABLE" => return [Vec::new(), names(theory.cdr())],
        b"E/D" => return [1, 2].map(|index| names(theory.nth(index))),
        b"UNION-THEORIES" => 0,
        b"SET-DIFFERENCE-THEORIES" => 1,
        _ => return Default::default(),
    };
    let mut both = toggled(theory.nth(1));
    if theory.nth(2).head() == Some(sym!("QUOTE")) {
        both[side].extend(names(theory.nth(2).nth(1)));
    }
    both
}

/// The changes that make the hints `old` into `new`.
pub fn difference(old: &Value, new: &Value) -> HintChanges {
    let added = new.iter().filter(|hint| !is_for_goal(hint) && !has_counterpart(hint, old));
    let dropped = dropped(old, new);
    let mut changes =
        HintChanges { later: added.cloned().collect(), dropped, ..HintChanges::default() };
    let (old, new) = (for_goal(old), for_goal(new));
    for (key, value) in new.iter().step_by(2).zip(new.iter().skip(1).step_by(2)) {
        let Some(key) = key.as_symbol().filter(|&key| old.get(key) != Some(value)) else {
            continue;
        };
        let before = old.get(key).cloned().unwrap_or_default();
        let added = |list: &Value, old: &Value| -> Vec<Value> {
            let is_new = |item: &&Value| *item != old && !old.iter().any(|it| it == *item);
            list.iter().filter(is_new).cloned().collect()
        };
        match key.name() {
            b"IN-THEORY" => {
                let [old, new] = [&before, value].map(|it| toggled(it).map(Value::list));
                [changes.enable, changes.disable] =
                    [0, 1].map(|side| added(&new[side], &old[side]));
            }
            b"USE" => changes.uses = added(value, &before),
            b"EXPAND" => changes.expand = added(value, &before),
            b"DO-NOT" if value.head() == Some(sym!("QUOTE")) => {
                changes.do_not = added(value.nth(1), before.nth(1));
            }
            _ => changes.others.push((key, value.clone())),
        }
    }
    changes
}

/// The `in-theory` event that makes these changes, if they are all to the theory.
pub fn as_event(changes: &HintChanges) -> Option<Value> {
    let HintChanges { enable, disable, .. } = changes.clone();
    let of_theory = HintChanges { enable, disable, ..HintChanges::default() };
    let hints = of_theory.applied_to(&Value::NIL).filter(|_| of_theory == *changes)?;
    Some(list![sym!("IN-THEORY"), for_goal(&hints).get(sym!(:"IN-THEORY"))?])
}
