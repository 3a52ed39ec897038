//! The tool server.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::Stdio;

use serde_json::{Value as Json, json};

use crate::scratch::{ACL2ML, FALSE, LISTS, NEEDS_A_LEMMA, SPIN, Scratch, script};

/// Runs one scenario of `mcp_client.py`, which is built on the official SDK.
fn run_client(scenario: &str) -> Scratch {
    let python = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../mcp-client/bin/python");
    assert!(python.exists(), "scripts/test.sh installs the MCP SDK for {}", python.display());
    let scratch = Scratch::new();
    for (name, text) in
        [("lists", LISTS), ("needs-a-lemma", NEEDS_A_LEMMA), ("false", FALSE), ("spin", SPIN)]
    {
        fs::write(scratch.path(&format!("{name}.lisp")), text).unwrap();
    }
    scratch.run(python, &[script("mcp_client.py").as_ref(), scenario.as_ref()]);
    scratch.wait_until_deserted(".");
    scratch
}

#[test]
fn an_agent_proves_theorems_and_repairs_a_book_with_the_tools() {
    assert!(run_client("proving").certifies("book"));
}

#[test]
fn an_agent_searches_on_saves_its_session_and_certifies_a_project() {
    run_client("projects");
}

#[test]
fn the_session_survives_whatever_a_call_does() {
    run_client("surviving");
}

#[test]
fn bad_messages_get_errors_and_a_client_that_dies_leaves_no_process() {
    let scratch = Scratch::new();
    let mut command = scratch.command(ACL2ML);
    command.args(["mcp", "--timeout", "600"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut server = command.spawn().unwrap();
    let (mut input, output) = (server.stdin.take().unwrap(), server.stdout.take().unwrap());
    let mut lines = BufReader::new(output).lines();
    let mut answer = |line: &str| {
        writeln!(input, "{line}").unwrap();
        serde_json::from_str::<Json>(&lines.next().unwrap().unwrap()).unwrap()
    };
    let request = |id: i32, method: &str, params: Json| {
        json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string()
    };
    let client = json!({ "name": "test", "version": "1" });
    let hello =
        json!({ "protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": client });
    assert_eq!(answer(&request(1, "initialize", hello))["result"]["serverInfo"]["name"], "acl2ml");
    assert_eq!(answer("{\"id\": ")["error"]["code"], -32700);
    assert_eq!(answer("{\"not\": \"a message\"}")["error"]["code"], -32600);
    assert_eq!(answer(&request(2, "no/such", json!({})))["error"]["code"], -32601);
    assert_eq!(answer(&request(3, "tools/call", json!({ "name": "x" })))["error"]["code"], -32602);

    let spin = json!({ "name": "submit", "arguments": { "code": format!("{SPIN}(spin state)") } });
    writeln!(input, "{}", request(4, "tools/call", spin)).unwrap();
    scratch.wait_for_spin();
    drop((input, lines));
    scratch.wait_until_deserted(".");
    server.wait().unwrap();
}
