//! Turns the text of one form into that of another, by as small a change as will do. The user's
//! comments, case and line breaks stay.

use super::editor::{Editor, new_line};
use super::site::alike;
use crate::syntax::{Form, Value, is_keyword};

/// Deeper forms are replaced whole, which bounds the recursion.
const MAX_DEPTH: usize = 20;
/// What is added to a list that starts further right than this stays on its line.
const CRAMPED_COLUMN: usize = 40;

/// Makes the list of hints `old` into `new`.
pub fn hints(editor: &mut Editor, old: &Form, new: &Value) {
    if !extend(editor, old, new, MAX_DEPTH) && !shorten(editor, old, new, MAX_DEPTH) {
        let text = editor.hints(new, editor.column(old.span.start));
        editor.replace(old.span.clone(), &text);
    }
}

pub fn form(editor: &mut Editor, old: &Form, new: &Value) {
    change(editor, old, new, MAX_DEPTH);
}

fn change(editor: &mut Editor, old: &Form, new: &Value, depth: usize) {
    if ![wrap, extend, shorten, part_by_part].iter().any(|way| way(editor, old, new, depth)) {
        let text = editor.form(new, editor.column(old.span.start));
        editor.replace(old.span.clone(), &text);
    }
}

fn has_comment(editor: &Editor, form: &Form) -> bool {
    let text = editor.text_of(form);
    text.contains(';') || text.contains("#|")
}

/// Changes each element of a list by itself, if that saves a comment between them.
fn part_by_part(editor: &mut Editor, old: &Form, new: &Value, depth: usize) -> bool {
    let items: Vec<Value> = new.iter().cloned().collect();
    let fits = depth > 0
        && is_spelled_out(old)
        && items.len() == old.parts.len()
        && Value::list(items.clone()) == *new
        && has_comment(editor, old);
    if fits {
        old.parts.iter().zip(&items).for_each(|(part, item)| change(editor, part, item, depth - 1));
    }
    fits
}

/// Puts the rest of `new` around `old`, if that has a comment, which would otherwise be lost.
fn wrap(editor: &mut Editor, old: &Form, new: &Value, depth: usize) -> bool {
    let is_old = |it: &Value| {
        it.is_cons()
            && alike(it.car(), old.value.car())
            && (alike(it.nth(1), old.value.nth(1)) || !alike(new.car(), it.car()))
    };
    let items: Vec<&Value> = new.iter().collect();
    let is_call = new.head().is_some() && old.value.head().is_some();
    let place =
        items.iter().rposition(|it| is_old(it)).filter(|_| is_call && has_comment(editor, old));
    let Some(place) = place.filter(|_| depth > 0 && !alike(&old.value, new)) else { return false };
    let [before, after] = [&items[..place], &items[place + 1..]]
        .map(|part| part.iter().map(|it| format!(" {}", editor.flat(it))).collect::<String>());
    let line = new_line(editor.column(old.prefix_start));
    editor.insert(old.prefix_start, &format!("({}{line}", before.trim_start()));
    change(editor, old, items[place], depth - 1);
    editor.insert(old.span.end, &format!("{after})"));
    true
}

/// Makes `old` into `new` if `new` has a counterpart for each of its elements, in order.
fn extend(editor: &mut Editor, old: &Form, new: &Value, depth: usize) -> bool {
    if alike(&old.value, new) {
        return true;
    }
    let matched = align(new, &old.value).filter(|_| depth > 0 && is_spelled_out(old));
    let Some(matched) = matched else { return false };
    let column = editor.column(old.span.start) + 1;
    let is_stacked =
        old.parts.len() > 1 && old.parts[1..].iter().all(|it| editor.starts_line(it.prefix_start));
    // Each hint, keyword and binding starts a line, where there is room for that.
    let is_cramped = column > CRAMPED_COLUMN && editor.is_one_line(old);
    let gap_before = |item: &Value| match item {
        _ if is_cramped => " ".into(),
        _ if is_keyword(item) || item.car().as_bytes().is_some() => new_line(column),
        _ if is_stacked && item.car().is_cons() => new_line(column),
        _ => " ".into(),
    };
    let items: Vec<&Value> = new.iter().collect();
    let mut after = None;
    for (index, (&item, counterpart)) in items.iter().zip(matched).enumerate() {
        match (counterpart, after) {
            (Some(place), _) => {
                let part = &old.parts[place];
                change(editor, part, item, depth - 1);
                after = Some(part.span.end);
            }
            (None, Some(end)) => {
                let gap = gap_before(item);
                let key = items[index - 1].as_symbol().filter(|key| key.is_keyword());
                let start = match key {
                    Some(key) => column + key.name().len() + 2,
                    None if gap == " " => editor.column(end) + 1,
                    None => column,
                };
                let text = if is_cramped { editor.flat(item) } else { editor.form(item, start) };
                editor.insert(end, &(gap + &text));
            }
            (None, None) => {
                let text = editor.form(item, column) + &gap_before(items[index + 1]);
                editor.insert(old.parts[0].prefix_start, &text);
            }
        }
    }
    true
}

/// Makes `old` into `new` if that only lacks some of its elements.
fn shorten(editor: &mut Editor, old: &Form, new: &Value, depth: usize) -> bool {
    let matched = align(&old.value, new).filter(|_| depth > 0 && is_spelled_out(old));
    let Some(matched) = matched else { return false };
    let mut has_kept = false;
    for (index, (part, counterpart)) in old.parts.iter().zip(matched).enumerate() {
        match counterpart {
            Some(place) => change(editor, part, new.nth(place), depth - 1),
            None if has_kept => editor.delete_after(&old.parts[index - 1], part),
            None => editor.delete_before(part, &old.parts[index + 1]),
        }
        has_kept |= counterpart.is_some();
    }
    true
}

/// Not so for `'a` or `(a . (b))`.
fn is_spelled_out(form: &Form) -> bool {
    form.parts.iter().map(|part| &part.value).eq(form.value.iter())
}

/// For each element of `longer`, the place of its counterpart in `shorter`, if all those have one.
fn align(longer: &Value, shorter: &Value) -> Option<Vec<Option<usize>>> {
    let is_true_list = |list: &Value| {
        let mut items = list.iter();
        items.by_ref().count() > 0 && items.rest.is_nil()
    };
    if !(is_true_list(longer) && is_true_list(shorter)) {
        return None;
    }
    let mut parts = shorter.iter().enumerate().peekable();
    let mut after_kept_keyword = false;
    let counterpart = |item: &Value| {
        let is_akin = |&(_, part): &(usize, &Value)| {
            let same_head = item.is_cons() && part.is_cons() && alike(part.car(), item.car());
            let has_twin = || longer.iter().any(|other| alike(part, other));
            after_kept_keyword || alike(part, item) || same_head && !has_twin()
        };
        let part = parts.next_if(is_akin);
        after_kept_keyword = !after_kept_keyword && part.is_some() && is_keyword(item);
        part.map(|it| it.0)
    };
    let matched = longer.iter().map(counterpart).collect();
    parts.next().is_none().then_some(matched)
}
