//! What a look-up found, as text and as JSON.

use serde_json::{Value as Json, json};

use super::words::{commented, counted};
use crate::acl2::protocol::Peer;
use crate::library::{Findings, FoundTheorem, Library};
use crate::syntax::{Package, Symbol, Value, distinct, layout_at, print, readable, unicode};
use crate::theory::Theorem;
use crate::tuning::index::FOUND_SHOWN;

const VERSION: u32 = 1;
const INDENT: usize = 4;

impl Library {
    /// What `:ml-find` prints.
    pub fn find_text(&self, acl2: &mut dyn Peer, pattern: &Value) -> String {
        match self.find_in(acl2, pattern, FOUND_SHOWN) {
            Ok(findings) => commented(&findings.lines()),
            Err(problem) => commented(&[problem + "."]),
        }
    }
}

/// The statement as its author would write it. A package's imports are not known, so only what is
/// neither ACL2's nor of the theorem's own package has a prefix.
pub(super) fn statement(theorem: &Theorem, column: usize) -> String {
    without_prefixes(&readable(&theorem.formula), column, |it| {
        it.package() == theorem.name.package()
    })
}

fn without_prefixes(form: &Value, column: usize, is_bare: impl Fn(&Symbol) -> bool) -> String {
    let symbols = form.nodes().filter_map(Value::as_symbol).filter(|it| !it.is_keyword());
    layout_at(form, &Package::new(b"ACL2", symbols.filter(is_bare)), column)
}

impl FoundTheorem {
    fn classes(&self) -> Vec<String> {
        distinct(&self.theorem.classes).iter().map(|it| format!("{it:?}").to_lowercase()).collect()
    }

    /// Its name, classes and caveat.
    fn heading(&self) -> String {
        let is_off = !self.theorem.enabled && !self.theorem.classes.is_empty();
        let notes = distinct(is_off.then_some("disabled").into_iter().chain(self.caveat));
        let classes = Some(self.classes().join(" ")).filter(|it| !it.is_empty());
        let notes: Vec<&str> = classes.as_deref().into_iter().chain(notes).collect();
        format!("{:?} ({})", self.theorem.name, notes.join("; "))
    }

    fn include(&self) -> Option<String> {
        self.book.as_ref().map(|(_, form)| print(form, &Package::acl2()))
    }
}

impl Findings {
    /// In ACL2's characters.
    pub fn lines(&self) -> Vec<String> {
        let pattern = without_prefixes(&self.pattern, 0, |_| true);
        let mut lines = vec![match self.count {
            0 => format!("No theorem has {pattern}."),
            1 => format!("1 theorem has {pattern}."),
            count if count == self.best.len() => format!("{count} theorems have {pattern}."),
            count => format!(
                "{} have {pattern}; the best {}:",
                counted(count, "theorem"),
                self.best.len()
            ),
        }];
        for found in &self.best {
            lines.extend([
                found.heading(),
                format!("{:INDENT$}{}", "", statement(&found.theorem, INDENT)),
                format!("{:INDENT$}{}", "", found.include().unwrap_or("in this session".into())),
            ]);
        }
        if self.is_pending {
            lines.push("The books are not indexed yet; try again in a minute.".into());
        }
        lines
    }

    pub fn json(&self) -> Json {
        let theorems = self.best.iter().map(|found| {
            json!({
                "name": unicode(&found.theorem.name.to_string()),
                "package": unicode(&crate::syntax::latin1(found.theorem.name.package())),
                "text": unicode(&statement(&found.theorem, 0)),
                "book": found.book.as_ref().map(|(title, _)| unicode(title)),
                "include": found.include().as_deref().map(unicode),
                "classes": found.classes(),
                "enabled": found.theorem.enabled && !found.theorem.classes.is_empty(),
                "caveat": found.caveat,
            })
        });
        json!({ "version": VERSION, "count": self.count, "theorems": theorems.collect::<Json>() })
    }
}
