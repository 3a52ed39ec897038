//! Puts a repair into the text of a file.

use super::editor::Editor;
use super::merge;
use super::site::{self, Site};
use crate::advice::Repair;
use crate::syntax::{Package, Source, Value, latin1, layout, sym};

pub struct Patch {
    /// The whole file, repaired.
    pub text: Vec<u8>,
    /// False if the theorem could not be edited where it stands. The repair is then put before the
    /// form that makes it, which may do for going on, but is not to be saved.
    pub is_clear: bool,
    /// The repaired theorem in the user's own spelling, if it is a plain `defthm` or `thm`.
    pub theorem: Option<String>,
    /// Whether no event after the theorem depends on the repair.
    pub is_last: bool,
}

fn is_book(event: &Value) -> bool {
    event.head() == Some(sym!("INCLUDE-BOOK"))
}

/// Fits `repair` to its site, and edits it into the top-level form at `index`. With `restated`,
/// the statement is replaced as well as the hints.
pub fn patch(
    source: &Source,
    index: usize,
    site: Option<Site>,
    repair: &mut Repair,
    package: &Package,
    restated: bool,
) -> Patch {
    let is_last = index + 1 == source.forms.len() && site.is_some_and(|site| site.alone);
    let is_unchanged = !restated && repair.amendments.is_empty();
    let is_clear = site.is_some_and(|site| site.is_plain() || is_unchanged);
    let place = site.unwrap_or_else(|| Site::top_level(source, index));
    // A book of rules could break the proofs that follow.
    let encloses = is_clear && !is_last && repair.additions.iter().any(|it| is_book(&it.event));
    for addition in &mut repair.additions {
        addition.local |= encloses
            || place.needs_local()
            || is_book(&addition.event)
            || site::may_use_locals(source, &place, &addition.event);
    }
    if place.event.operator() == b"DEFTHMD" {
        repair.event = Value::cons(sym!("DEFTHMD").into(), repair.event.cdr().clone());
    }

    let mut editor = Editor::new(source, &place, package);
    let mut events = repair.events();
    let mut theorem = None;
    if is_clear || is_unchanged {
        events.pop();
    }
    if is_clear && place.is_plain() {
        if restated {
            merge::statement(&mut editor, place.event, &repair.event);
        }
        if let Some(hints) = repair.amended(crate::syntax::sym!(:"HINTS")) {
            merge::hints(&mut editor, place.event, hints);
        }
        let text = latin1(&editor.edited(place.event.span.clone()));
        theorem = (!place.repackaged).then_some(text);
    }
    if place.local {
        let text = theorem.unwrap_or_else(|| layout(&repair.event, package));
        theorem = Some(format!("({} {text})", layout(&sym!("LOCAL").into(), package)));
    }
    if encloses {
        editor.enclose(&place, &events);
    } else {
        editor.insert_events(&place, &events);
    }
    Patch { text: editor.edited(0..source.text.len()), is_clear, theorem, is_last }
}

/// The unified diff of two versions of a file.
pub fn diff(name: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let (name, old, new) = (latin1(name), latin1(old), latin1(new));
    let [old, new] = [&old, &new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let diff = similar::TextDiff::configure().newline_terminated(true).diff_slices(&old, &new);
    // Without the tab, `patch` would end the name at its first space.
    let name = if name.contains(' ') { name + "\t" } else { name };
    crate::syntax::to_latin1(&diff.unified_diff().header(&name, &name).to_string())
}
