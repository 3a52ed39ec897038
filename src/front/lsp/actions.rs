//! Repairs as code actions, which cannot land on a text other than the one they were made for.

use lsp_types::{Diagnostic, TextEdit};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use super::jobs::CheckReport;
use super::marks::{Mark, Remedy};
use super::params::{About, Named, Selection, Uri};

pub const APPLY: &str = "acl2ml.apply";

const QUICK_FIX: &str = "quickfix";
/// An editor may take a lone quick fix without asking, so a changed theorem is not one.
const CHANGE: &str = "refactor.rewrite";
const FIX_ALL: &str = "source.fixAll";
pub const KINDS: [&str; 3] = [QUICK_FIX, CHANGE, FIX_ALL];

/// Who makes sure that the text is unchanged when the user takes an action.
#[derive(Clone, Copy)]
pub enum StalenessCheck {
    /// The editor, by this version.
    Editor(i32),
    /// The server: the action is the command [`APPLY`], with a [`Deferred`].
    Server,
}

#[derive(Serialize, Deserialize)]
pub struct Deferred {
    pub uri: Uri,
    digest: String,
    edits: Vec<TextEdit>,
}

fn digest(text: &str) -> String {
    blake3::hash(text.as_bytes()).to_hex().to_string()
}

impl Deferred {
    /// The edit for the workspace, if the document is still `text`.
    pub fn edit(&self, text: &str) -> Option<Json> {
        (digest(text) == self.digest).then(|| json!({ "changes": { &self.uri.0: self.edits } }))
    }
}

/// For a report on the document as it now is.
pub fn offered(
    report: &CheckReport,
    request: &About<Named, Selection>,
    guard: StalenessCheck,
) -> Vec<Json> {
    let (uri, range, only) =
        (&request.text_document.uri, request.rest.range, &request.rest.context.only);
    let is_named = |kind: &str| {
        only.iter().flatten().any(|it| format!("{kind}.").starts_with(&format!("{}.", it.as_str())))
    };
    let action = |kind: &str, remedy: &Remedy, diagnostics: &[&Diagnostic]| {
        let Remedy { title, edits, .. } = remedy;
        let mut action = json!({
            "title": title, "kind": kind, "diagnostics": diagnostics, "isPreferred": kind == QUICK_FIX,
        });
        match guard {
            StalenessCheck::Editor(version) => {
                let change =
                    json!({ "textDocument": { "uri": uri, "version": version }, "edits": edits });
                action["edit"] = json!({ "documentChanges": [change] });
            }
            StalenessCheck::Server => {
                let deferred = Deferred {
                    uri: uri.clone(),
                    digest: digest(&report.text),
                    edits: edits.clone(),
                };
                action["command"] =
                    json!({ "title": title, "command": APPLY, "arguments": [deferred] });
            }
        }
        (only.is_none() || is_named(kind)).then_some(action)
    };
    let is_here = |mark: &&Mark| {
        let place = mark.diagnostic.range;
        place.start.line <= range.end.line && range.start.line <= place.end.line
    };
    let of_mark = |mark: &Mark| {
        let remedy = mark.remedy.as_ref()?;
        action(if remedy.is_changed { CHANGE } else { QUICK_FIX }, remedy, &[&mark.diagnostic])
    };
    let mut actions: Vec<Json> = report.marks.iter().filter(is_here).filter_map(of_mark).collect();
    let repairs = report.marks.iter().flat_map(|mark| &mark.remedy).filter(|it| !it.is_changed);
    if is_named(FIX_ALL) || !actions.is_empty() && repairs.count() > 1 {
        actions.extend(report.all.as_ref().and_then(|all| action(FIX_ALL, all, &[])));
    }
    actions
}
