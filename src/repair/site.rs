//! Finds where a failed theorem is written.

use rustc_hash::FxHashSet;

use crate::syntax::{Form, Source, Symbol, Value, is_keyword};

/// Events inside deeper forms are not looked for, which bounds the recursion.
const MAX_DEPTH: usize = 50;

/// How far an event is seen.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Everywhere,
    Book,
    Encapsulate,
}

/// An event, and the place before which other events may go.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub event: &'a Form,
    /// The event with its wrappers, such as `local` and `with-output`.
    pub unit: &'a Form,
    /// Where the object before the unit ends; `None` at the start of the file.
    pub previous_end: Option<usize>,
    /// Whether one of the wrappers is `local`.
    pub local: bool,
    /// Whether it is inside `encapsulate` or its like.
    enclosed: bool,
    scope: Scope,
    /// Whether it is all that its top-level form does.
    pub alone: bool,
    /// Whether a `#!` may have changed the package in which it is read.
    pub repackaged: bool,
}

impl<'a> Site<'a> {
    pub fn top_level(source: &'a Source, index: usize) -> Site<'a> {
        let form = &source.forms[index];
        let previous_end = index.checked_sub(1).map(|before| source.forms[before].span.end);
        Site {
            event: form,
            unit: form,
            previous_end,
            local: false,
            enclosed: false,
            scope: Scope::Everywhere,
            alone: true,
            repackaged: false,
        }
    }

    /// The events written in this one, itself included if it holds no others.
    pub fn events(self, text: &[u8]) -> Vec<Site<'a>> {
        let mut found = Vec::new();
        self.collect(text, MAX_DEPTH, &mut found);
        found
    }

    fn collect(mut self, text: &[u8], depth: usize, found: &mut Vec<Site<'a>>) {
        let (form, parts) = (self.event, &self.event.parts);
        self.repackaged |= text[form.prefix_start..form.span.start].contains(&b'!');
        let (first, encloses) = match (form.operator(), parts.last().filter(|_| depth > 0)) {
            (_, None) => return found.push(self),
            (operator, Some(event)) if is_wrapper(operator) => {
                let local = self.local || operator == b"LOCAL";
                if local && self.scope == Scope::Everywhere {
                    self.scope = if self.enclosed { Scope::Encapsulate } else { Scope::Book };
                }
                return Site { event, local, ..self }.collect(text, depth - 1, found);
            }
            (b"PROGN" | b"DEFSECTION-PROGN", _) => (1, false),
            (b"ENCAPSULATE" | b"DEFSECTION", _) => (2, true),
            (b"DEFINE" | b"DEFINES", _) => {
                found.push(self);
                let slashes = parts.iter().position(|part| is_named(&part.value, b"///"));
                (slashes.map_or(parts.len(), |index| index + 1), true)
            }
            _ => return found.push(self),
        };
        for pair in parts.windows(2).skip(first - 1) {
            if !is_keyword(&pair[0].value) {
                let inner = Site {
                    event: &pair[1],
                    unit: &pair[1],
                    previous_end: Some(pair[0].span.end),
                    enclosed: self.enclosed || encloses,
                    local: false,
                    alone: false,
                    ..self
                };
                inner.collect(text, depth - 1, found);
            }
        }
    }

    /// Whether it has the arguments of `defthm` or `thm`, so that its hints can be edited.
    pub fn is_plain(&self) -> bool {
        matches!(self.event.operator(), b"DEFTHM" | b"DEFTHMD" | b"THM")
    }

    /// Whether it proves one theorem, in the context in which it stands.
    fn is_theorem(&self) -> bool {
        let macros: [&[u8]; 6] =
            [b"DEFRULE", b"DEFRULED", b"DEFRULEL", b"DEFRULEDL", b"DEFRET", b"DEFRETD"];
        self.is_plain() || macros.contains(&self.event.operator())
    }

