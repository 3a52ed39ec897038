//! Acts on each message from the editor, and on each event from a desk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{ExecuteCommandParams, MessageType, TextDocumentSyncKind};
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};
use tokio_util::sync::CancellationToken;

use super::actions::{self, APPLY, Deferred, StalenessCheck};
use super::document::Document;
use super::editor::{Client, progress_token, say};
use super::hover::Hover;
use super::jobs::{CheckJob, Event, Ticket};
use super::params::{About, Changes, Cursor, Named, Opened, Selection, Uri, Versioned};
use super::pool::Pool;
use super::wire::{Incoming, send};

/// Checks the document whose URI is its argument, in a new ACL2.
const CHECK: &str = "acl2ml.check";

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server {
    stage: Stage,
    has_exited: bool,
    editor: Client,
    documents: BTreeMap<PathBuf, Document>,
    pool: Pool,
    last_ticket: Ticket,
}

type Refusal = (ErrorCode, String);

fn parsed<T: DeserializeOwned>(params: Json) -> Result<T, Refusal> {
    serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

fn introduction() -> Json {
    json!({
        "serverInfo": { "name": "acl2ml", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::FULL, "save": true },
            "hoverProvider": true,
            "codeActionProvider": { "codeActionKinds": actions::KINDS },
            "executeCommandProvider": { "commands": [CHECK, APPLY] },
        },
    })
}

impl Server {
    pub fn new(pool: Pool) -> Server {
        let (editor, documents) = (Client::new(Json::Null), BTreeMap::new());
        Server {
            stage: Stage::Starting,
            has_exited: false,
            editor,
            documents,
            pool,
            last_ticket: 0,
        }
    }

    pub fn has_exited(&self) -> bool {
        self.has_exited
    }

    /// Ends all work, and returns whether the editor had asked for that.
    pub fn close(mut self) -> bool {
        self.forget_all();
        self.stage == Stage::ShutDown
    }

    pub fn receive(&mut self, message: Incoming) {
        match message {
            Ok(Message::Request(Request { id, method, params })) => {
                match self.answer(&id, &method, params) {
                    Ok(Some(result)) => send(Response::new_ok(id, result)),
                    Ok(None) => {}
                    Err((code, problem)) => send(Response::new_err(id, code as i32, problem)),
                }
            }
            Ok(Message::Notification(Notification { method, params })) => {
                if let Err((_, problem)) = self.note(&method, params) {
                    say(MessageType::ERROR, &format!("{method}: {problem}"));
                }
            }
            Ok(Message::Response(_)) => {}
            Err(malformed) => malformed.answer(),
        }
    }

    /// `None` if the answer comes later, as an event.
    fn answer(
        &mut self,
        id: &RequestId,
        method: &str,
        params: Json,
    ) -> Result<Option<Json>, Refusal> {
        Ok(Some(match (self.stage, method) {
            (Stage::Starting, "initialize") => {
                self.editor = Client::new(params["capabilities"].clone());
                self.stage = Stage::Serving;
                introduction()
            }
            (Stage::Starting, _) => {
                return Err((ErrorCode::ServerNotInitialized, "initialize comes first".into()));
            }
            (Stage::ShutDown, _) | (_, "initialize") => {
                return Err((ErrorCode::InvalidRequest, format!("it is too late for {method}")));
            }
            (_, "shutdown") => {
                self.forget_all();
                self.stage = Stage::ShutDown;
                Json::Null
            }
            (_, "textDocument/hover") => {
                return Ok(self.start_hover(id, parsed(params)?).is_none().then_some(Json::Null));
            }
            (_, "textDocument/codeAction") => {
                self.actions(&parsed(params)?).unwrap_or_default().into()
            }
            (_, "workspace/executeCommand") => {
                self.execute(parsed(params)?).map(|()| Json::Null)?
            }
            _ => return Err((ErrorCode::MethodNotFound, format!("there is no method {method}"))),
        }))
    }

    fn note(&mut self, method: &str, params: Json) -> Result<(), Refusal> {
        match method {
            "exit" => self.has_exited = true,
            _ if self.stage != Stage::Serving => {}
            "textDocument/didOpen" => {
                let About::<Opened> { text_document, .. } = parsed(params)?;
                if let Some(document) = Document::open(text_document) {
                    self.forget(&document.path);
                    self.documents.insert(document.path.clone(), document);
                }
            }
            "textDocument/didChange" => {
                let About::<Versioned, Changes> { text_document, rest } = parsed(params)?;
                if let Some(document) = self.document(&text_document.uri) {
                    document.change(text_document.version, rest.content_changes);
                }
            }
            "textDocument/didSave" => {
                let About::<Named> { text_document, .. } = parsed(params)?;
                self.start_check(&text_document.uri, false);
            }
            "textDocument/didClose" => {
                let About::<Named> { text_document, .. } = parsed(params)?;
                text_document.uri.path().inspect(|path| self.forget(path));
            }
            "window/workDoneProgress/cancel" => {
                let is_meant = |it: &&mut Document| {
                    it.check
                        .as_ref()
                        .is_some_and(|check| params["token"] == progress_token(check.0))
                };
                self.documents
                    .values_mut()
                    .filter(is_meant)
                    .for_each(|it| it.cancel_check(&self.editor));
            }
            _ => {}
        }
        Ok(())
    }

