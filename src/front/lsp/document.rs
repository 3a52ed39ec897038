//! A file that is open in the editor.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{Diagnostic, TextDocumentContentChangeEvent};
use serde_json::json;
use tokio_util::sync::CancellationToken;

use super::editor::{Client, notify};
use super::jobs::{CheckReport, Ticket};
use super::params::{Opened, Uri};
use super::text::{Text, follow};

pub struct Document {
    uri: Uri,
    pub path: PathBuf,
    pub version: i32,
    pub text: Arc<str>,
    pub report: CheckReport,
    /// The check that is under way, or waiting.
    pub check: Option<(Ticket, CancellationToken)>,
}

impl Document {
    pub fn open(Opened { uri, version, text }: Opened) -> Option<Document> {
        let (path, report) = (uri.path()?, CheckReport::default());
        Some(Document { uri, path, version, text: text.into(), report, check: None })
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().display().to_string()
    }

    pub fn change(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let spliced = range.map(|range| {
                let old = Text::new(&self.text, false);
                let [start, end] =
                    [range.start, range.end.max(range.start)].map(|it| old.offset(it));
                [&self.text[..start], &text, &self.text[end..]].concat()
            });
            self.text = spliced.unwrap_or(text).into();
        }
        self.version = version;
        if !self.report.marks.is_empty() {
            self.publish();
        }
    }

    pub fn cancel_check(&mut self, editor: &Client) {
        if let Some((ticket, cancel)) = self.check.take() {
            cancel.cancel();
            editor.abandon(ticket);
        }
    }

    /// Sends the report's diagnostics, at the lines that their forms have moved to.
    pub fn publish(&self) {
        let marks = self.report.marks.iter();
        let mut diagnostics: Vec<Diagnostic> = marks.map(|mark| mark.diagnostic.clone()).collect();
        if self.report.text != self.text && !diagnostics.is_empty() {
            follow(&self.report.text, &self.text, diagnostics.iter_mut().map(|it| &mut it.range));
        }
        let params =
            json!({ "uri": self.uri, "diagnostics": diagnostics, "version": self.version });
        notify("textDocument/publishDiagnostics", params);
    }
}
