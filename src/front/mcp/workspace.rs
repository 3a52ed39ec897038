//! The client's session: `submit`, `accept` and `undo`.

use std::path::Path;

use serde_json::{Value as Json, json};

use super::failures::described;
use super::tools::Submit;
use crate::acl2::protocol::{Ask, BeforeForm, FormChangedWorld};
use crate::edit::edited;
use crate::front::serving::shown;
use crate::inquiry::Notebook;
use crate::library::Wait;
use crate::report::counted;
use crate::session::{
    Advisor, Case, Command, Failed, Fate, Policy, Session, Setup, State, Submission, command_at,
};
use crate::settings::Settings;
use crate::syntax::{SourceError, SourceFile, line_and_column};

/// What messages call the submitted text.
const NAME: &str = "code";
/// The most characters by which a form is named.
const LONGEST_LABEL: usize = 60;
/// The most of a form's output that is returned: its end.
const LONGEST_OUTPUT: usize = 8_000;

pub struct Workspace {
    pub session: Session,
    notebook: Notebook,
    /// The forms that changed the world, each with the session's depth before it.
    events: Vec<(usize, String)>,
    /// For the last form that failed, until the world changes.
    offer: Option<Offer>,
}

/// A form with its repairs, as ACL2 has admitted it once.
struct Offer {
    label: String,
    code: Vec<u8>,
    is_changed: bool,
}

impl Workspace {
    /// In the server's folder.
    pub fn start(setup: &Setup) -> Result<Workspace, String> {
        let session = Session::start(setup, Path::new(".")).map_err(|error| error.to_string())?;
        Ok(Workspace { session, notebook: Notebook::default(), events: Vec::new(), offer: None })
    }

    pub fn submit(
        &mut self,
        setup: &Setup,
        settings: &Settings,
        call: Submit,
    ) -> Result<Json, String> {
        let source = read(setup, call.code)?;
        let next = |command: &Command| command_at(&source, command.forms.end);
        let commands: Vec<_> = std::iter::successors(command_at(&source, 0), next).collect();
        let (mut result, mut forms) = (json!({ "ok": true }), Vec::new());
        for command in &commands {
            let start = source.forms[command.forms.start].span.start;
            let label = label(&source.text[start..source.forms[command.forms.end - 1].span.end]);
            let mut form = json!({ "form": label, "line": line_and_column(&source.text, start).0 });
            let (outcome, is_event) =
                self.run(&source.text[command.bytes.clone()], &label, call.transcript);
            let is_query = matches!(outcome, Submission::Passed) && !is_event;
            let output = self.session.printed();
            if (call.transcript || is_query) && !output.trim().is_empty() {
                form["output"] = end_of(output.trim()).into();
            }
            form["status"] = status(&outcome).into();
            result["ok"] = matches!(outcome, Submission::Passed).into();
            if let Submission::Failed(failed) = outcome {
                form["failures"] = self.advise(settings, &source, command, failed, &label)?;
                form["repair"] = json!(self.offer.as_ref().map(Offer::json));
                if self.offer.is_none()
                    && let Some(reason) = self.session.limits.reached()
                {
                    result["error"] =
                        format!("{label}: {reason} in the search for a repair").into();
                }
            } else if let Some(trouble) = trouble(&outcome) {
                result["error"] = format!(
                    "{label}: {}",
                    trouble.lines().next().unwrap_or_default().trim_end_matches(':')
                )
                .into();
                form["error"] = trouble.into();
            }
            forms.push(form);
            if result["ok"] == false {
                break;
            }
        }
        if let Some(error) = &source.unreadable {
            result["ok"] = false.into();
            let earlier = result["error"].as_str().map(|it| format!("{it}; ")).unwrap_or_default();
            result["error"] = format!("{earlier}the code does not read from {error}").into();
        }
        result["not_run"] = (commands.len() - forms.len()).into();
        result["forms"] = forms.into();
        Ok(result)
    }

    /// With whether the world changed.
    fn run(&mut self, code: &[u8], label: &str, transcript: bool) -> (Submission, bool) {
        let depth = self.session.depth();
        if let Err(error) = self.session.ask(&BeforeForm { transcript }) {
            return (Submission::broken(error), false);
        }
        let outcome = self.session.submit(code);
        // If ACL2 does not say, the form is kept among those that can be undone.
        let is_event = matches!(outcome, Submission::Passed)
            && self.session.ask(&FormChangedWorld {}) != Ok(false);
        if is_event {
            self.events.push((depth, label.into()));
            self.offer = None;
        }
        (outcome, is_event)
    }

