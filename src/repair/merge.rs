//! Turns a theorem's text into that of the repaired theorem, by as small a change as will do. The
//! user's comments, case and line breaks stay.

use super::editor::{Editor, new_line};
use super::site::alike;
use crate::syntax::{Form, Value, is_keyword, sym};

/// Deeper forms are replaced whole, which bounds the recursion.
const MAX_DEPTH: usize = 20;

fn statement_index(theorem: &Form) -> usize {
    if theorem.operator() == b"THM" { 1 } else { 2 }
}

pub fn hints(editor: &mut Editor, theorem: &Form, hints: &Value) {
    let options = theorem.parts.get(statement_index(theorem) + 1..).unwrap_or_default();
    let is_hints = |pair: &&[Form]| pair[0].value.as_symbol() == Some(sym!(:"HINTS"));
    match (options.chunks_exact(2).find(is_hints), theorem.parts.last()) {
        (Some([_, old]), _) if extend(editor, old, hints, MAX_DEPTH) => {}
        (Some([_, old]), _) => {
            let text = editor.hints(hints, editor.column(old.span.start));
            editor.replace(old.span.clone(), &text);
        }
        (_, Some(last)) => {
            let statement = theorem.parts.get(statement_index(theorem)).unwrap_or(last);
            let own_line = editor.column(statement.prefix_start);
            let column = editor.column(theorem.span.start) + 2;
            let column = if own_line.abs_diff(column) <= 6 { own_line } else { column };
            let hints = editor.hints(hints, column + ":hints ".len());
            editor.insert(last.span.end, &format!("{}:hints {hints}", new_line(column)));
        }
        (_, None) => {}
    }
}

/// `changed` is the whole changed event.
pub fn statement(editor: &mut Editor, theorem: &Form, changed: &Value) {
    let index = statement_index(theorem);
    if let Some(old) = theorem.parts.get(index) {
        change(editor, old, changed.nth(index), MAX_DEPTH);
    }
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
    // Each hint and each keyword starts a line.
    let gap_before = |item: &Value| match item {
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
                editor.insert(end, &(gap + &editor.form(item, start)));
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
