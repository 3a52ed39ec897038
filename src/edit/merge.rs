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
    if !extend(editor, old, new, MAX_DEPTH) {
        let text = editor.hints(new, editor.column(old.span.start));
        editor.replace(old.span.clone(), &text);
    }
}

pub fn form(editor: &mut Editor, old: &Form, new: &Value) {
    change(editor, old, new, MAX_DEPTH);
}

fn change(editor: &mut Editor, old: &Form, new: &Value, depth: usize) {
    if !extend(editor, old, new, depth) {
        let text = editor.form(new, editor.column(old.span.start));
        editor.replace(old.span.clone(), &text);
    }
}

/// Makes `old` into `new` if `new` has a counterpart for each of its elements, in order.
fn extend(editor: &mut Editor, old: &Form, new: &Value, depth: usize) -> bool {
    if alike(&old.value, new) {
        return true;
    }
    let Some(matched) = align(old, new).filter(|_| depth > 0) else { return false };
    let column = editor.column(old.span.start) + 1;
    // Each hint and each keyword starts a line, where there is room for that.
    let is_cramped = column > CRAMPED_COLUMN && editor.is_one_line(old);
    let gap_before = |item: &Value| match item {
        _ if is_cramped => " ".into(),
        _ if is_keyword(item) || item.car().as_bytes().is_some() => new_line(column),
        _ => " ".into(),
    };
    let items: Vec<&Value> = new.iter().collect();
    let mut after = None;
    for (index, (&item, counterpart)) in items.iter().zip(matched).enumerate() {
        match (counterpart, after) {
            (Some(part), _) => {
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

/// For each element of `new`, the part of `old` that it keeps or changes.
fn align<'a>(old: &'a Form, new: &Value) -> Option<Vec<Option<&'a Form>>> {
    let is_true_list = |list: &Value| {
        let mut items = list.iter();
        items.by_ref().count() > 0 && items.rest.is_nil()
    };
    // Not so for `'a` or `(a . (b))`.
    let is_spelled_out = old.parts.iter().map(|part| &part.value).eq(old.value.iter());
    if !(is_true_list(&old.value) && is_true_list(new) && is_spelled_out) {
        return None;
    }
    let mut parts = old.parts.iter().peekable();
    let mut after_kept_keyword = false;
    let counterpart = |item: &Value| {
        let is_akin = |part: &&Form| {
            let same_head = item.is_cons() && alike(part.value.car(), item.car());
            after_kept_keyword || alike(&part.value, item) || (same_head && part.value.is_cons())
        };
        let part = parts.next_if(is_akin);
        after_kept_keyword = !after_kept_keyword && part.is_some() && is_keyword(item);
        part
    };
    let matched = new.iter().map(counterpart).collect();
    parts.next().is_none().then_some(matched)
}
