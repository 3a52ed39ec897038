//! What `:ml-accept` and `:ml-accept-changed` may admit.

use super::case::ReplCase;
use super::loading::where_to_go_on;
use crate::acl2::protocol::WorldState;
use crate::advice::{Advice, Repair, Verdict};
use crate::report::{self, Written, note};
use crate::session::Finding;
use crate::syntax::{Value, to_latin1};

pub const NO_FAILURE: &str = "no theorem has failed yet.";

pub const UNDONE: &str = "the last failure is gone: a function that it was about has been undone.";

/// Only advice that the user has been shown is theirs to accept.
pub fn seen_findings(case: Option<&ReplCase>) -> Result<&[Finding], &'static str> {
    match &case.ok_or(NO_FAILURE)?.findings[..] {
        [] => Err("there is no advice yet; :ml searches for it."),
        findings => Ok(findings),
    }
}

/// The events to admit as one command, or else what to tell the user.
pub fn admissible(
    case: Option<&ReplCase>,
    standing: WorldState,
    changed: bool,
) -> Result<Vec<Value>, Vec<u8>> {
    let findings = seen_findings(case).map_err(note)?;
    let last = &findings[findings.len() - 1];
    let last_repair = repair(&last.advice, changed).map_err(|problem| note(&problem))?;
    let reason = match (standing, case.and_then(ReplCase::edited)) {
        (WorldState::Same | WorldState::BeforeCommand, Some(events)) => return Ok(events),
        (WorldState::Same | WorldState::BeforeCommand, None) => {
            "the advice has no clear place in the command"
        }
        (WorldState::Proved | WorldState::Undone | WorldState::Changed, _) => {
            "the world is no longer the one in which the proof failed"
        }
    };
    let place = report::noun(last.advice.kind);
    let mut text =
        note(&format!("{reason}, so nothing\nwas admitted. Paste this in the {place}'s place:"));
    for Finding { advice, circumstances, .. } in findings {
        let plain =
            || Some(Written::plain(repair(advice, false).unwrap_or(last_repair), &advice.package));
        let events =
            circumstances.written.clone().or_else(plain).into_iter().flat_map(Written::into_events);
        text.extend(events.flat_map(|event| to_latin1(&(event + "\n"))));
    }
    if let Some(ReplCase { file: Some(file), command, .. }) = case {
        text.extend(where_to_go_on(file, command, changed));
    }
    Err(text)
}

fn repair(advice: &Advice, changed: bool) -> Result<&Repair, String> {
    let proved_change =
        report::correction(advice).and_then(|correction| correction.repair.as_ref());
    let event = report::noun(advice.kind);
    let fault = match (&advice.verdict, proved_change) {
        (Verdict::False(_), _) => report::falsity(advice.kind),
        (_, Some(_)) if advice.is_refused() => "a name must be changed",
        _ => "no proof was found",
    };
    match (&advice.verdict, proved_change) {
        (Verdict::Proved(repair), _) if !changed => Ok(repair),
        (Verdict::Proved(_), _) => {
            Err(format!("the {event} needs no change; :ml-accept admits it."))
        }
        (_, Some(repair)) if changed => Ok(repair),
        (_, Some(_)) => Err(format!("{fault}; :ml-accept-changed admits the changed {event}.")),
        (Verdict::Open(_), None) => Err(format!("{fault}, so there is nothing to admit.")),
        (Verdict::False(_), None) => Err(format!("{fault}, and no changed version was proved.")),
    }
}
