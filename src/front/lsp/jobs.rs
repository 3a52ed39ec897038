//! What the server and its desks tell one another.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_server::Response;
use tokio_util::sync::CancellationToken;

use super::hover::Hover;
use super::marks::{Mark, Remedy};

/// The number of a check.
pub type Ticket = u64;

pub struct CheckJob {
    pub ticket: Ticket,
    pub path: PathBuf,
    pub text: Arc<str>,
    /// Whether to start a new ACL2, and keep nothing from the last check.
    pub is_afresh: bool,
    pub cancel: CancellationToken,
}

pub enum DeskJob {
    Check(CheckJob),
    Hover(Hover),
    /// Ends the desk's ACL2.
    Release,
}

#[derive(Clone, Default)]
pub struct CheckReport {
    /// The text that was checked.
    pub text: Arc<str>,
    pub marks: Vec<Mark>,
    /// All the repairs together.
    pub all: Option<Remedy>,
}

pub enum Event {
    Progress {
        ticket: Ticket,
        percentage: u32,
        message: String,
    },
    /// Everything so far.
    Found(Ticket, CheckReport),
    /// Each check that a desk is given ends with this, even one that was cancelled.
    Finished {
        ticket: Ticket,
        summary: String,
    },
    Warning(String),
    Answer(Response),
}
