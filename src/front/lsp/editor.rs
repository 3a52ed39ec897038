//! What the editor can do, and the messages that are sent to it unasked.

use std::cell::Cell;

use lsp_server::{Notification, Request};
use lsp_types::{MarkupKind, MessageType};
use serde_json::{Value as Json, json};

use super::jobs::Ticket;
use super::wire::send;

pub struct Client {
    capabilities: Json,
    requests: Cell<i32>,
}

pub fn progress_token(ticket: Ticket) -> String {
    format!("acl2ml/{ticket}")
}

pub fn notify(method: &str, params: impl serde::Serialize) {
    send(Notification::new(method.into(), params));
}

pub fn say(level: MessageType, message: &str) {
    notify("window/showMessage", json!({ "type": level, "message": format!("acl2ml: {message}") }));
}

impl Client {
    pub fn new(capabilities: Json) -> Client {
        Client { capabilities, requests: Cell::new(0) }
    }

    fn can(&self, pointer: &str) -> bool {
        self.capabilities.pointer(pointer) == Some(&Json::Bool(true))
    }

    /// Whether it cannot check the version of an edit, but can be asked to make one.
    pub fn needs_edits_guarded(&self) -> bool {
        !self.can("/workspace/workspaceEdit/documentChanges") && self.can("/workspace/applyEdit")
    }

    pub fn hover_markup(&self) -> MarkupKind {
        match self.capabilities.pointer("/textDocument/hover/contentFormat/0") {
            Some(format) if format == "markdown" => MarkupKind::Markdown,
            _ => MarkupKind::PlainText,
        }
    }

    /// No answer matters to us.
    pub fn request(&self, method: &str, params: Json) {
        self.requests.set(self.requests.get().wrapping_add(1));
        send(Request::new(self.requests.get().into(), method.into(), params));
    }

    fn has_progress(&self) -> bool {
        self.can("/window/workDoneProgress")
    }

    fn progress(&self, ticket: Ticket, value: Json) {
        if self.has_progress() {
            notify("$/progress", json!({ "token": progress_token(ticket), "value": value }));
        }
    }

    pub fn begin(&self, ticket: Ticket, file: &str) {
        if !self.has_progress() {
            return say(MessageType::INFO, &format!("checking {file}"));
        }
        self.request("window/workDoneProgress/create", json!({ "token": progress_token(ticket) }));
        let title = format!("Checking {file}");
        self.progress(
            ticket,
            json!({ "kind": "begin", "title": title, "cancellable": true, "percentage": 0 }),
        );
    }

    pub fn report(&self, ticket: Ticket, percentage: u32, message: &str) {
        self.progress(
            ticket,
            json!({ "kind": "report", "percentage": percentage, "message": message }),
        );
    }

    pub fn abandon(&self, ticket: Ticket) {
        self.progress(ticket, json!({ "kind": "end", "message": "cancelled" }));
    }

    pub fn end(&self, ticket: Ticket, file: &str, summary: &str) {
        if !self.has_progress() {
            return say(MessageType::INFO, &format!("{file}: {summary}"));
        }
        self.progress(ticket, json!({ "kind": "end", "message": summary }));
    }
}
