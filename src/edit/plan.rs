//! A repair on its way into a text.

use super::editor::Editor;
use super::site::{Site, is_named, may_use_locals};
use super::{hints, options};
use crate::advice::{Addition, Amendment, Kind, Repair};
use crate::logic::stem;
use crate::obligation::HintChanges;
use crate::syntax::{Form, Package, SourceFile, Symbol, Value, list, sym};

/// A longer list of rules is not worth reading.
const MOST_SHIFTED: usize = 40;

/// A failed proof, its repair, and the text that it should go into.
pub struct Target<'a> {
    pub source: &'a SourceFile,
    /// The event that ran the proof, then each event around it. Not empty.
    pub sites: Vec<Site<'a>>,
    /// Whether no proof comes after the outermost of those.
    pub is_last: bool,
    pub package: &'a Package,
    pub kind: Kind,
    pub name: Option<Symbol>,
    /// The plain event that failed.
    pub failed: &'a Value,
    /// The rules that the event enables for its own proof, and those that it disables.
    pub theory_shift: &'a [Value; 2],
    pub repair: &'a Repair,
    /// For the repair of a changed event, the condition that it gains.
    pub hypothesis: Option<&'a Value>,
    pub exposure: Exposure,
}

/// How far the events that a repair adds may be seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Eq, Ord)]
pub enum Exposure {
    /// Good rules are exported.
    #[default]
    Everywhere,
    Book,
    /// Only by the proof that needs them.
    Proof,
}

/// One way of writing a repair, with the event itself amended.
#[derive(Clone)]
pub struct Recipe<'a> {
    pub editor: Editor<'a>,
    /// What must still be put somewhere before the proof.
    pub before: Vec<Value>,
    /// What must still be put after the event.
    pub after: Vec<Value>,
}

pub fn local(event: &Value) -> Value {
    // ACL2 takes no local change of mode.
    let is_kept = [sym!("LOCAL"), sym!("LOGIC"), sym!("PROGRAM")].map(Some).contains(&event.head());
    if is_kept { event.clone() } else { list![sym!("LOCAL"), event] }
}

pub fn without_local(event: &Value) -> &Value {
    if event.head() == Some(sym!("LOCAL")) { event.nth(1) } else { event }
}

/// Whether the event could upset the proofs that follow, even if it is local to the book.
pub fn is_intrusive(event: &Value) -> bool {
    [&b"INCLUDE-BOOK"[..], b"IN-THEORY", b"ADD-OVERRIDE-HINTS", b"ADD-DEFAULT-HINTS"]
        .iter()
        .any(|name| is_named(without_local(event).car(), name))
}

/// The events as they go inside a form: nothing that we add is exported from it.
pub fn hidden(events: &[Value]) -> Vec<Value> {
    let is_kept = |event: &Value| event.head() == Some(sym!("VERIFY-GUARDS"));
    events.iter().map(|event| if is_kept(event) { event.clone() } else { local(event) }).collect()
}

impl<'a> Target<'a> {
    pub fn site(&self) -> &Site<'a> {
        &self.sites[0]
    }

    pub fn form(&self) -> &'a Form {
        self.site().event
    }

    /// With nothing amended yet.
    pub fn plan(&self) -> Recipe<'a> {
        let site = self.site();
        let placed = |addition: &Addition| {
            let event = &addition.event;
            let is_exportable = match event.head() == Some(sym!("VERIFY-GUARDS")) {
                true => !site.local,
                false => {
                    !(self.exposure != Exposure::Everywhere
                        || site.needs_local()
                        || is_intrusive(event)
                        || may_use_locals(self.source, site, event))
                }
            };
            if is_exportable { addition.placed() } else { local(event) }
        };
        Recipe {
            editor: Editor::new(self.source, site, self.package),
            before: self.repair.additions.iter().map(placed).collect(),
            after: self.repair.sequel.iter().map(placed).collect(),
        }
    }

    /// The plan as `amend` leaves it, if that succeeds.
    pub fn planned(&self, amend: impl FnOnce(&mut Recipe<'a>) -> Option<()>) -> Option<Recipe<'a>> {
        let mut plan = self.plan();
        amend(&mut plan).map(|()| plan)
    }

    /// The plan with its lemmas proved in the theory in which they were found, which a macro may
    /// set up for itself alone.
    pub fn in_own_theory(&self, plan: &Recipe<'a>) -> Option<Recipe<'a>> {
        let [enable, disable] =
            self.theory_shift.clone().map(|names| Vec::from_iter(names.iter().cloned()));
        (enable.len() + disable.len() <= MOST_SHIFTED).then_some(())?;
        let shift = hints::as_event(&HintChanges { enable, disable, ..HintChanges::default() })?;
        let (mut before, lemmas): (Vec<_>, Vec<_>) =
            plan.before.iter().cloned().partition(is_intrusive);
        lemmas.first()?;
        let opening = [sym!("ENCAPSULATE").into(), Value::NIL, local(&shift)];
        let enclosed = opening.iter().chain(lemmas.iter().map(without_local)).cloned().collect();
        let is_local = lemmas.iter().any(|lemma| without_local(lemma) != lemma);
        before.push(if is_local { local(&enclosed) } else { enclosed });
        Some(Recipe { before, ..plan.clone() })
    }

    /// The old statement and the new, if a theorem's is changed.
    pub fn restatement(&self) -> Option<(&'a Value, &'a Value)> {
        let index = if self.failed.head() == Some(sym!("THM")) { 1 } else { 2 };
        let both = (self.failed.nth(index), self.repair.event.nth(index));
        (self.kind.is_stated() && self.hypothesis.is_some()).then_some(both)
    }

    /// The amendments but for a theorem's statement.
    pub fn amendments(&self) -> impl Iterator<Item = &'a Amendment> + use<'a> {
        self.repair.amendments.iter().filter(|it| it.part != sym!(:"STATEMENT"))
    }

    pub fn hint_changes(&self, amendment: &Amendment) -> HintChanges {
        let old = hints::given(self.failed, amendment.function, amendment.part);
        hints::difference(&old, &amendment.value)
    }

    /// The amendment's value for a macro, whose option is now `written`.
    pub fn merged(&self, amendment: &Amendment, written: Option<&Form>, way: Way) -> Option<Value> {
        if way == Way::Whole || !options::is_for_hints(amendment.part) {
            return Some(amendment.value.clone());
        }
        let editor = Editor::new(self.source, self.site(), self.package);
        let written = written.map(|form| editor.value_of(form)).unwrap_or_default();
        Some(self.hint_changes(amendment))
            .filter(|it| *it != HintChanges::default())?
            .applied_to(&written)
    }

    /// Whether one of the events names a function with the name of `definition`.
    pub fn mentions(events: &[Value], definition: &Form) -> bool {
        let calls =
            |node: &Value| node.as_symbol().is_some_and(|it| is_function_of(it, definition));
        events.iter().flat_map(Value::nodes).any(calls)
    }
}

/// How hints are written into a macro.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    /// Ours are added to the user's.
    Added,
    /// All that ACL2 was given is written, as the macro may drop its own when it gets any.
    Whole,
}

pub const WAYS: [Way; 2] = [Way::Added, Way::Whole];

/// Whether `definition` defines `function`, which for an inline one or a macro has a suffix.
pub fn is_function_of(function: Symbol, definition: &Form) -> bool {
    let name = definition.value.nth(1).as_symbol().map(Symbol::name);
    [function.name(), stem(function)].map(Some).contains(&name)
}
