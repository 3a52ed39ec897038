//! Failed proofs as JSON.

use serde_json::{Value as Json, json};

use crate::front::serving::checkpoints;
use crate::report;
use crate::session::Finding;
use crate::syntax::{SourceFile, unicode};

const MOST_CHECKPOINTS: usize = 3;

pub fn described(finding: &Finding, source: &SourceFile) -> Json {
    described_as(finding, finding.record(source))
}

pub fn described_as(finding: &Finding, record: report::Record) -> Json {
    let mut record = json!(record);
    decode(&mut record);
    let checkpoints = checkpoints(&finding.failure).take(MOST_CHECKPOINTS);
    json!({
        "summary": unicode(&report::summary(&finding.advice)),
        "checkpoints": checkpoints.map(|(name, goal)| json!({ "name": name, "goal": unicode(&goal) })).collect::<Json>(),
        "record": record,
        "has_edit": finding.fix.is_some(),
    })
}

/// A record has a character for each byte, but a client must be able to submit what it reads.
fn decode(json: &mut Json) {
    match json {
        Json::String(text) => *text = unicode(text),
        Json::Array(items) => items.iter_mut().for_each(decode),
        Json::Object(fields) => {
            *fields =
                std::mem::take(fields).into_iter().map(|(key, it)| (unicode(&key), it)).collect();
            fields.values_mut().for_each(decode);
        }
        _ => {}
    }
}
