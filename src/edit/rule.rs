//! Amending `defrule` and `defret`.

use super::editor::Editor;
use super::plan::{Recipe, Target, WAYS};
use super::{hints, options, plain};
use crate::logic::Written;
use crate::syntax::{Form, Symbol, Value, list, sym};

/// In a `defrule`, each hint for the goal is an option of its own.
pub fn defrule<'a>(target: &Target<'a>) -> Vec<Recipe<'a>> {
    let form = target.form();
    // Taking a name out of the opposite option may be enough.
    let own = |only_cancels: bool| {
        target.planned(|Recipe { editor, .. }| {
            plain::restate(target, editor)?;
            let Some(amendment) = target.amendments().next() else { return Some(()) };
            let changes = target.hint_changes(amendment);
            let dropped = |wanted: fn(&Written) -> bool| {
                Vec::from_iter(changes.dropped.iter().filter(|it| wanted(it)).map(Written::value))
            };
            let enabled =
                (sym!(:"ENABLE"), &changes.enable, dropped(|it| matches!(it, Written::Enable(_))));
            let disabled = (
                sym!(:"DISABLE"),
                &changes.disable,
                dropped(|it| matches!(it, Written::Disable(_))),
            );
            for ((key, added, gone), (opposite, undone, _)) in
                [(&enabled, &disabled), (&disabled, &enabled)]
            {
                let cancelled = names(editor, form, *opposite);
                let added = added
                    .iter()
                    .filter(|name| !(only_cancels && cancelled.iter().any(|it| it == *name)));
                let gone = Vec::from_iter(gone.iter().copied().chain(undone.iter()));
                change_names(editor, form, *key, &Vec::from_iter(added.cloned()), &gone);
            }
            let gone = dropped(|it| matches!(it, Written::Later(_)));
            if !changes.later.is_empty() || !gone.is_empty() {
                let written = options::option(form, amendment.part).map(|it| editor.value_of(it));
                let written = written.unwrap_or_default();
                let kept = written.iter().filter(|hint| !gone.contains(hint));
                let all = kept.chain(&changes.later).cloned().collect();
                options::set(editor, form, amendment.part, &all);
            }
            let old = hints::given(target.failed, None, amendment.part);
            let (old, new) = (hints::for_goal(&old), hints::for_goal(&amendment.value));
            for key in new.iter().step_by(2).filter_map(Value::as_symbol) {
                let value = new.get(key).filter(|&value| old.get(key) != Some(value));
                if let Some(value) = value.filter(|_| key != sym!(:"IN-THEORY")) {
                    options::set(editor, form, key, value);
                }
            }
            let keys = old.iter().step_by(2).filter_map(Value::as_symbol);
            keys.filter(|&key| new.get(key).is_none())
                .for_each(|key| options::remove(editor, form, key));
            Some(())
        })
    };
    // Where the user gave :in-theory, that is the only way to change the theory.
    let in_theory = target.planned(|Recipe { editor, .. }| {
        plain::restate(target, editor)?;
        let key = sym!(:"IN-THEORY");
        options::option(form, key)?;
        options::set(
            editor,
            form,
            key,
            hints::for_goal(&target.amendments().next()?.value).get(key)?,
        );
        Some(())
    });
    let has_options = in_theory.is_none() || target.amendments().next().is_none();
    let own = [true, false].into_iter().filter(|_| has_options).filter_map(own);
    own.chain(in_theory).chain(plain::guesses(target)).collect()
}

fn names(editor: &Editor, form: &Form, key: Symbol) -> Value {
    let names = options::option(form, key).map(|it| editor.value_of(it)).unwrap_or_default();
    if names.is_cons() || names.is_nil() { names } else { list![names] }
}

fn change_names(editor: &mut Editor, form: &Form, key: Symbol, added: &[Value], gone: &[&Value]) {
    let old = names(editor, form, key);
    let new: Value = old.iter().filter(|name| !gone.contains(name)).chain(added).cloned().collect();
    match (old.is_nil(), added) {
        _ if new == old => {}
        _ if new.is_nil() => options::remove(editor, form, key),
        (true, [name]) if !name.is_cons() => options::set(editor, form, key, name),
        _ => options::set(editor, form, key, &new),
    }
}

/// The `:hyp` that `form`, a `defret` or a return specifier, needs for the changed theorem.
pub fn stronger_hyp(target: &Target, editor: &Editor, form: &Form) -> Option<Value> {
    let (added, (_, statement)) = (target.hypothesis?, target.restatement()?);
    Some(match options::option(form, sym!(:"HYP")).map(|old| editor.value_of(old)) {
        // `:guard` cannot be part of a conjunction.
        Some(old) if old.as_symbol().is_some() => statement.nth(1).clone(),
        old => conjoined(old, added),
    })
}

pub fn conjoined(old: Option<Value>, added: &Value) -> Value {
    match old.filter(|old| *old != Value::T) {
        None => added.clone(),
        Some(old) if old.head() == Some(sym!("AND")) => {
            old.iter().chain([added]).cloned().collect()
        }
        Some(old) => list![sym!("AND"), old, added],
    }
}

pub fn defret<'a>(target: &Target<'a>) -> Vec<Recipe<'a>> {
    let form = target.form();
    let amended = |way| {
        target.planned(|Recipe { editor, .. }| {
            if let Some(hyp) = stronger_hyp(target, editor, form) {
                options::set(editor, form, sym!(:"HYP"), &hyp);
            }
            for amendment in target.amendments() {
                let value = target.merged(amendment, options::option(form, amendment.part), way)?;
                options::set(editor, form, amendment.part, &value);
            }
            Some(())
        })
    };
    WAYS.into_iter().filter_map(amended).chain(plain::with_theory(target)).collect()
}
