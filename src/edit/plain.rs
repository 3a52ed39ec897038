//! Amending ACL2's own events, and macros that are shaped like them or that we do not know.

use super::editor::Editor;
use super::plan::{Recipe, Target, WAYS, Way, hidden, is_function_of, local};
use super::site::alike;
use super::{hints, merge, options};
use crate::advice::{Amendment, Repair};
use crate::syntax::{Form, Value, list, sym};

/// Changes the statement, if that is asked for, where it is one of the form's arguments.
pub fn restate(target: &Target, editor: &mut Editor) -> Option<()> {
    let Some((old, new)) = target.restatement() else { return Some(()) };
    let arguments = options::split(target.form()).1;
    let same = arguments.iter().rfind(|part| alike(&part.value, old));
    let last = arguments.last().filter(|_| target.site().is_plain());
    merge::form(editor, same.or(last)?, new);
    Some(())
}

/// For a form that takes the amendments as keyword options: `defthm`, `verify-guards`, a flag
/// theorem, `defcong` and many more.
pub fn with_keywords<'a>(target: &Target<'a>, way: Way) -> Option<Recipe<'a>> {
    target.planned(|Recipe { editor, .. }| {
        restate(target, editor)?;
        for amendment in target.amendments() {
            let (form, key) = (target.form(), amendment.part);
            let value = target.merged(amendment, options::option(form, key), way)?;
            options::set(editor, form, key, &value);
        }
        Some(())
    })
}

/// For a `defun`, a `mutual-recursion`, or a macro with the arguments of either.
pub fn with_declarations<'a>(target: &Target<'a>, way: Way) -> Option<Recipe<'a>> {
    let form = target.form();
    let is_clique = form.value.nth(1).is_cons();
    let definitions = if is_clique { &form.parts[1..] } else { std::slice::from_ref(form) };
    target.planned(|Recipe { editor, .. }| {
        let mut left = target.amendments().count();
        for definition in definitions {
            let formals = definition.value.nth(2);
            (definition.parts.len() > 3 && (formals.is_cons() || formals.is_nil())).then_some(())?;
            let mut declared = Vec::new();
            for amendment in target.amendments() {
                let key = amendment.part;
                if is_clique && !is_function_of(amendment.function?, definition) {
                    continue;
                } else if key == sym!(:"BODY") {
                    merge::form(editor, definition.parts.last()?, &amendment.value);
                } else {
                    let written =
                        options::declaring(definition, key).and_then(|it| options::option(it, key));
                    declared.push((key, target.merged(amendment, written, way)?));
                }
                left = left.checked_sub(1)?;
            }
            options::declare(editor, definition, &declared)?;
        }
        (left == 0).then_some(())
    })
}

/// `verify-termination` takes one function's name and declarations, or a list of those for each.
pub fn verify_termination<'a>(target: &Target<'a>) -> Option<Recipe<'a>> {
    target.planned(|Recipe { editor, .. }| {
        let old = editor.value_of(target.form());
        let is_listed = old.nth(1).is_cons();
        let entries = if is_listed { old.cdr().clone() } else { list![old.cdr()] };
        let mut entries: Vec<Value> = entries.iter().cloned().collect();
        for amendment in target.amendments() {
            let name = Value::Sym(amendment.function.filter(|_| amendment.part != sym!(:"BODY"))?);
            if !entries.iter().any(|entry| *entry.car() == name) {
                entries.push(list![&name]);
            }
            let entry = entries.iter_mut().find(|entry| *entry.car() == name)?;
            *entry = with_xarg(entry, amendment);
        }
        let arguments = match &entries[..] {
            [entry] if !is_listed => entry.clone(),
            _ => Value::list(entries),
        };
        merge::form(editor, target.form(), &Value::cons(old.car().clone(), arguments));
        Some(())
    })
}

/// A name and its declarations, with the option in the last of them.
fn with_xarg(entry: &Value, Amendment { part, value, .. }: &Amendment) -> Value {
    let mut parts: Vec<Value> = entry.iter().cloned().collect();
    let is_xargs =
        |it: &mut Value| it.iter().count() == 2 && it.nth(1).head() == Some(sym!("XARGS"));
    let old = parts.pop_if(is_xargs).map(|it| it.nth(1).cdr().clone()).unwrap_or_default();
    let mut options: Vec<Value> = old.iter().cloned().collect();
    match options.chunks_exact_mut(2).find(|pair| pair[0] == Value::Sym(*part)) {
        Some(pair) => pair[1] = value.clone(),
        None => options.extend([Value::Sym(*part), value.clone()]),
    }
    parts.push(list![sym!("DECLARE"), Value::cons(sym!("XARGS").into(), Value::list(options))]);
    Value::list(parts)
}

