//! The tools as a client sees them: their names, descriptions and arguments.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use rmcp::handler::server::common::schema_for_type;
use rmcp::model::{JsonObject, Tool, ToolAnnotations};
use rmcp::schemars::{self, JsonSchema};
use serde::Deserialize;
use serde_json::json;

use crate::settings::parse_seconds;

pub const INSTRUCTIONS: &str = "\
One live ACL2 session. Send definitions and theorems to `submit`. When a proof fails, the result \
has its key checkpoints and what a search found: a repair (lemmas, hints or a measure) that ACL2 \
has checked, or a counter-example. `accept` admits that repair; copy its code into your file too, or \
`save` the session as a book. `search` goes on with a proof that is still open. \
Use `check` to test a conjecture before trying to prove it. If a book or file that the session has \
read changes, its forms are run again, and the next result says under `reloaded` which were dropped.";

#[derive(Deserialize)]
#[serde(tag = "name", content = "arguments", rename_all = "snake_case")]
pub enum ToolCall {
    Submit(Submit),
    Accept(Accept),
    Undo(Undo),
    Check(Check),
    Find(Find),
    Similar(Similar),
    Why(Why),
    RepairFile(RepairFile),
    Search(Search),
    Certify(Certify),
    Save(Save),
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Submit {
    /// Complete ACL2 forms or keyword commands.
    pub code: String,
    /// Also return the end of all that ACL2 printed for each form, proofs included.
    #[serde(default)]
    pub transcript: bool,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Accept {
    /// Agree to a repair that CHANGES what a theorem or definition says.
    #[serde(default)]
    pub changed: bool,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Undo {
    /// How many of the forms that changed the world to take back; 1 if left out.
    pub count: Option<NonZeroUsize>,
    /// Take back everything, and start a new ACL2.
    #[serde(default)]
    pub all: bool,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Check {
    /// One formula, such as (equal (append x nil) x).
    pub conjecture: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Find {
    /// A name, or a call with _ for any term, such as (len (append _ _)).
    pub pattern: String,
    /// How many theorems to return; 10 if left out.
    pub limit: Option<NonZeroUsize>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Similar {
    /// A theorem or function, of the session or of any book; or the theorem that last failed.
    pub name: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Why {
    /// A theorem or function.
    pub rule: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RepairFile {
    /// A book or script; a relative path starts from the server's folder.
    pub path: PathBuf,
    /// Put the repairs into the file.
    #[serde(default)]
    pub write: bool,
    /// Replace a false theorem or a faulty definition by the changed one, if ACL2 proves that.
    #[serde(default)]
    pub accept_changed: bool,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Search {}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Certify {
    /// With or without .lisp; a relative path starts from the server's folder.
    pub books: Vec<PathBuf>,
    /// Repair a book that fails, and certify it again.
    #[serde(default)]
    pub write: bool,
    /// Replace an event by the changed one, such as with a new name, if ACL2 admits that.
    #[serde(default)]
    pub accept_changed: bool,
    /// How many books to certify at once; 1 if left out.
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Save {
    /// The book's file, which ends in .lisp.
    pub path: PathBuf,
    /// Replace it if it is there.
    #[serde(default)]
    pub overwrite: bool,
}

/// The times that a call may give.
#[derive(Clone, Copy)]
pub struct Times {
    pub timeout: Option<Duration>,
    pub budget: Option<Duration>,
}

/// These take a `budget`.
const SEARCHING: [&str; 4] = ["submit", "search", "repair_file", "certify"];

fn tool<T: JsonSchema + 'static>(name: &'static str, description: &'static str) -> Tool {
    let mut schema = JsonObject::clone(&schema_for_type::<T>());
    schema.remove("title");
    schema.entry("properties").or_insert(json!({}))["timeout"] = json!({
        "type": "number",
        "exclusiveMinimum": 0,
        "description": "The time limit of this call, in seconds. The session outlives it.",
    });
    if SEARCHING.contains(&name) {
        schema["properties"]["budget"] = json!({
            "type": "number",
            "exclusiveMinimum": 0,
            "description": "Seconds of search for each failed proof, within the call's timeout.",
        });
    }
    Tool::new(name, description, schema)
}

pub fn list() -> Vec<Tool> {
    // `check` is not among these: a macro in a conjecture is code that is run.
    let look_up = |tool: Tool| tool.with_annotations(ToolAnnotations::new().read_only(true));
    vec![
        tool::<Submit>(
            "submit",
            "Run ACL2 forms in the session, up to the first that does not pass; those before it \
             stay admitted. A failed proof comes back with its key checkpoints and a repair that \
             ACL2 has checked, a counter-example, or the best candidate lemmas. The repair is not \
             admitted until `accept`. Forms can do whatever ACL2 can, such as writing files.",
        ),
        tool::<Accept>(
            "accept",
            "Admit the repair that `submit` last offered, and return its code.",
        ),
        tool::<Undo>("undo", "Take back the last forms that changed the session's world."),
        tool::<Check>(
            "check",
            "Test a conjecture on many values, and admit nothing. The verdict is `false`, with a \
             counter-example that ACL2 confirmed; `passed`, which is no proof; or `untested`.",
        ),
        look_up(tool::<Find>(
            "find",
            "List the theorems with a subterm like a pattern, in the session and the installed \
             books, each with the include-book that it needs.",
        )),
        look_up(tool::<Similar>(
            "similar",
            "List the theorems or functions most like this one, with the lemmas that their proofs \
             used.",
        )),
        look_up(tool::<Why>(
            "why",
            "Say why a rule did not apply in the last proof that failed in `submit`: the term that \
             it matched and the hypothesis at fault, or that it is disabled or matches nothing.",
        )),
        tool::<RepairFile>(
            "repair_file",
            "Run a whole file in an ACL2 of its own, going on past each failure, and return the \
             failures and a diff of the repairs. The session is not touched.",
        ),
        tool::<Search>(
            "search",
            "Go on with the search that `submit` or `search` last left open, from where it stopped.",
        ),
        tool::<Certify>(
            "certify",
            "Certify books and those that they include, in ACL2s of their own. Each failure comes \
             back with its repair, and with what has changed since it last passed.",
        ),
        tool::<Save>(
            "save",
            "Write the session's events, with the repairs that were accepted, as a book, and \
             certify it.",
        ),
    ]
}

/// The call, and the times that it gives.
pub fn read(name: &str, mut arguments: JsonObject) -> Result<(ToolCall, Times), String> {
    let mut time = |key: &str| {
        let seconds = arguments.remove(key).filter(|it| !it.is_null());
        let time = seconds.map(|seconds| parse_seconds(&seconds.to_string())).transpose();
        time.map_err(|problem| format!("{key}: {problem}"))
    };
    let budget = if SEARCHING.contains(&name) { time("budget")? } else { None };
    let times = Times { timeout: time("timeout")?, budget };
    let call = serde_json::from_value(json!({ "name": name, "arguments": arguments }));
    Ok((call.map_err(|error| format!("the arguments of {name}: {error}"))?, times))
}
