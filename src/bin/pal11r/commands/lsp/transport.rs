//! Messages on standard input and output.
//!
//! `lsp_server` has a reader too, but it gives up at a bad header and trusts any length.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use lsp_server::{ErrorCode, Message, RequestId};
use serde_json::{Value, json};

const LENGTH_HEADER: &str = "content-length:";

/// Room for the largest source, with its tabs and line ends escaped.
const MAX_MESSAGE_BYTES: usize = pal11r::MAX_SOURCE_BYTES / 4 * 5;
/// How much of a longer message is kept, to find its id in.
const HEAD_BYTES: usize = 256;

/// What was sent in place of a message.
pub struct Malformed {
    id: Option<RequestId>,
    code: ErrorCode,
    pub cause: String,
    /// It may have been a valid message, such as an edit.
    pub is_too_large: bool,
}

pub type Incoming = Result<Message, Malformed>;

/// The messages that arrive from now on, until the input ends.
pub fn listen() -> io::Result<Receiver<Incoming>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = read(&mut input)
            && sender.send(message).is_ok()
        {}
    })?;
    Ok(receiver)
}

/// Skips all up to a header with a usable length, so that one bad frame costs only itself.
fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input
            .take(MAX_MESSAGE_BYTES as u64)
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&size| size > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse::<i32>().ok().and_then(|it| usize::try_from(it).ok());
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let kept = if length > MAX_MESSAGE_BYTES { HEAD_BYTES } else { length };
            let mut body = Vec::with_capacity(kept);
            input.take(kept as u64).read_to_end(&mut body).ok()?;
            io::copy(&mut input.take((length - kept) as u64), &mut io::sink()).ok()?;
            return Some(if kept == length { parse(&body) } else { Err(too_large(&body)) });
        }
    }
}

/// `head` is the start of the message, where editors put a request's id.
fn too_large(head: &[u8]) -> Malformed {
    let id = String::from_utf8_lossy(head).split_once("\"id\":").and_then(|(_, rest)| {
        serde_json::Deserializer::from_str(rest.split(',').next()?).into_iter().next()?.ok()
    });
    let cause = format!("a message is too large: the limit is {} MiB", MAX_MESSAGE_BYTES >> 20);
    Malformed { id, code: ErrorCode::InvalidRequest, cause, is_too_large: true }
}

fn parse(body: &[u8]) -> Incoming {
    serde_json::from_slice(body).map_err(|cause| match serde_json::from_slice::<Value>(body) {
        Ok(value) => Malformed {
            id: serde_json::from_value(value["id"].clone()).ok(),
            code: ErrorCode::InvalidRequest,
            cause: "this is not a request, a response or a notification".into(),
            is_too_large: false,
        },
        Err(_) => Malformed {
            id: None,
            code: ErrorCode::ParseError,
            cause: cause.to_string(),
            is_too_large: false,
        },
    })
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    let mut frame = Vec::new();
    message.into().write(&mut frame)?;
    write(&frame)
}

/// `lsp_server` has no response without an id.
pub fn refuse(Malformed { id, code, cause, .. }: Malformed) -> io::Result<()> {
    let error = json!({ "code": code as i32, "message": cause });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
}

fn write(frame: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(frame).and_then(|()| output.flush())
}