    /// Whether lemmas put here must be local: exported, they would outlive a local theorem, or
    /// become constraints of an `encapsulate`.
    pub fn needs_local(&self) -> bool {
        let is_local_macro = matches!(self.event.operator(), b"DEFRULEL" | b"DEFRULEDL");
        self.scope != Scope::Everywhere || self.enclosed || is_local_macro
    }
}

fn is_wrapper(operator: &[u8]) -> bool {
    matches!(
        operator,
        b"LOCAL" | b"WITH-OUTPUT" | b"WITH-PROVER-STEP-LIMIT" | b"WITH-PROVER-TIME-LIMIT"
    )
}

fn is_named(value: &Value, name: &[u8]) -> bool {
    value.as_symbol().is_some_and(|symbol| symbol.name() == name)
}

/// Equality but for the packages of symbols, which a [`Source`] does not know.
pub fn alike(a: &Value, b: &Value) -> bool {
    a.nodes().zip(b.nodes()).all(|pair| match pair {
        (Value::Sym(a), Value::Sym(b)) => a.name() == b.name() && a.is_keyword() == b.is_keyword(),
        (Value::Cons(_), Value::Cons(_)) => true,
        (a, b) => a == b,
    })
}

/// The one place in a top-level form where `event`, a `defthm` or `thm`, is written.
pub fn locate<'a>(source: &'a Source, index: usize, event: &Value) -> Option<Site<'a>> {
    let mut sites = Site::top_level(source, index).events(&source.text);
    let agrees = |site: &Site, part| alike(site.event.value.nth(part), event.nth(part));
    sites.retain(|site| site.is_theorem() && agrees(site, 1));
    if sites.len() > 1 {
        sites.retain(|site| agrees(site, 2));
    }
    sites.pop().filter(|_| sites.is_empty())
}

/// The names that the file seems to define, at any depth.
pub fn defined_names(source: &Source) -> Vec<Symbol> {
    let nodes = source.forms.iter().flat_map(|form| form.value.nodes());
    let defines = |node: &&Value| node.head().is_some_and(|head| head.name().starts_with(b"DEF"));
    nodes.filter(defines).filter_map(|node| node.nth(1).as_symbol()).collect()
}

/// Whether `event`, put before the theorem at `site`, might name something that is local to the
/// book. If exported, such an event would stop the book from certifying.
pub fn may_use_locals(source: &Source, site: &Site, event: &Value) -> bool {
    let tops = (0..source.forms.len()).map(|index| Site::top_level(source, index));
    let earlier = tops.take_while(|top| top.unit.span.start <= site.unit.span.start);
    let (mut has_locals, mut exported) = (false, FxHashSet::default());
    for other in earlier.flat_map(|top| top.events(&source.text)) {
        match other.scope {
            Scope::Everywhere => exported.extend(names_outside_hints(&other.event.value)),
            Scope::Book => {
                has_locals |= !other.is_plain() && other.event.operator() != b"IN-THEORY"
            }
            Scope::Encapsulate => {}
        }
    }
    let is_safe = |operator: Symbol| {
        let logical: [&[u8]; 6] = [b"IMPLIES", b"EQUAL", b"IFF", b"AND", b"OR", b"NOT"];
        logical.contains(&operator.name()) || exported.contains(operator.name())
    };
    let calls = event.nth(2).nodes().filter(|node| node.car().is_cons()).map(Value::car);
    let is_lemma = is_named(event.car(), b"DEFTHM");
    has_locals && !(is_lemma && calls.chain([event.nth(2)]).filter_map(Value::head).all(is_safe))
}

/// Hints are skipped when a book is included, so they may name what is local.
fn names_outside_hints(event: &Value) -> impl Iterator<Item = &'static [u8]> {
    let is_head = |part: &&Value| !is_keyword(part) && !is_named(part, b"///");
    let parts = event.iter().take_while(is_head);
    let parts = parts.filter(|part| !is_named(part.car(), b"DECLARE"));
    parts.flat_map(Value::nodes).filter_map(Value::as_symbol).map(Symbol::name)
}
