//! Where an event is written, and what that means for events put beside it.

use rustc_hash::FxHashSet;

use crate::syntax::{Form, SourceFile, Symbol, Value, is_keyword, sym};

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
    pub fn top_level(source: &'a SourceFile, index: usize) -> Site<'a> {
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

    /// The event at the end of `path` in the top-level form at `index`, then each event around it.
    pub fn along(source: &'a SourceFile, index: usize, path: &[usize]) -> Vec<Site<'a>> {
        let (mut site, mut path) = (Site::top_level(source, index), path.iter());
        let mut sites = Vec::new();
        loop {
            site.note_package(&source.text);
            if let Some(inner) = site.unwrapped() {
                (site, _) = (inner, path.next());
                continue;
            }
            if !site.event.operator().is_empty() {
                sites.insert(0, site);
            }
            match path.next().and_then(|&position| site.inner(position)) {
                Some(inner) if inner.event.value.is_cons() => site = inner,
                _ => return sites,
            }
        }
    }

    fn note_package(&mut self, text: &[u8]) {
        self.repackaged |= text[self.event.prefix_start..self.event.span.start].contains(&b'!');
    }

    /// The same site without the outermost wrapper of its event, if that has one.
    fn unwrapped(self) -> Option<Site<'a>> {
        let operator = self.event.operator();
        let event = self.event.parts.last().filter(|_| is_wrapper(operator))?;
        let local = self.local || operator == b"LOCAL";
        let scope = match self.scope {
            Scope::Everywhere if local && self.enclosed => Scope::Encapsulate,
            Scope::Everywhere if local => Scope::Book,
            scope => scope,
        };
        Some(Site { event, local, scope, ..self })
    }

    /// The site of one of its event's parts.
    pub fn inner(self, position: usize) -> Option<Site<'a>> {
        let event = self.event.parts.get(position)?;
        let previous = position.checked_sub(1).map(|before| self.event.parts[before].span.end);
        let is_open = matches!(self.event.operator(), b"PROGN" | b"DEFSECTION-PROGN");
        Some(Site {
            event,
            unit: event,
            previous_end: previous.or(Some(self.event.span.start + 1)),
            enclosed: self.enclosed || !is_open,
            local: false,
            alone: false,
            ..self
        })
    }

    /// The events written in this one, itself included if it holds no others.
    pub fn events(self, text: &[u8]) -> Vec<Site<'a>> {
        let mut found = Vec::new();
        self.collect(text, MAX_DEPTH, &mut found);
        found
    }

    fn collect(mut self, text: &[u8], depth: usize, found: &mut Vec<Site<'a>>) {
        self.note_package(text);
        let parts = &self.event.parts;
        let first = match (self.event.operator(), self.unwrapped()) {
            _ if depth == 0 => return found.push(self),
            (_, Some(inner)) => return inner.collect(text, depth - 1, found),
            (b"PROGN" | b"DEFSECTION-PROGN", _) => 1,
            (b"ENCAPSULATE" | b"DEFSECTION", _) => 2,
            _ => {
                found.push(self);
                slashes(self.event).map_or(parts.len(), |index| index + 1)
            }
        };
        let positions =
            (first..parts.len()).filter(|&at| at > 0 && !is_keyword(&parts[at - 1].value));
        for inner in positions.filter_map(|position| self.inner(position)) {
            inner.collect(text, depth - 1, found);
        }
    }

    /// Whether it has the arguments of `defthm` or `thm`.
    pub fn is_plain(&self) -> bool {
        matches!(self.event.operator(), b"DEFTHM" | b"DEFTHMD" | b"THM")
    }

    /// Whether lemmas put here must be local: exported, they would outlive a local theorem, or
    /// become constraints of an `encapsulate`.
    pub fn needs_local(&self) -> bool {
        self.scope != Scope::Everywhere || self.enclosed || self.is_local_macro()
    }

    /// Whether its macro makes it local, by its name or by an option.
    fn is_local_macro(&self) -> bool {
        let says_local = |pair: &[Form]| {
            pair[0].value.as_symbol() == Some(sym!(:"LOCAL")) && !pair[1].value.is_nil()
        };
        matches!(self.event.operator(), b"DEFRULEL" | b"DEFRULEDL")
            || self.event.parts.windows(2).any(says_local)
    }
}

fn is_wrapper(operator: &[u8]) -> bool {
    matches!(
        operator,
        b"LOCAL"
            | b"SKIP-PROOFS"
            | b"WITH-OUTPUT"
            | b"WITH-PROVER-STEP-LIMIT"
            | b"WITH-PROVER-STEP-LIMIT!"
            | b"WITH-PROVER-TIME-LIMIT"
    )
}

/// The position of the `///` after which a macro such as `define` takes further events.
pub fn slashes(form: &Form) -> Option<usize> {
    form.parts.iter().position(|part| is_named(&part.value, b"///"))
}

pub fn is_named(value: &Value, name: &[u8]) -> bool {
    value.as_symbol().is_some_and(|symbol| symbol.name() == name)
}

/// Equality but for the packages of symbols, which a [`SourceFile`] does not know.
pub fn alike(a: &Value, b: &Value) -> bool {
    a.nodes().zip(b.nodes()).all(|pair| match pair {
        (Value::Sym(a), Value::Sym(b)) => a.name() == b.name() && a.is_keyword() == b.is_keyword(),
        (Value::Cons(_), Value::Cons(_)) => true,
        (a, b) => a == b,
    })
}

/// The names that the file seems to define, at any depth.
pub fn defined_names(source: &SourceFile) -> Vec<Symbol> {
    names_defined_in(source.forms.iter())
}

pub fn names_defined_in<'a>(forms: impl Iterator<Item = &'a Form>) -> Vec<Symbol> {
    let nodes = forms.flat_map(|form| form.value.nodes());
    let defines = |node: &&Value| node.head().is_some_and(|head| head.name().starts_with(b"DEF"));
    nodes.filter(defines).filter_map(|node| node.nth(1).as_symbol()).collect()
}

/// Whether `event`, put before the theorem at `site`, might name something that is local to the
/// book. If exported, such an event would stop the book from certifying.
pub fn may_use_locals(source: &SourceFile, site: &Site, event: &Value) -> bool {
    let tops = (0..source.forms.len()).map(|index| Site::top_level(source, index));
    let earlier = tops.take_while(|top| top.unit.span.start <= site.unit.span.start);
    let (mut has_locals, mut exported) = (false, FxHashSet::default());
    for other in earlier.flat_map(|top| top.events(&source.text)) {
        match other.scope {
            Scope::Everywhere if other.is_local_macro() => {}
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
