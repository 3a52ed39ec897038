//! The client's session: `submit`, `search`, `accept` and `undo`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};

use super::failures::described;
use super::tools::Submit;
use crate::acl2::AssumedBook;
use crate::acl2::protocol::{
    Ask, AssumedBooks, BeforeForm, FilesRead, FormChangedWorld, Manner, UndoneInFull,
};
use crate::edit::edited;
use crate::front::stamps::Stamps;
use crate::inquiry::Notebook;
use crate::report::counted;
use crate::session::{
    Advisor, Case, Command, Failed, Fate, Finding, Policy, Session, Setup, State, Submission,
    command_at,
};
use crate::settings::Settings;
use crate::syntax::{Package, Reader, SourceError, SourceFile, line_and_column, shown};

/// What messages call the submitted text.
const NAME: &str = "code";
/// The most characters by which a form is named.
const LONGEST_LABEL: usize = 60;
/// The most of a form's output that is returned: its end.
const LONGEST_OUTPUT: usize = 8_000;

pub struct Workspace {
    pub session: Session,
    notebook: Notebook,
    /// The forms that have passed, and are not undone.
    admitted: Vec<Admitted>,
    /// Of their files, when the last of them had run.
    stamps: Stamps,
    /// Whether ACL2 has traces of forms that were undone.
    has_traces: bool,
    /// For the last form that failed, until the world changes.
    offer: Option<Offer>,
    /// Likewise, if its search can go on.
    pending: Option<Pending>,
    pub last_failure: Option<Failed>,
}

struct Pending {
    case: Case,
    source: SourceFile,
    bytes: Range<usize>,
    label: String,
    /// The failures before the one that is open.
    fixed: Vec<Finding>,
}