    pub fn hear(&mut self, event: Event) {
        let (documents, editor) = (&mut self.documents, &self.editor);
        match event {
            Event::Progress { ticket, percentage, message } => {
                if under_check(documents, ticket).is_some() {
                    editor.report(ticket, percentage, &message);
                }
            }
            Event::Found(ticket, report) => {
                if let Some(document) = under_check(documents, ticket) {
                    document.report = report;
                    document.publish();
                }
            }
            Event::Finished { ticket, summary } => {
                if let Some(document) = under_check(documents, ticket) {
                    document.check = None;
                    editor.end(ticket, &document.name(), &summary);
                }
                self.pool.finished(ticket);
            }
            Event::Warning(warning) => say(MessageType::WARNING, &warning),
            Event::Answer(response) => send(response),
        }
    }

    fn document(&mut self, uri: &Uri) -> Option<&mut Document> {
        self.documents.get_mut(&uri.path()?)
    }

    fn forget(&mut self, path: &Path) {
        if let Some(mut document) = self.documents.remove(path) {
            document.cancel_check(&self.editor);
            self.pool.release(path);
            if !std::mem::take(&mut document.report).marks.is_empty() {
                document.publish();
            }
        }
    }

    fn forget_all(&mut self) {
        let paths: Vec<PathBuf> = self.documents.keys().cloned().collect();
        paths.iter().for_each(|path| self.forget(path));
    }

    fn start_check(&mut self, uri: &Uri, is_afresh: bool) -> Option<()> {
        let document = self.documents.get_mut(&uri.path()?)?;
        document.cancel_check(&self.editor);
        self.last_ticket += 1;
        let (ticket, cancel) = (self.last_ticket, CancellationToken::new());
        document.check = Some((ticket, cancel.clone()));
        self.editor.begin(ticket, &document.name());
        let (path, text) = (document.path.clone(), document.text.clone());
        self.pool.check(CheckJob { ticket, path, text, is_afresh, cancel });
        Some(())
    }

    fn start_hover(&self, id: &RequestId, at: About<Named, Cursor>) -> Option<()> {
        let document = self.documents.get(&at.text_document.uri.path()?)?;
        let hover =
            Hover::at(id.clone(), &document.text, at.rest.position, self.editor.hover_markup())?;
        self.pool.hover(&document.path, hover);
        Some(())
    }

    fn actions(&self, request: &About<Named, Selection>) -> Option<Vec<Json>> {
        let document = self.documents.get(&request.text_document.uri.path()?)?;
        let guard = match self.editor.needs_edits_guarded() {
            true => StalenessCheck::Server,
            false => StalenessCheck::Editor(document.version),
        };
        let is_current = document.report.text == document.text;
        is_current.then(|| actions::offered(&document.report, request, guard))
    }

    fn execute(&mut self, params: ExecuteCommandParams) -> Result<(), Refusal> {
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        let not_open = |uri: &Uri| (ErrorCode::InvalidParams, format!("{} is no open file", uri.0));
        match params.command.as_str() {
            CHECK => {
                let uri = parsed(argument)?;
                self.start_check(&uri, true).ok_or_else(|| not_open(&uri))
            }
            APPLY => {
                let deferred: Deferred = parsed(argument)?;
                let document =
                    self.document(&deferred.uri).ok_or_else(|| not_open(&deferred.uri))?;
                let stale = "the text has changed since this repair was found; save it again";
                let edit = deferred
                    .edit(&document.text)
                    .ok_or((ErrorCode::RequestFailed, stale.into()))?;
                self.editor
                    .request("workspace/applyEdit", json!({ "label": "acl2ml", "edit": edit }));
                Ok(())
            }
            other => Err((ErrorCode::InvalidParams, format!("there is no command {other}"))),
        }
    }
}

/// `None` if the check was cancelled, and so is of no more interest.
fn under_check(
    documents: &mut BTreeMap<PathBuf, Document>,
    ticket: Ticket,
) -> Option<&mut Document> {
    documents.values_mut().find(|it| it.check.as_ref().is_some_and(|check| check.0 == ticket))
}
