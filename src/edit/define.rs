//! Amending `define` and `defines`, and putting events inside them and their like.

use super::editor::{Editor, new_line};
use super::plan::{Recipe, Target, WAYS, Way, hidden, is_function_of};
use super::site::{is_named, slashes};
use super::{merge, options, plain, returns, rule};
use crate::advice::Amendment;
use crate::syntax::{Form, Symbol, Value, list, sym};

/// The `define` itself, or those in a `defines`.
pub fn definitions(form: &Form) -> Vec<&Form> {
    match form.operator() {
        b"DEFINE" => vec![form],
        b"DEFINES" => form.parts.iter().filter(|part| part.operator() == b"DEFINE").collect(),
        _ => Vec::new(),
    }
}

pub fn plans<'a>(target: &Target<'a>) -> Vec<Recipe<'a>> {
    let form = target.form();
    let is_single = form.operator() == b"DEFINE";
    let mut plans = Vec::new();
    let with_hints = |key| WAYS.into_iter().filter_map(move |way| hinted(target, key, way));
    let amendments = WAYS.into_iter().filter_map(|way| amended(target, way));
    if target.kind.is_stated() && is_single {
        plans.extend(for_specifier(target, form));
    } else if target.kind.is_stated() {
        // Then each specifier is proved by itself, as in a `define`.
        if options::option(form, sym!(:"RETURNS-NO-INDUCT")).is_some_and(|it| !it.value.is_nil()) {
            let suspects = returns::definitions_at_fault(target, definitions(form));
            plans.extend(suspects.into_iter().flat_map(|it| for_specifier(target, it)));
        }
        plans.extend(with_hints(sym!(:"RETURNS-HINTS")));
    } else if !target.kind.is_logical() {
        plans.extend(
            after_returns(target).into_iter().chain(amendments).chain(deferred_guards(target)),
        );
    } else if definitions(form).iter().any(|it| defines(target, it)) {
        plans.extend(amendments);
    } else {
        plans.extend(with_hints(sym!(:"FLAG-HINTS")));
    }
    plans.extend(plain::with_theory(target));
    plans
}

fn for_specifier<'a>(target: &Target<'a>, definition: &Form) -> Vec<Recipe<'a>> {
    let before = target.plan().before;
    match definitions(target.form()).iter().any(|it| Target::mentions(&before, it)) {
        true => {
            WAYS.into_iter().filter_map(|way| deferred_returns(target, definition, way)).collect()
        }
        false => returns::in_place(target, returns::specifiers(definition)),
    }
}

fn defines(target: &Target, definition: &Form) -> bool {
    target.name.is_some_and(|name| is_function_of(name, definition))
}

/// Sets an option of a `define` or `defines`, in a declaration if that is where the user has it.
fn set(editor: &mut Editor, form: &Form, key: Symbol, value: &Value) -> Option<()> {
    if let Some(xargs) = options::declaring(form, key) {
        options::set_in_list(editor, xargs, key, value);
        return Some(());
    }
    let first_inner = definitions(form).into_iter().find(|inner| inner.span != form.span);
    let next = first_inner.or(options::split(form).1.last().copied())?;
    options::set_before(editor, form, next, key, value);
    Some(())
}

fn written(form: &Form, key: Symbol) -> Option<&Form> {
    options::option(options::declaring(form, key).unwrap_or(form), key)
}

/// Whichever of the form and its definitions has this option already; else the one that should.
fn owner(form: &Form, function: Option<Symbol>, key: Symbol) -> Option<&Form> {
    let all = definitions(form);
    if options::is_for_hints(key) || key == sym!(:"VERIFY-GUARDS") {
        let has_it = [form].into_iter().chain(all).find(|it| written(it, key).is_some());
        return Some(has_it.unwrap_or(form));
    }
    let named = all.iter().find(|it| function.is_some_and(|name| is_function_of(name, it)));
    named.or(all.first().filter(|_| all.len() == 1)).copied()
}

fn hinted<'a>(target: &Target<'a>, key: Symbol, way: Way) -> Option<Recipe<'a>> {
    target.planned(|Recipe { editor, .. }| {
        target.hypothesis.is_none().then_some(())?;
        for amendment in target.amendments() {
            options::is_for_hints(amendment.part).then_some(())?;
            let value = target.merged(amendment, written(target.form(), key), way)?;
            set(editor, target.form(), key, &value)?;
        }
        Some(())
    })
}

fn amended<'a>(target: &Target<'a>, way: Way) -> Option<Recipe<'a>> {
    target.planned(|Recipe { editor, .. }| {
        let mut done = Vec::new();
        for amendment in target.amendments() {
            let is_for_guards = !target.kind.is_logical() && amendment.part == sym!(:"HINTS");
            let key = if is_for_guards { sym!(:"GUARD-HINTS") } else { amendment.part };
            let owner = owner(target.form(), amendment.function, key)?;
            if !done.contains(&(owner.span.start, key)) {
                done.push((owner.span.start, key));
                amend(target, editor, owner, key, amendment, way)?;
            }
        }
        Some(())
    })
}

