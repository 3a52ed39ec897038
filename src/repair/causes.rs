//! One cause gets one report and, where it can, one edit.

use std::ops::Range;

use crate::advice::{Breakage, BreakageKind};
use crate::edit::{self, applied};
use crate::session::{Checked, Fate, Finding};
use crate::syntax::{SourceFile, Symbol, Value, distinct, layout, list, sym};
use crate::tuning::mending::LEAST_FAILURES_FOR_ONE_FIX;

/// One event that stands for the same hint on many proofs of a book.
pub struct SharedFix {
    /// Its characters stand for ACL2's bytes.
    pub event: String,
    /// Of each proof that it is for.
    pub causes: Vec<Breakage>,
}

/// The book with a local change of theory before the first of the proofs that need it, if many do.
pub fn with_shared_fix(source: &SourceFile, checked: &Checked) -> Option<(SourceFile, SharedFix)> {
    fn cause(finding: &Finding) -> Option<&Breakage> {
        let is_of_theory =
            |it: &&Breakage| matches!(it.kind, BreakageKind::Disabled | BreakageKind::Newcomer);
        finding.advice.causes.first().filter(is_of_theory).filter(|_| finding.fate == Fate::Fixed)
    }
    let all = Vec::from_iter(checked.findings.iter().filter_map(cause));
    let is_common = |it: &Breakage| {
        all.iter().filter(|other| **other == it).count() >= LEAST_FAILURES_FOR_ONE_FIX
    };
    let causes = Vec::from_iter(all.iter().copied().filter(|it| is_common(it)).cloned());
    let first = checked.findings.iter().find(|it| cause(it).is_some_and(is_common))?;
    let names = |kind| -> Value {
        let own = causes.iter().filter(|it| it.kind == kind);
        Value::list(distinct(own.map(|it| Value::Sym(*it.successors.first().unwrap_or(&it.name)))))
    };
    let theory = match (names(BreakageKind::Disabled), names(BreakageKind::Newcomer)) {
        (enable, disable) if disable.is_nil() => Value::cons(sym!("ENABLE").into(), enable),
        (enable, disable) if enable.is_nil() => Value::cons(sym!("DISABLE").into(), disable),
        (enable, disable) => list![sym!("E/D"), enable, disable],
    };
    let (event, package) =
        (list![sym!("LOCAL"), list![sym!("IN-THEORY"), theory]], &first.advice.package);
    let index = source.forms.iter().position(|form| form.span.end > first.place.start)?;
    let changes = edit::before_command(source, index, package, &event);
    let edited = source.edited(applied(&source.text, &changes)).ok()?;
    Some((edited, SharedFix { event: layout(&event, package), causes }))
}

/// The names that a book lacks, since their events were refused or dropped.
#[derive(Default)]
pub struct Missing {
    names: Vec<Symbol>,
    /// Whether a whole book is.
    has_book: bool,
}

impl Missing {
    /// Notes that the commands at this place are left out. Returns whether they name what already was.
    pub fn add(&mut self, source: &SourceFile, place: &Range<usize>) -> bool {
        let forms =
            source.forms.iter().filter(|it| it.span.start < place.end && place.start < it.span.end);
        let nodes = || forms.clone().flat_map(|form| form.value.nodes());
        let follows = self.has_book
            || nodes().filter_map(Value::as_symbol).any(|it| self.names.contains(&it));
        self.names.extend(edit::site::names_defined_in(forms.clone()));
        self.has_book |= forms.clone().any(|it| {
            [&it.value, it.value.nth(1)].iter().any(|it| it.head() == Some(sym!("INCLUDE-BOOK")))
        });
        follows
    }
}
