//! Messages on standard input and output. `lsp_server`'s own reader gives up at the first one that
//! is malformed, and allocates whatever length it is told.

use std::io::{self, BufRead, Read, Write};

use crossbeam_channel::{Receiver, unbounded};
use lsp_server::{ErrorCode, Message};
use serde_json::{Value as Json, json};

use crate::syntax::MAX_TEXT;

/// The longest text, with room for its escapes.
const LONGEST_MESSAGE: usize = 2 * MAX_TEXT;
const LONGEST_HEADER: u64 = 1 << 16;

#[derive(Debug)]
pub struct Malformed {
    id: Json,
    code: ErrorCode,
    message: String,
}

pub type Incoming = Result<Message, Malformed>;

impl Malformed {
    fn unreadable(message: impl ToString) -> Malformed {
        Malformed { id: Json::Null, code: ErrorCode::ParseError, message: message.to_string() }
    }

    pub fn answer(self) {
        let error = json!({ "code": self.code as i32, "message": self.message });
        let text = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        let mut stdout = io::stdout().lock();
        let _ = write!(stdout, "Content-Length: {}\r\n\r\n{text}", text.len());
        let _ = stdout.flush();
    }
}

/// An editor that has gone is noticed at the end of its input.
pub fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

/// The channel ends with standard input.
pub fn listen() -> io::Result<Receiver<Incoming>> {
    let (sender, receiver) = unbounded();
    std::thread::Builder::new().spawn(move || {
        let mut stdin = io::stdin().lock();
        while read(&mut stdin).is_some_and(|message| sender.send(message).is_ok()) {}
    })?;
    Ok(receiver)
}

fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&it| it > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // The rest of a malformed message may come before the header, on its line.
        match line.rsplit_once("content-length:") {
            Some((_, number)) => length = number.trim().parse::<usize>().ok(),
            None if line.trim().is_empty() => break,
            None => {}
        }
    }
    let Some(length) = length.filter(|&length| length <= LONGEST_MESSAGE) else {
        let problem = format!("a message needs a Content-Length of at most {LONGEST_MESSAGE}");
        return Some(Err(Malformed::unreadable(problem)));
    };
    let mut body = Vec::new();
    input.take(length as u64).read_to_end(&mut body).ok().filter(|&read| read == length)?;
    Some(parse(&body))
}

fn parse(body: &[u8]) -> Incoming {
    let json: Json = serde_json::from_slice(body).map_err(Malformed::unreadable)?;
    let id = json.get("id").cloned();
    match (serde_json::from_value(json), id) {
        (Ok(message @ (Message::Request(_) | Message::Response(_))), _) | (Ok(message), None) => {
            Ok(message)
        }
        (_, id) => Err(Malformed {
            id: id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default(),
            code: ErrorCode::InvalidRequest,
            message: "this is no request, response or notification".into(),
        }),
    }
}

#[test]
fn reading_goes_on_after_each_kind_of_malformed_message() {
    let framed = |body: &str| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let stream = [
        framed("{not json"),
        framed("[1]"),
        framed(r#"{"id":1.5,"method":"m"}"#),
        "Content-Length: 999999999999999\r\n\r\n{}".into(),
        "Content-Type: none\r\n\r\n{}".into(),
        framed(r#"{"id":7,"method":"m"}"#),
        "Content-Length: 5\r\n\r\n{}".into(),
    ];
    let mut input = io::Cursor::new(stream.concat());
    let codes = std::iter::from_fn(|| read(&mut input)).map(|it| it.err().map(|it| it.code as i32));
    let (parse, invalid) = (Some(-32700), Some(-32600));
    assert_eq!(codes.collect::<Vec<_>>(), [parse, invalid, invalid, parse, parse, None]);
}