    /// Works on each failure of the command, and then takes it back: the repair is only offered.
    fn advise(
        &mut self,
        settings: &Settings,
        source: &SourceFile,
        command: &Command,
        failed: Failed,
        label: &str,
    ) -> Result<Json, String> {
        let session = &mut self.session;
        let (depth, cancel) = (session.depth(), session.limits.cancel.clone());
        session.ask(&BeforeForm { transcript: false }).map_err(|error| error.to_string())?;
        let (advisor, _) = Advisor::new(settings, &self.notebook, None, session, Wait::No);
        let policy = Policy { accepts_changed: true, ..Policy::default() };
        let mut case =
            Case::new(source, command, failed, advisor, policy).map_err(|it| it.to_string())?;
        let findings = case.advise_all(Some(session), settings.search.budget, &cancel, &mut |_| {});
        session.undo_to(depth);
        let is_repaired = matches!(case.state(), State::Over(Submission::Passed))
            && findings.iter().all(|finding| finding.fate == Fate::Fixed);
        self.offer = is_repaired.then(|| Offer {
            label: label.into(),
            code: edited(&source.text, command.bytes.clone(), &case.changes().0),
            is_changed: findings.iter().flat_map(|it| &it.fix).any(|fix| fix.is_changed),
        });
        let mut failures: Vec<Json> = findings.iter().map(|it| described(it, source)).collect();
        failures.iter_mut().for_each(|failure| failure["record"]["file"] = Json::Null);
        Ok(failures.into())
    }

    pub fn accept(&mut self, allows_change: bool) -> Result<Json, String> {
        let offer =
            self.offer.as_ref().ok_or("no repair is on offer; submit the failing form first")?;
        if offer.is_changed && !allows_change {
            return Err(
                "this repair CHANGES what the event says; to agree, pass changed: true".into()
            );
        }
        let (mut result, code, label) = (offer.json(), offer.code.clone(), offer.label.clone());
        let (outcome, _) = self.run(&code, &label, false);
        result["ok"] = true.into();
        trouble(&outcome).map_or(Ok(result), Err)
    }

    pub fn undo(&mut self, count: usize) -> Result<Json, String> {
        let Some(kept) = self.events.len().checked_sub(count) else {
            let had = counted(self.events.len(), "form");
            return Err(format!("nothing was undone: {had} changed the world"));
        };
        let undone = self.events.split_off(kept);
        undone.first().inspect(|(depth, _)| self.session.undo_to(*depth));
        self.offer = None;
        let undone: Json = undone.into_iter().map(|(_, label)| label).collect();
        Ok(json!({ "ok": true, "undone": undone, "last": self.events.last().map(|it| &it.1) }))
    }
}

impl Offer {
    fn json(&self) -> Json {
        json!({ "code": shown(self.code.trim_ascii()), "changed": self.is_changed })
    }
}

/// Code that seems to be cut off is refused whole. Any other is run as far as it reads.
fn read(setup: &Setup, code: String) -> Result<SourceFile, String> {
    let source = SourceFile::read_partly(Path::new(NAME), code.into(), &setup.launch.features());
    let problem = match source {
        Err(SourceError::Syntax { error, .. }) | Ok(SourceFile { unreadable: Some(error), .. })
            if error.cause.is_incomplete() =>
        {
            format!("the code is incomplete: {error}")
        }
        Err(error) => error.to_string(),
        Ok(source) => match source.stray_closes.first() {
            Some(&at) => format!("{}: this ) closes nothing", source.place(at)),
            None if source.marker.is_some() => "(i-am-here) belongs in a file".into(),
            None if source.forms.is_empty() => "the code has no form".into(),
            None => return Ok(source),
        },
    };
    Err(format!("{problem}; nothing was run"))
}

fn label(form: &[u8]) -> String {
    let words = shown(form).split_whitespace().take(LONGEST_LABEL).collect::<Vec<_>>().join(" ");
    match words.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => format!("{} ...", words[..end].trim_end()),
        None => words,
    }
}

fn end_of(output: &str) -> String {
    match output.char_indices().nth_back(LONGEST_OUTPUT) {
        Some((start, _)) => format!("[...] {}", &output[start..]),
        None => output.into(),
    }
}

fn status(outcome: &Submission) -> &'static str {
    match outcome {
        Submission::Passed => "passed",
        Submission::Failed(_) => "failed",
        Submission::Stopped(_) => "stopped",
        Submission::Ended | Submission::Refused(_) | Submission::Died(_) => "error",
    }
}

fn trouble(outcome: &Submission) -> Option<String> {
    let problem = match outcome {
        Submission::Ended => {
            "leaving ACL2's loop, as :q and (good-bye) do, is not possible here".into()
        }
        Submission::Refused(_) | Submission::Failed(_) => return outcome.problem(),
        _ => outcome.problem()?,
    };
    Some(format!("{problem}\nThe session goes on, with all that was admitted before this form."))
}
