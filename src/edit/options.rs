//! The keyword options in the text of a form.

use super::editor::{Editor, new_line};
use super::merge;
use super::site::slashes;
use crate::syntax::{Form, Symbol, Value, is_keyword, list, sym};

/// A line on which an option is added is no longer than this.
const WIDTH: usize = 79;
/// A definition on one line with others stays so if its parts would be indented further than this.
const INDENTED_COLUMN: usize = 12;

pub type Keywords = [(Symbol, Value)];

/// The parts after the operator and before any `///`.
pub fn arguments(form: &Form) -> &[Form] {
    form.parts.get(1..slashes(form).unwrap_or(form.parts.len())).unwrap_or_default()
}

/// Each keyword with its value, and the other arguments.
pub fn split(form: &Form) -> (Vec<[&Form; 2]>, Vec<&Form>) {
    let (mut options, mut others) = (Vec::new(), Vec::new());
    let mut parts = arguments(form).iter().peekable();
    while let Some(part) = parts.next() {
        match parts.next_if(|_| is_keyword(&part.value)) {
            Some(value) => options.push([part, value]),
            None => others.push(part),
        }
    }
    (options, others)
}

pub fn option(form: &Form, key: Symbol) -> Option<&Form> {
    let found = split(form).0.into_iter().find(|[found, _]| found.value.as_symbol() == Some(key));
    found.map(|[_, value]| value)
}

pub fn is_for_hints(key: Symbol) -> bool {
    key.name().ends_with(b"HINTS")
}

fn change(editor: &mut Editor, old: &Form, key: Symbol, value: &Value) {
    if is_for_hints(key) {
        merge::hints(editor, old, value)
    } else {
        merge::form(editor, old, value)
    }
}

fn text(editor: &Editor, key: Symbol, value: &Value, column: usize) -> String {
    let name = editor.form(&key.into(), column);
    let column = column + name.len() + 1;
    let lay_out = if is_for_hints(key) { Editor::hints } else { Editor::form };
    format!("{name} {}", lay_out(editor, value, column))
}

/// Changes the option, or adds it after the form's other arguments.
pub fn set(editor: &mut Editor, form: &Form, key: Symbol, value: &Value) {
    set_after(editor, form, arguments(form).last(), key, value);
}

/// Changes the option, or adds it before `next`, one of the form's arguments.
pub fn set_before(editor: &mut Editor, form: &Form, next: &Form, key: Symbol, value: &Value) {
    let last = form.parts.iter().take_while(|part| part.span.end <= next.span.start).last();
    set_after(editor, form, last, key, value);
}

fn set_after(editor: &mut Editor, form: &Form, last: Option<&Form>, key: Symbol, value: &Value) {
    match (option(form, key), last.or(form.parts.first())) {
        (Some(_), _) if is_for_hints(key) && value.is_nil() => remove(editor, form, key),
        (Some(old), _) => change(editor, old, key, value),
        (None, Some(last)) => {
            let column = indentation(editor, form);
            editor.insert(last.span.end, &(new_line(column) + &text(editor, key, value, column)));
        }
        (None, None) => {}
    }
}

/// Takes the option out, if the form has it.
pub fn remove(editor: &mut Editor, form: &Form, key: Symbol) {
    let Some(value) = option(form, key) else { return };
    if let Some([before, name, _]) = form.parts.windows(3).find(|it| it[2].span == value.span) {
        editor.delete_after(before, name);
        editor.delete_after(name, value);
    }
}

/// For a list that is no event, such as a return specifier: a short option stays on its line.
pub fn set_in_list(editor: &mut Editor, list: &Form, key: Symbol, value: &Value) {
    let (None, Some(last)) = (option(list, key), list.parts.last()) else {
        return set(editor, list, key, value);
    };
    let end = editor.column(last.span.end) + 1;
    let beside = text(editor, key, value, end);
    let is_crowded = editor.changes.iter().any(|change| change.range.start == last.span.end);
    if editor.is_one_line(list)
        && !is_crowded
        && !beside.contains('\n')
        && end + beside.len() < WIDTH
    {
        return editor.insert(last.span.end, &format!(" {beside}"));
    }
    let first = split(list).0.first().map(|[key, _]| *key).filter(|_| !editor.is_one_line(list));
    let column = editor.column(first.or(list.parts.get(1)).unwrap_or(last).prefix_start);
    editor.insert(last.span.end, &(new_line(column) + &text(editor, key, value, column)));
}

/// The column of the arguments that start their lines.
pub fn indentation(editor: &Editor, form: &Form) -> usize {
    let usual = editor.column(form.span.start) + 2;
    let own = form.parts.iter().skip(1).filter(|part| editor.starts_line(part.prefix_start));
    let mut columns = own.map(|part| editor.column(part.prefix_start));
    columns.rfind(|column| column.abs_diff(usual) <= 6).unwrap_or(usual)
}

/// The `xargs` in the form's declarations.
fn xargs(definition: &Form) -> impl Iterator<Item = &Form> {
    let declarations = arguments(definition).iter().filter(|part| part.operator() == b"DECLARE");
    declarations.flat_map(|it| &it.parts).filter(|part| part.operator() == b"XARGS")
}

/// The `xargs` that has this option.
pub fn declaring(definition: &Form, key: Symbol) -> Option<&Form> {
    xargs(definition).find(|it| option(it, key).is_some())
}

/// Sets options of a form that is shaped like a `defun`.
pub fn declare(editor: &mut Editor, definition: &Form, options: &Keywords) -> Option<()> {
    if let Some(first) = xargs(definition).next() {
        for (key, value) in options {
            set_in_list(editor, declaring(definition, *key).unwrap_or(first), *key, value);
        }
    } else if !options.is_empty() {
        let [_, _, .., last, body] = &definition.parts[..] else { return None };
        let pairs = options.iter().flat_map(|(key, value)| [Value::Sym(*key), value.clone()]);
        let declaration =
            list![sym!("DECLARE"), Value::cons(sym!("XARGS").into(), pairs.collect())];
        let column = indentation(editor, definition);
        if editor.is_one_line(definition)
            && !editor.starts_line(definition.prefix_start)
            && column > INDENTED_COLUMN
        {
            editor.insert(last.span.end, &format!(" {}", editor.flat(&declaration)));
            return Some(());
        }
        let mut text = new_line(column) + &editor.form(&declaration, column);
        if !editor.starts_line(body.prefix_start) {
            // The space before the body is still there.
            text += &new_line(column.saturating_sub(1));
        }
        editor.insert(last.span.end, &text);
    }
    Some(())
}
