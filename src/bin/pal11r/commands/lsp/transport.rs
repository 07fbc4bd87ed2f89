//! Messages on standard input and output.
//!
//! `lsp_server` has a reader too, but it gives up at a bad header and trusts any length.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use lsp_server::{ErrorCode, Message, RequestId};
use serde_json::{Value, json};

const LENGTH_HEADER: &str = "content-length:";

/// Room for the largest source, with every character escaped.
const LONGEST_MESSAGE: usize = 8 * pal11r::MAX_SOURCE_BYTES;

/// What was sent in place of a message.
pub struct Malformed {
    id: Option<RequestId>,
    code: ErrorCode,
    cause: String,
}

pub type Incoming = Result<Message, Malformed>;

/// The messages that arrive from now on, until the input ends.
pub fn listen() -> io::Result<Receiver<Incoming>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(body) = read_body(&mut input)
            && sender.send(parse(&body)).is_ok()
        {}
    })?;
    Ok(receiver)
}

/// Skips all up to a header with a usable length, so that one bad frame costs only itself.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&size| size > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse().ok().filter(|&length: &usize| length <= LONGEST_MESSAGE);
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::with_capacity(length);
            return input.take(length as u64).read_to_end(&mut body).ok().map(|_| body);
        }
    }
}

fn parse(body: &[u8]) -> Incoming {
    serde_json::from_slice(body).map_err(|cause| match serde_json::from_slice::<Value>(body) {
        Ok(value) => Malformed {
            id: serde_json::from_value(value["id"].clone()).ok(),
            code: ErrorCode::InvalidRequest,
            cause: "this is not a request, a response or a notification".into(),
        },
        Err(_) => Malformed { id: None, code: ErrorCode::ParseError, cause: cause.to_string() },
    })
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    let mut frame = Vec::new();
    message.into().write(&mut frame)?;
    write(&frame)
}

/// `lsp_server` has no response without an id.
pub fn refuse(Malformed { id, code, cause }: Malformed) -> io::Result<()> {
    let error = json!({ "code": code as i32, "message": cause });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
}

fn write(frame: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(frame).and_then(|()| output.flush())
}
