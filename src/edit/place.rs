//! The places for the events that a repair adds.

use super::change::Change;
use super::editor::Editor;
use super::plan::{Exposure, Recipe, Target, hidden, is_intrusive, local, without_local};
use super::site::{Site, slashes};
use super::{define, options};
use crate::report::Written;
use crate::syntax::{Package, SourceFile, Symbol, Value, layout, sym};

/// A repair as changes to a text. It is only a guess until ACL2 has admitted that text.
#[derive(Clone, Debug)]
pub struct Edit {
    pub changes: Vec<Change>,
    pub written: Written,
}

#[derive(Clone, Copy)]
pub enum Place {
    /// Before the site with this index.
    Before(usize),
    /// Likewise, in an `encapsulate` with it, so that no later proof sees them.
    Around,
    /// In an option of the form that lists events.
    In(Symbol),
    /// After the form's `///`, where they precede the hooks that a macro runs last.
    Last,
}

/// The places in or at the form for what must precede the proof, best first.
pub fn near(target: &Target, plan: &Recipe) -> Vec<Place> {
    let (site, form) = (target.site(), target.form());
    let definitions = define::definitions(form);
    let is_intrusive = plan.before.iter().any(is_intrusive);
    let is_final = target.is_last && site.alone;
    let is_confined = target.exposure == Exposure::Proof;
    let beside =
        if is_confined || is_intrusive && !is_final { Place::Around } else { Place::Before(0) };
    let (prepwork, lemmas) = (sym!(:"PREPWORK"), sym!(:"PREP-LEMMAS"));
    if plan.before.is_empty() {
        vec![Place::Before(0)]
    } else if definitions.iter().any(|it| Target::mentions(&plan.before, it)) {
        vec![Place::Last]
    } else if !definitions.is_empty() && (is_intrusive || options::option(form, prepwork).is_some())
    {
        vec![Place::In(prepwork)]
    } else if options::option(form, lemmas).is_some()
        || options::option(form, sym!(:"PREP-BOOKS")).is_some()
    {
        vec![Place::In(lemmas), beside]
    } else {
        vec![beside]
    }
}

/// The places to try if those fail.
pub fn far(target: &Target, plan: &Recipe) -> Vec<Place> {
    if plan.before.is_empty() {
        return Vec::new();
    }
    let form = target.form();
    let takes_events = slashes(form).is_some() || !define::definitions(form).is_empty();
    let prepwork = (!target.site().is_plain()).then_some(Place::In(sym!(:"PREPWORK")));
    let may_spread = target.exposure != Exposure::Proof && !plan.before.iter().any(is_intrusive);
    let outside = (0..target.sites.len()).filter(|_| may_spread);
    prepwork
        .into_iter()
        .chain(takes_events.then_some(Place::Last))
        .chain(outside.map(Place::Before))
        .collect()
}

pub fn edit(target: &Target, plan: &Recipe, place: Place) -> Option<Edit> {
    let Recipe { mut editor, mut before, mut after } = plan.clone();
    let (site, form) = (target.site(), target.form());
    if !after.is_empty() && !define::definitions(form).is_empty() {
        define::follow(&mut editor, form, &std::mem::take(&mut after), true)?;
    }
    if target.exposure == Exposure::Proof && !after.is_empty() {
        let enclosed = [sym!("ENCAPSULATE").into(), Value::NIL].into_iter().chain(hidden(&after));
        let enclosed = enclosed.collect();
        after = vec![if site.local { local(&enclosed) } else { enclosed }];
    }
    match place {
        Place::In(key) => {
            let events = std::mem::take(&mut before);
            let is_hidden_anyway = key == sym!(:"PREP-LEMMAS") && !events.iter().any(is_intrusive);
            let events = if is_hidden_anyway {
                events.iter().map(without_local).cloned().collect()
            } else {
                hidden(&events)
            };
            define::prepare(&mut editor, form, key, &events)?;
        }
        Place::Last => define::follow(&mut editor, form, &std::mem::take(&mut before), false)?,
        Place::Around => before = hidden(&before),
        Place::Before(_) => {}
    }

    let is_amended = !editor.changes.is_empty();
    let mut own = editor.text_of(form);
    let mut shown = before.clone();
    match place {
        Place::Around => {
            editor.enclose(site, &before);
            if !site.is_plain() {
                (own, shown) = (editor.text_of(form), Vec::new());
            }
        }
        Place::Before(index) => editor.insert_events(target.sites.get(index)?, &before),
        Place::In(_) | Place::Last => {}
    }
    editor.append_events(site.unit, editor.column(site.unit.prefix_start), &after);

    let is_theory = |event: &Value| {
        is_intrusive(event) && without_local(event).head() != Some(sym!("INCLUDE-BOOK"))
    };
    let laid_out = |events: &[Value]| events.iter().map(|it| layout(it, target.package)).collect();
    let written = Written {
        // A change of theory makes no sense without the event that it is for.
        is_amended: is_amended || shown.len() < before.len() || shown.iter().any(is_theory),
        before: laid_out(&shown),
        event: with_wrappers(target.package, site, own),
        after: laid_out(&after),
    };
    Some(Edit { changes: editor.changes, written })
}

/// The site's event with these changes, and nothing added beside it.
pub fn written(source: &SourceFile, site: &Site, package: &Package, changes: &[Change]) -> Written {
    let mut editor = Editor::new(source, site, package);
    editor.changes = changes.to_vec();
    let event = with_wrappers(package, site, editor.text_of(site.event));
    Written { before: Vec::new(), event, after: Vec::new(), is_amended: true }
}

/// Puts the event before the top-level form with this index.
pub fn before_command(
    source: &SourceFile,
    index: usize,
    package: &Package,
    event: &Value,
) -> Vec<Change> {
    let site = Site::top_level(source, index);
    let mut editor = Editor::new(source, &site, package);
    editor.insert_events(&site, std::slice::from_ref(event));
    editor.changes
}

/// The text of the site's event, with what it needs to mean the same by itself.
fn with_wrappers(package: &Package, site: &Site, text: String) -> String {
    if !site.local {
        return text;
    }
    let local = layout(&sym!("LOCAL").into(), package);
    if text.contains('\n') && !text.contains('"') {
        return format!("({local}\n {})", text.replace('\n', "\n "));
    }
    format!("({local} {text})")
}