struct Admitted {
    label: String,
    code: Vec<u8>,
    /// Of the session, before it.
    depth: usize,
    /// Whether it changed the world.
    is_event: bool,
    /// Those that ACL2 read for it, at any depth.
    files: Vec<PathBuf>,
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
        let (notebook, admitted, stamps) = Default::default();
        Ok(Workspace {
            session,
            notebook,
            admitted,
            stamps,
            has_traces: false,
            offer: None,
            pending: None,
            last_failure: None,
        })
    }

    /// If a file that the admitted forms read has changed since, or an undo has left traces, runs
    /// them again in a new ACL2, with no effects, and says which no longer pass. If that is
    /// stopped, all is as it was.
    pub fn reload(&mut self, setup: &Setup) -> Result<Option<Json>, String> {
        let changed = self.stamps.changed().map(|file| shown(file.as_os_str().as_encoded_bytes()));
        let changed: Vec<String> = changed.collect();
        if changed.is_empty() && !self.has_traces {
            return Ok(None);
        }
        let (mut next, mut dropped) = (Workspace::start(setup)?, Vec::new());
        next.session.limits = self.session.limits.clone();
        for Admitted { label, code, .. } in &self.admitted {
            match next.run(code, label, Manner::Trial, false).0 {
                Submission::Passed => {}
                Submission::Stopped(reason) => {
                    return Err(format!("{reason} while the session was being loaded again"));
                }
                other => dropped.push(json!({ "form": label, "error": other.problem() })),
            }
        }
        next.stamp_files();
        *self = next;
        Ok(Some(json!({ "changed": changed, "dropped": dropped })))
    }

    /// After forms are run: what they did to their own files is no reason to run them again.
    pub fn stamp_files(&mut self) {
        self.stamps = Stamps::default();
        self.stamps.add(self.admitted.iter().flat_map(|form| form.files.clone()));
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
            let (outcome, is_event) = self.run(
                &source.text[command.bytes.clone()],
                &label,
                Manner::Real,
                call.transcript,
            );
            let is_query = matches!(outcome, Submission::Passed) && !is_event;
            let output = self.session.printed();
            if (call.transcript || is_query) && !output.trim().is_empty() {
                form["output"] = end_of(output.trim()).into();
            }
            if let warnings @ [_, ..] = &warnings(&output)[..] {
                form["warnings"] = warnings.into();
            }
            form["status"] = status(&outcome).into();
            result["ok"] = matches!(outcome, Submission::Passed).into();
            let (is_failed, trouble) =
                (matches!(outcome, Submission::Failed(_)), trouble(&outcome));
            let failures = match &outcome {
                Submission::Refused(denial) if !denial.is_known() => Vec::new(),
                Submission::Failed(_) | Submission::Refused(_) => {
                    self.advise(settings, &source, command, outcome, &label)?
                }
                _ => Vec::new(),
            };
            if is_failed || !failures.is_empty() {
                (form["status"], form["failures"]) = ("failed".into(), failures.into());
                form["repair"] = json!(self.offer.as_ref().map(Offer::json));
                if self.offer.is_none()
                    && let Some(reason) = self.session.limits.reached()
                {
                    result["error"] =
                        format!("{label}: {reason} in the search for a repair").into();
                }
            } else if let Some(trouble) = trouble {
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
        if let Ok(books @ [_, ..]) = self.session.ask(&AssumedBooks {}).as_deref() {
            result["assumed"] = books.iter().map(AssumedBook::file).collect();
        }
        result["not_run"] = (commands.len() - forms.len()).into();
        result["forms"] = forms.into();
        Ok(result)
    }

    /// With whether the world changed.
    fn run(
        &mut self,
        code: &[u8],
        label: &str,
        manner: Manner,
        transcript: bool,
    ) -> (Submission, bool) {
        let depth = self.session.depth();
        // What was read before now was for a form that failed, or for a search.
        let ready =
            self.session.ask(&FilesRead {}).and(self.session.ask(&BeforeForm { transcript }));
        if let Err(error) = ready {
            return (Submission::broken(error), false);
        }
        let outcome = self.session.run(code, manner.into());
        if !matches!(outcome, Submission::Passed) {
            return (outcome, false);
        }
        // If ACL2 does not say, the form is kept among those that can be undone.
        let is_event = self.session.ask(&FormChangedWorld {}) != Ok(false);
        let files = self.session.ask(&FilesRead {}).unwrap_or_default();
        self.admitted.push(Admitted {
            label: label.into(),
            code: code.into(),
            depth,
            is_event,
            files,
        });
        self.offer.take_if(|_| is_event);
        self.pending.take_if(|_| is_event);
        (outcome, is_event)
    }

    /// Works on each failure of the command, and then takes it back: the repair is only offered.
    fn advise(
        &mut self,
        settings: &Settings,
        source: &SourceFile,
        command: &Command,
        outcome: Submission,
        label: &str,
    ) -> Result<Vec<Json>, String> {
        let session = &mut self.session;
        session.ask(&BeforeForm { transcript: false }).map_err(|error| error.to_string())?;
        let name = if let Submission::Failed(it) = &outcome { it.failure.name } else { None };
        let (advisor, _) = Advisor::at_prompt(settings, &self.notebook, name, session);
        let policy = Policy { accepts_changed: true, ..Policy::default() };
        let case =
            Case::new(source, command, outcome, advisor, policy).map_err(|it| it.to_string())?;
        let source = source.edited(source.text.clone()).map_err(|it| it.to_string())?;
        let (bytes, label) = (command.bytes.clone(), label.into());
        Ok(self.go_on(settings, Pending { case, source, bytes, label, fixed: Vec::new() }))
    }

    fn go_on(&mut self, settings: &Settings, mut pending: Pending) -> Vec<Json> {
        let (Pending { case, source, bytes, label, fixed }, session) =
            (&mut pending, &mut self.session);
        let (depth, cancel) = (session.depth(), session.limits.cancel.clone());
        let new = case.advise_all(Some(session), settings.search.budget, &cancel, &mut |_| {});
        session.undo_to(depth);
        self.last_failure = case.last_failure.take().or(self.last_failure.take());
        let findings = [std::mem::take(fixed), new].concat();
        let Some((last, earlier)) = findings.split_last() else { return Vec::new() };
        let is_repaired = matches!(case.state(), State::Over(Submission::Passed))
            && findings.iter().all(|finding| finding.fate == Fate::Fixed);
        self.offer = is_repaired.then(|| Offer {
            label: label.clone(),
            code: edited(&source.text, bytes.clone(), &case.changes().0),
            is_changed: findings.iter().flat_map(|it| &it.fix).any(|fix| fix.is_changed),
        });
        let mut failures: Vec<Json> = findings.iter().map(|it| described(it, source)).collect();
        failures.iter_mut().for_each(|failure| failure["record"]["file"] = Json::Null);
        *fixed = earlier.to_vec();
        let is_open = last.is_open() && matches!(case.state(), State::Failing(_));
        self.pending = is_open.then_some(pending);
        failures
    }

    pub fn search_on(&mut self, settings: &Settings) -> Result<Json, String> {
        let pending =
            self.pending.take().ok_or("no search is open; submit the failing form first")?;
        let form = pending.label.clone();
        self.session.ask(&BeforeForm { transcript: false }).map_err(|error| error.to_string())?;
        let failures = self.go_on(settings, pending);
        let repair = self.offer.as_ref().map(Offer::json);
        Ok(json!({ "ok": repair.is_some(), "form": form, "failures": failures, "repair": repair }))
    }

    /// The code of those that belong in a book or before it.
    pub fn commands(&self) -> Vec<&[u8]> {
        let sets_package = |code: &[u8]| {
            let first = Reader::new(code, &Package::acl2()).next().and_then(Result::ok);
            first.is_some_and(|form| form.operator() == b"IN-PACKAGE")
        };
        let kept = self.admitted.iter().filter(|it| it.is_event || sets_package(&it.code));
        kept.map(|it| &it.code[..]).collect()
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
        let (outcome, _) = self.run(&code, &label, Manner::Real, false);
        result["ok"] = true.into();
        trouble(&outcome).map_or(Ok(result), Err)
    }

    pub fn undo(&mut self, count: usize) -> Result<Json, String> {
        let events = (0..self.admitted.len()).filter(|&at| self.admitted[at].is_event);
        let Some(first) = events.clone().nth_back(count - 1) else {
            let had = counted(events.count(), "form");
            return Err(format!("nothing was undone: {had} changed the world"));
        };
        let mut events = self.events();
        let undone = events.split_off(events.len() - count);
        let number = self.admitted[first].depth;
        self.session.undo_to(number);
        self.has_traces |= self.session.ask(&UndoneInFull { number }) != Ok(true);
        self.admitted.truncate(first);
        self.stamps.keep_only(self.admitted.iter().flat_map(|form| &form.files));
        (self.offer, self.pending) = (None, None);
        Ok(json!({ "ok": true, "undone": undone, "last": events.last() }))
    }

    /// The labels of the forms that changed the world.
    pub fn events(&self) -> Vec<String> {
        self.admitted.iter().filter(|it| it.is_event).map(|it| it.label.clone()).collect()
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

pub fn label(form: &[u8]) -> String {
    let words = shown(form).split_whitespace().take(LONGEST_LABEL).collect::<Vec<_>>().join(" ");
    match words.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => format!("{} ...", words[..end].trim_end()),
        None => words,
    }
}

/// Each warning in ACL2's output, on one line. It ends with the first paragraph that ends a sentence.
fn warnings(output: &str) -> Vec<String> {
    let warning = |(start, _)| {
        let rest: &str = &output[start..];
        let end = rest.find(".\n\n").map_or(rest.len(), |stop| stop + 1);
        rest[..end].split_whitespace().collect::<Vec<_>>().join(" ")
    };
    output.match_indices("ACL2 Warning").map(warning).collect()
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
        Submission::Ended | Submission::Refused(_) | Submission::Wants(_) | Submission::Died(_) => {
            "error"
        }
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
