//! Messages on standard input and output.
//!
//! `lsp_server` has a reader too, but it gives up at a bad header and trusts any length.

use std::io;
use std::sync::mpsc::Receiver;

use lsp_server::{ErrorCode, Message, RequestId};
use serde_json::{Value, json};

use crate::framing::{self, MAX_MESSAGE_BYTES};

/// What was sent in place of a message.
pub struct Malformed {
    id: Option<RequestId>,
    code: ErrorCode,
    pub cause: String,
    /// The input may have been a valid message, such as an edit.
    pub is_too_large: bool,
}

pub type Incoming = Result<Message, Malformed>;

/// The messages that arrive from now on, until the input ends.
pub fn listen() -> io::Result<Receiver<Incoming>> {
    framing::listen(|frame| frame.map_or_else(|head| Err(too_large(&head)), |body| parse(&body)))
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
    message.into().write(&mut io::stdout().lock())
}

/// `lsp_server` has no response without an id.
pub fn refuse(Malformed { id, code, cause, .. }: Malformed) -> io::Result<()> {
    let error = json!({ "code": code as i32, "message": cause });
    framing::send(&json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string())
}
