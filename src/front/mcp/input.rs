//! Standard input, less the lines that are not JSON. `rmcp` would pass over those in silence, and
//! their sender would wait for ever.

use std::io::{self, Write};

use rmcp::transport::async_rw::DEFAULT_MAX_LINE_LENGTH;
use serde_json::json;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, DuplexStream};

use crate::syntax::BYTE_ORDER_MARK;

const PARSE_ERROR: i32 = -32700;

pub fn screened() -> DuplexStream {
    let (ours, theirs) = tokio::io::duplex(1 << 16);
    tokio::spawn(screen(ours));
    theirs
}

async fn screen(mut onward: DuplexStream) -> io::Result<()> {
    let (mut stdin, mut starts_line) = (BufReader::new(tokio::io::stdin()), true);
    loop {
        let mut line = Vec::new();
        let mut bounded = (&mut stdin).take(DEFAULT_MAX_LINE_LENGTH as u64);
        if bounded.read_until(b'\n', &mut line).await? == 0 {
            return Ok(());
        }
        // A line that is too long goes on in pieces, to be refused there.
        let is_whole = std::mem::replace(&mut starts_line, line.ends_with(b"\n")) && starts_line;
        match fault(&line).filter(|_| is_whole) {
            Some(fault) => {
                let error = json!({ "code": PARSE_ERROR, "message": format!("not JSON: {fault}") });
                let answer = json!({ "jsonrpc": "2.0", "id": null, "error": error });
                io::stdout().write_all(format!("{answer}\n").as_bytes())?;
            }
            None => onward.write_all(&line).await?,
        }
    }
}

fn fault(line: &[u8]) -> Option<serde_json::Error> {
    let text = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line).trim_ascii();
    serde_json::from_slice::<serde_json::Value>(text).err().filter(|_| !text.is_empty())
}
