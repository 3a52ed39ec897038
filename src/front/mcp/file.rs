//! `repair_file`.

use serde_json::{Value as Json, json};

use super::failures::described;
use super::tools::RepairFile;
use crate::acl2::driver::Limits;
use crate::acl2::protocol::Manner;
use crate::edit::{applied, diff};
use crate::library::Wait;
use crate::repair::{self, Tally};
use crate::session::{
    CheckEnd, Checker, Error, Finding, Observer, Policy, Problem, Session, Setup,
};
use crate::settings::Settings;
use crate::syntax::{SourceFile, line_and_column, shown};

struct Warnings(Vec<String>);

impl Observer for Warnings {
    fn found(&mut self, _: &Finding) {}

    fn warned(&mut self, warning: &str) {
        self.0.push(warning.into());
    }
}

pub fn repair(
    setup: &Setup,
    settings: &Settings,
    call: RepairFile,
    limits: Limits,
) -> Result<Json, Error> {
    let RepairFile { path, write, accept_changed } = call;
    // Reading a pipe or a device could wait for ever, or take the client's own messages.
    if path.exists() && !path.is_file() {
        return Ok(json!({ "error": format!("{} is not a plain file", path.display()) }));
    }
    let path = setup.launch.book_behind(&path);
    let (launch, warning) = setup.launch.for_book(&path);
    let source = SourceFile::open_partly(&path, &launch.features())?;
    let policy = Policy {
        keeps_going: true,
        accepts_changed: accept_changed,
        ends_with_text: true,
        ..Policy::default()
    };
    let session =
        Session::open(&Setup { launch, ..*setup }, &source, Manner::Real, limits.clone())?;
    let mut warnings = Warnings(warning.into_iter().chain(source.warnings()).collect());
    let checked =
        Checker::new(session, settings.clone(), policy, Wait::No).check(&source, &mut warnings)?;

    let (tally, text) = (Tally::of(&checked), applied(&source.text, &checked.changes));
    let stop = match &checked.ending {
        CheckEnd::Stopped(reason) => Some(reason.clone()),
        _ => limits.reached().filter(|_| limits.cancel.is_cancelled()),
    };
    let writes = write && stop.is_none() && text != source.text;
    let error = match stop {
        Some(reason) => Some(format!("{reason} before the end of the file, which is unchanged")),
        None if writes => repair::write(&source, &text).err().map(|error| error.to_string()),
        None => None,
    };
    let problem = |Problem { place, message }: &Problem| json!({ "line": line_and_column(&source.text, place.start).0, "error": message });
    let is_written = writes && error.is_none();
    let passes = tally.is_settled() && tally.unplaced == 0 && (tally.fixed == 0 || is_written);
    let mut result = json!({
        "ok": passes && error.is_none(),
        "repaired": tally.fixed,
        "written": is_written,
        "skipped": checked.skipped,
        "assumed": checked.books.iter().map(|book| book.file()).collect::<Json>(),
        "failures": checked.findings.iter().map(|it| described(it, &source)).collect::<Json>(),
        "errors": checked.problems.iter().map(problem).collect::<Json>(),
        "warnings": warnings.0,
        "diff": shown(&diff(path.as_os_str().as_encoded_bytes(), &source.text, &text)),
    });
    if let Some(error) = error {
        result["error"] = error.into();
    }
    Ok(result)
}