fn amend(
    target: &Target,
    editor: &mut Editor,
    owner: &Form,
    key: Symbol,
    amendment: &Amendment,
    way: Way,
) -> Option<()> {
    let old = written(owner, key);
    let value = match key.name() {
        b"BODY" => {
            merge::form(editor, options::split(owner).1.last()?, &own_body(&amendment.value, 4));
            return Some(());
        }
        // The rest of the guard is in the formals.
        b"GUARD" => rule::conjoined(old.map(|old| editor.value_of(old)), target.hypothesis?),
        _ => target.merged(amendment, old, way)?,
    };
    set(editor, owner, key, &value)
}

/// The body without the binding of `__function__` that `define` puts around it.
fn own_body(body: &Value, depth: usize) -> Value {
    match body.iter().last() {
        Some(inner) if is_named(body.nth(1).car().car(), b"__FUNCTION__") => inner.clone(),
        Some(_) if depth > 0 && body.head() == Some(sym!("IF")) => {
            body.iter().map(|part| own_body(part, depth - 1)).collect()
        }
        _ => body.clone(),
    }
}

/// The lemma that a function's guard proof needs about itself is often its `:returns`.
fn after_returns<'a>(target: &Target<'a>) -> Option<Recipe<'a>> {
    let (form, key) = (target.form(), sym!(:"VERIFY-GUARDS"));
    let has_returns = definitions(form).iter().any(|it| !returns::specifiers(it).is_empty());
    target.planned(|plan| {
        (has_returns && target.hypothesis.is_none() && !plan.after.is_empty()).then_some(())?;
        plan.after.clear();
        set(&mut plan.editor, owner(form, None, key)?, key, &sym!(:"AFTER-RETURNS").into())
    })
}

/// For a `verify-guards` that the macro makes, and that needs lemmas about the function.
fn deferred_guards<'a>(target: &Target<'a>) -> Option<Recipe<'a>> {
    let (form, key) = (target.form(), sym!(:"VERIFY-GUARDS"));
    target.planned(|plan| {
        (target.failed.head() == Some(sym!("VERIFY-GUARDS"))).then_some(())?;
        plan.after = [std::mem::take(&mut plan.before), vec![target.repair.event.clone()]].concat();
        set(&mut plan.editor, owner(form, None, key)?, key, &Value::NIL)
    })
}

/// Guards that waited for the `:returns` must go on waiting when those move.
fn deferred_returns<'a>(target: &Target<'a>, definition: &Form, way: Way) -> Option<Recipe<'a>> {
    let (form, key) = (target.form(), sym!(:"VERIFY-GUARDS"));
    let mut plan = returns::deferred(target, definition, way)?;
    if written(form, key).is_some_and(|old| is_named(&old.value, b"AFTER-RETURNS")) {
        set(&mut plan.editor, form, key, &Value::NIL)?;
        plan.after
            .push(list![sym!("VERIFY-GUARDS"), plan.editor.value_of(definition.parts.get(1)?)]);
    }
    Some(plan)
}

/// Adds events to an option that lists some, such as `:prepwork`.
pub fn prepare(editor: &mut Editor, form: &Form, key: Symbol, events: &[Value]) -> Option<()> {
    match options::option(form, key).and_then(|old| old.parts.last()) {
        Some(last) => editor.append_events(last, editor.column(last.prefix_start), events),
        None if definitions(form).is_empty() => {
            options::set(editor, form, key, &Value::list(events.to_vec()))
        }
        None => set(editor, form, key, &Value::list(events.to_vec()))?,
    }
    Some(())
}

/// Puts events after the form's `///`, which is added if need be: before those there, or after.
pub fn follow(editor: &mut Editor, form: &Form, events: &[Value], goes_first: bool) -> Option<()> {
    let column = options::indentation(editor, form);
    let is_own = |event: &Value| is_named(event.car(), b"MORE-RETURNS");
    let events: Vec<Value> = (events.iter())
        .flat_map(|it| if is_own(it) { vec![it.clone()] } else { hidden(std::slice::from_ref(it)) })
        .collect();
    let last = match slashes(form) {
        Some(index) if goes_first => &form.parts[index],
        Some(_) => form.parts.last()?,
        None => {
            let slashes = editor.form(&Symbol::acl2("///").into(), column);
            editor.insert(form.parts.last()?.span.end, &(new_line(column) + &slashes));
            form.parts.last()?
        }
    };
    editor.append_events(last, column, &events);
    Some(())
}
