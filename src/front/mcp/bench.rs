//! The thread that runs the calls, one at a time.

use std::time::Duration;

use crossbeam_channel::Receiver;
use serde_json::{Value as Json, json};
use tokio::sync::oneshot;

use super::tools::{Find, ToolCall, Undo};
use super::workspace::Workspace;
use super::{conjecture, file, project};
use crate::acl2::driver::Limits;
use crate::front::serving::{self, guarded};
use crate::library::Library;
use crate::session::{Session, Setup};
use crate::settings::Settings;
use crate::tuning::index::FOUND_SHOWN;

/// The most theorems that `find` returns.
const MOST_THEOREMS: usize = 50;

pub struct Order {
    pub call: ToolCall,
    pub limits: Limits,
    pub budget: Option<Duration>,
    pub reply: oneshot::Sender<Result<Json, String>>,
}

pub struct Bench {
    setup: Setup,
    settings: Settings,
    /// From the first call that needs it.
    workspace: Option<Workspace>,
}

impl Bench {
    pub fn new(setup: Setup, settings: Settings) -> Bench {
        Bench { setup, settings, workspace: None }
    }

    pub fn work(mut self, orders: Receiver<Order>) {
        let usual = self.settings.search.budget;
        for Order { call, limits, budget, reply } in orders {
            self.settings.search.budget = budget.unwrap_or(usual);
            let _ = reply.send(guarded(|| self.run(call, limits)));
        }
    }

    fn run(&mut self, call: ToolCall, limits: Limits) -> Result<Json, String> {
        if let Some(reason) = limits.reached() {
            return Err(format!("{reason} while an earlier call was running; nothing was done"));
        }
        let Bench { setup, workspace: slot, .. } = self;
        let (mut reloaded, runs_forms) =
            (None, matches!(call, ToolCall::Submit(_) | ToolCall::Accept(_)));
        if slot.is_some()
            && !matches!(call, ToolCall::Undo(_) | ToolCall::RepairFile(_) | ToolCall::Certify(_))
        {
            reloaded = open(slot, setup, limits.clone())?.reload(setup)?;
        }
        let result = self.dispatch(call, limits);
        self.workspace.iter_mut().filter(|_| runs_forms).for_each(Workspace::stamp_files);
        let Some(reloaded) = reloaded else { return result };
        let mut result = result.unwrap_or_else(|problem| json!({ "error": problem }));
        result["reloaded"] = reloaded;
        Ok(result)
    }

    fn dispatch(&mut self, call: ToolCall, limits: Limits) -> Result<Json, String> {
        let Bench { setup, settings, workspace: slot } = self;
        match call {
            ToolCall::Submit(call) => open(slot, setup, limits)?.submit(setup, settings, call),
            ToolCall::Accept(call) => open(slot, setup, limits)?.accept(call.changed),
            ToolCall::Undo(Undo { all: true, .. }) => {
                let undone = slot.take().map(|it| it.events()).unwrap_or_default();
                Ok(json!({ "ok": true, "undone": undone, "last": null }))
            }
            ToolCall::Undo(call) => {
                open(slot, setup, limits)?.undo(call.count.map_or(1, usize::from))
            }
            ToolCall::Check(call) => {
                conjecture::check(&mut open(slot, setup, limits)?.session, &call.conjecture)
            }
            ToolCall::Find(call) => find(&mut open(slot, setup, limits)?.session, settings, call),
            ToolCall::Similar(call) => similar(open(slot, setup, limits)?, settings, &call.name),
            ToolCall::Why(call) => {
                let failed = slot.as_ref().and_then(|it| it.last_failure.as_ref());
                let failed = failed.ok_or("no proof has failed in this session")?;
                let reasons = serving::why_not(failed, &call.rule, &limits.cancel)?;
                Ok(json!({ "reasons": Vec::from_iter(reasons.into_iter().map(|it| it.1)) }))
            }
            ToolCall::Search(_) => open(slot, setup, limits)?.search_on(settings),
            ToolCall::Certify(call) => project::certify(setup, settings, call, limits),
            ToolCall::Save(call) => {
                let commands = slot.as_ref().map(Workspace::commands).unwrap_or_default();
                project::save(setup, settings, &commands, call, limits)
            }
            ToolCall::RepairFile(call) => {
                file::repair(setup, settings, call, limits).map_err(|error| error.to_string())
            }
        }
    }
}

fn open<'a>(
    slot: &'a mut Option<Workspace>,
    setup: &Setup,
    limits: Limits,
) -> Result<&'a mut Workspace, String> {
    let workspace = slot.take().map_or_else(|| Workspace::start(setup), Ok)?;
    let workspace = slot.insert(workspace);
    workspace.session.limits = limits;
    Ok(workspace)
}

/// The library, and why it may know less than it could.
fn library(session: &mut Session, settings: &Settings) -> (Library, Vec<String>) {
    let (library, mut warnings) = serving::library(session, settings);
    if library.index.is_pending() {
        warnings.push("the installed books are being indexed; ask again in a minute".into());
    }
    (library, warnings)
}

fn find(session: &mut Session, settings: &Settings, call: Find) -> Result<Json, String> {
    let pattern = serving::read(session, &call.pattern)
        .map_err(|error| format!("the pattern does not read: {error}"))?;
    let (library, warnings) = library(session, settings);
    let limit = call.limit.map_or(FOUND_SHOWN, usize::from).min(MOST_THEOREMS);
    let mut result = library.find_in(session, &pattern, limit)?.json();
    result["warnings"] = warnings.into();
    Ok(result)
}

fn similar(workspace: &mut Workspace, settings: &Settings, name: &str) -> Result<Json, String> {
    let Workspace { session, last_failure, .. } = workspace;
    let failed = last_failure.as_ref().and_then(|it| it.failure.theorem());
    let (library, warnings) = library(session, settings);
    let mut whole = serving::similar(session, settings, &library, (name, failed.as_ref()))?.json();
    if let Some(cluster) = whole["cluster"].as_array_mut() {
        cluster.truncate(FOUND_SHOWN);
    }
    let parts = ["subject", "cluster", "nearest_others"].map(|key| (key, whole[key].take()));
    Ok(parts.into_iter().chain([("warnings", warnings.into())]).collect())
}