/// The lemmas about a function expect it enabled, which after a `defund` it is not.
fn with_function_enabled<'a>(target: &Target<'a>, mut plan: Recipe<'a>) -> Option<Recipe<'a>> {
    let clique = target.failed.head() == Some(sym!("MUTUAL-RECURSION"));
    let names: Value = match clique {
        true => target.failed.iter().skip(1).map(|it| it.nth(1).clone()).collect(),
        false => list![target.name?],
    };
    let enable = list![sym!("IN-THEORY"), Value::cons(sym!("ENABLE").into(), names)];
    let events = [sym!("ENCAPSULATE").into(), Value::NIL, local(&enable)].into_iter();
    plan.after.first()?;
    let enclosed = events.chain(hidden(&plan.after)).collect();
    plan.after = vec![if target.site().local { local(&enclosed) } else { enclosed }];
    Some(plan)
}

fn disables(form: &Form) -> bool {
    let is_disabling = |form: &Form| form.operator().starts_with(b"DEFUND");
    is_disabling(form) || form.parts.iter().any(is_disabling)
}

pub fn definition<'a>(target: &Target<'a>, ways: &[Way]) -> Vec<Recipe<'a>> {
    let plans = ways.iter().filter_map(|&way| with_declarations(target, way));
    let both = plans.flat_map(|plan| {
        let enabled = with_function_enabled(target, plan.clone());
        if disables(target.form()) { [enabled, Some(plan)] } else { [Some(plan), enabled] }
    });
    both.flatten().collect()
}

/// With the form as it is, and its hints as a change of theory before it.
pub fn with_theory<'a>(target: &Target<'a>) -> Option<Recipe<'a>> {
    target.planned(|plan| {
        restate(target, &mut plan.editor)?;
        for amendment in target.amendments() {
            options::is_for_hints(amendment.part).then_some(())?;
            plan.before.push(local(&hints::as_event(&target.hint_changes(amendment))?));
        }
        Some(())
    })
}

/// With the form as it is, after the theorem that it would make. That is then redundant.
pub fn with_theorem<'a>(target: &Target<'a>) -> Option<Recipe<'a>> {
    let fits = target.kind.is_stated() && target.name.is_some() && target.hypothesis.is_none();
    target.planned(|plan| fits.then(|| plan.before.push(local(&target.repair.event))))
}

/// With the form as it is, after hints that apply to the one theorem wherever that is made.
pub fn with_override<'a>(target: &Target<'a>) -> Option<Recipe<'a>> {
    let name = target.name.filter(|_| target.kind.is_stated() && target.hypothesis.is_none())?;
    let amendment = target.amendments().next()?;
    let changes = target.hint_changes(amendment);
    let quoted = |value: &Value| list![sym!("QUOTE"), value];
    let context = Value::cons(sym!("DEFTHM").into(), name.into());
    let is_own = list![sym!("EQUAL"), sym!("CTX"), quoted(&context)];
    let is_goal = list![sym!("EQUAL"), sym!("ID"), sym!("*INITIAL-CLAUSE-ID*")];
    let settings = quoted(hints::for_goal(&amendment.value));
    let on_goal =
        list![sym!("IF"), list![sym!("AND"), &is_own, is_goal], settings, sym!("KEYWORD-ALIST")];
    let is_computed = |hint: &&Value| hint.car().as_bytes().is_none();
    let later = changes.later.iter().filter(is_computed).map(|it| list![sym!("AND"), &is_own, it]);
    let later: Value = later.collect();
    let added = [(sym!("ADD-OVERRIDE-HINTS"), list![on_goal]), (sym!("ADD-DEFAULT-HINTS"), later)];
    let added =
        added.iter().filter(|it| it.1.is_cons()).map(|it| local(&list![it.0, quoted(&it.1)]));
    target.planned(|plan| {
        plan.before.extend(added);
        Some(())
    })
}

/// What may work for any macro. ACL2 refuses what does not.
pub fn guesses<'a>(target: &Target<'a>) -> Vec<Recipe<'a>> {
    let mut plans = if target.kind.is_stated() { Vec::new() } else { definition(target, &WAYS) };
    plans.extend(with_keywords(target, Way::Added));
    plans.extend(with_theory(target));
    plans.extend(with_keywords(target, Way::Whole));
    plans.extend(with_theorem(target));
    plans.extend(with_override(target));
    plans
}

/// What makes the plain event `old` into `new`, which has another statement, guard or body.
pub fn change_alone(old: &Value, new: &Value) -> Repair {
    let definitions = |event: &Value| match event.head().map(|head| head.name()) {
        Some(b"MUTUAL-RECURSION") => event.iter().skip(1).cloned().collect(),
        Some(b"DEFUN") => vec![event.clone()],
        _ => Vec::new(),
    };
    let mut amendments = Vec::new();
    for (old, new) in definitions(old).iter().zip(&definitions(new)) {
        let guards = [old, new].map(|it| hints::given(it, None, sym!(:"GUARD")));
        let bodies = [old, new].map(|it| it.iter().last().cloned().unwrap_or_default());
        for (part, [before, value]) in [(sym!(:"GUARD"), guards), (sym!(:"BODY"), bodies)] {
            let function = new.nth(1).as_symbol();
            amendments.extend((before != value).then_some(Amendment { function, part, value }));
        }
    }
    Repair {
        additions: Vec::new(),
        event: new.clone(),
        amendments,
        sequel: Vec::new(),
        engines: Vec::new(),
        precedent: None,
    }
}
