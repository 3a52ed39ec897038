//! A bare LSP client, for what a real editor never sends or cannot show.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};

use serde_json::{Value as Json, json};

use crate::scratch::{ACL2ML, PATIENCE, Scratch};

pub struct Editor<'a> {
    scratch: &'a Scratch,
    pub server: Child,
    messages: Receiver<Json>,
    /// What was passed over while waiting for something else.
    pub heard: Vec<Json>,
    number: i32,
}

/// What came of a check.
pub struct Check {
    pub diagnostics: Vec<Json>,
    /// The progress messages, such as `line 3`.
    pub steps: Vec<String>,
    pub summary: String,
}

fn read_message(input: &mut impl BufRead) -> Option<Json> {
    let header: Vec<String> = input.lines().map_while(Result::ok).take(2).collect();
    let length = header.first()?.strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    serde_json::from_reader(input.take(length)).ok()
}

impl<'a> Editor<'a> {
    pub fn start(scratch: &'a Scratch, args: &[&str]) -> Editor<'a> {
        let mut command = scratch.command(ACL2ML);
        command.args(["lsp", "--budget", "200"]).args(args);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            while read_message(&mut output).is_some_and(|it| sender.send(it).is_ok()) {}
        });
        Editor { scratch, server, messages, heard: Vec::new(), number: 0 }
    }

    pub fn initialize(mut self, workspace: Json) -> Editor<'a> {
        let capabilities =
            json!({ "window": { "workDoneProgress": true }, "workspace": workspace });
        self.request("initialize", json!({ "capabilities": capabilities }));
        self.notify("initialized", json!({}));
        self
    }

    pub fn send(&mut self, body: &str) {
        let input = self.server.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Json) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub fn wait_for(&mut self, is_wanted: impl Fn(&Json) -> bool) -> Json {
        loop {
            let message = self.messages.recv_timeout(PATIENCE);
            match message.unwrap_or_else(|error| panic!("{error}, after {:#?}", self.heard)) {
                wanted if is_wanted(&wanted) => return wanted,
                other => self.heard.push(other),
            }
        }
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Json) -> Json {
        self.number += 1;
        let id = self.number;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        );
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    pub fn document(&self, name: &str) -> Json {
        let path = self.scratch.path(name).display().to_string();
        json!({ "uri": format!("file://{}", path.replace(' ', "%20")) })
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let path = self.scratch.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        let uri = &self.document(name)["uri"];
        let document = json!({ "uri": uri, "languageId": "lisp", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, text: &str) {
        self.number += 1;
        let document = json!({ "uri": self.document(name)["uri"], "version": self.number });
        let changes = json!([{ "text": text }]);
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
    }

    pub fn save(&mut self, name: &str) {
        self.notify("textDocument/didSave", json!({ "textDocument": self.document(name) }));
    }

    /// Waits for the next check to end.
    pub fn checked(&mut self) -> Check {
        let end = self.wait_for(|message| message["params"]["value"]["kind"] == "end");
        let heard = std::mem::take(&mut self.heard);
        let diagnostics = heard.iter().rev().find_map(|it| it["params"]["diagnostics"].as_array());
        let text =
            |message: &Json| message["params"]["value"]["message"].as_str().map(String::from);
        Check {
            diagnostics: diagnostics.cloned().unwrap_or_default(),
            steps: heard.iter().filter_map(text).collect(),
            summary: text(&end).unwrap(),
        }
    }

    pub fn check(&mut self, name: &str, text: &str) -> Check {
        self.change(name, text);
        self.save(name);
        self.checked()
    }

    pub fn actions(&mut self, name: &str, line: usize, only: Json) -> Vec<Json> {
        let position = json!({ "line": line, "character": 0 });
        let params = json!({
            "textDocument": self.document(name),
            "range": { "start": position, "end": position },
            "context": { "diagnostics": [], "only": only },
        });
        self.request("textDocument/codeAction", params)["result"].as_array().unwrap().clone()
    }

    pub fn hover(&mut self, name: &str, line: usize, character: usize) -> String {
        let position = json!({ "line": line, "character": character });
        let params = json!({ "textDocument": self.document(name), "position": position });
        let response = self.request("textDocument/hover", params);
        response["result"]["contents"]["value"].as_str().unwrap_or_default().into()
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

/// The text after these edits, worked out in UTF-16 as an editor does.
pub fn edited(text: &str, edits: &Json) -> String {
    let offset = |position: &Json| {
        let [line, character] =
            ["line", "character"].map(|it| position[it].as_u64().unwrap() as usize);
        let before = text.split_inclusive('\n').take(line).flat_map(str::encode_utf16);
        before.count() + character
    };
    let mut units: Vec<u16> = text.encode_utf16().collect();
    for edit in edits.as_array().unwrap().iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}
