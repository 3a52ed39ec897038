//! The `skip-proofs` in a text.

use std::ops::Range;

use super::change::Change;
use crate::syntax::{Form, SourceFile};

/// The `skip-proofs` forms in or around this part of the text, but for those in a macro's definition.
pub fn wrappers<'a>(source: &'a SourceFile, bytes: &Range<usize>) -> Vec<&'a Form> {
    let overlaps = |form: &&Form| form.span.start < bytes.end && bytes.start < form.span.end;
    let first = source.forms.partition_point(|form| form.span.end <= bytes.start);
    let within = source.forms[first..].iter().take_while(overlaps);
    let (mut pending, mut found) = (Vec::from_iter(within), Vec::new());
    while let Some(form) = pending.pop() {
        if form.operator() == b"SKIP-PROOFS" && form.parts.len() == 2 {
            found.push(form);
        }
        if form.operator() != b"DEFMACRO" {
            pending.extend(form.parts.iter().filter(overlaps));
        }
    }
    found.sort_by_key(|form| form.span.start);
    found
}

/// Has ACL2 do the proofs, and leaves every part of the form at its position.
pub fn disarmed(wrapper: &Form) -> Change {
    Change { range: wrapper.parts[0].span.clone(), text: b"acl2::progn".into() }
}

/// Takes the wrapper away, and keeps any comments in it.
pub fn removal(source: &SourceFile, wrapper: &Form) -> [Change; 2] {
    let (operator, event) = (&wrapper.parts[0], &wrapper.parts[1]);
    let gap = &source.text[operator.span.end..event.prefix_start];
    let opening = wrapper.span.start..event.prefix_start - gap.trim_ascii_start().len();
    let is_bare = source.text[event.span.end..wrapper.span.end - 1].trim_ascii().is_empty();
    let closing = if is_bare { event.span.end } else { wrapper.span.end - 1 }..wrapper.span.end;
    [opening, closing].map(|range| Change { range, text: Vec::new() })
}
