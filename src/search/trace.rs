//! The record of a search, for `--trace`.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::TraceEntry;
use crate::syntax::Value;

pub struct Trace {
    start: Instant,
    /// `None` when no one asked, so that nothing is formatted.
    entries: Option<Mutex<Vec<TraceEntry>>>,
}

impl Trace {
    pub fn new(start: Instant, wanted: bool) -> Trace {
        Trace { start, entries: wanted.then(Mutex::default) }
    }

    pub fn record(&self, stage: &'static str, describe: impl FnOnce() -> (Value, String)) {
        if let Some(entries) = &self.entries {
            let (form, note) = describe();
            let entry = TraceEntry { at: self.start.elapsed(), stage, form, note };
            entries.lock().unwrap_or_else(PoisonError::into_inner).push(entry);
        }
    }

    pub fn note(&self, stage: &'static str, describe: impl FnOnce() -> String) {
        self.record(stage, || (Value::NIL, describe()));
    }

    pub fn into_entries(self) -> Vec<TraceEntry> {
        self.entries
            .map(|entries| entries.into_inner().unwrap_or_else(PoisonError::into_inner))
            .unwrap_or_default()
    }
}
