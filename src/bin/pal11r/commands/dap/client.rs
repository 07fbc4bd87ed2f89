//! The editor's end: its requests, our responses and events, and its debug console as the machine's terminal.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use pal11r::run::Console;
use serde_json::{Value, json};

use super::Answer;
use crate::framing;
use crate::signals::POLL;

pub struct Request(Value);

impl Request {
    pub fn command(&self) -> &str {
        self.0["command"].as_str().unwrap_or_default()
    }

    pub fn arguments(&self) -> &Value {
        &self.0["arguments"]
    }
}

#[derive(Clone)]
pub struct Client(Rc<RefCell<Inner>>);

struct Inner {
    /// `None` stands for a message that is no JSON.
    incoming: Receiver<Option<Value>>,
    /// Requests that came while the program ran.
    waiting: VecDeque<Request>,
    keys: VecDeque<u8>,
    is_paused: bool,
    is_mid_line: bool,
    sequence: u64,
    /// The number that the editor gives the first line.
    first_line: usize,
}

impl Client {
    pub fn listen() -> io::Result<Self> {
        let incoming = framing::listen(|frame| serde_json::from_slice(&frame.ok()?).ok())?;
        let (waiting, keys) = (VecDeque::new(), VecDeque::new());
        Ok(Self(Rc::new(RefCell::new(Inner {
            incoming,
            waiting,
            keys,
            is_paused: false,
            is_mid_line: false,
            sequence: 0,
            first_line: 1,
        }))))
    }

    pub fn take_conventions(&self, arguments: &Value) {
        self.0.borrow_mut().first_line = usize::from(arguments["linesStartAt1"] != false);
    }

    pub fn line_for_editor(&self, line: usize) -> usize {
        line + self.0.borrow().first_line - 1
    }

    pub fn line_from_editor(&self, line: usize) -> usize {
        line.saturating_add(1) - self.0.borrow().first_line
    }

    /// `None` once the editor has gone.
    pub fn next(&self) -> Option<Request> {
        loop {
            if let Some(request) = self.next_if_running() {
                return Some(request);
            }
            let message = self.0.borrow().incoming.recv().ok()?;
            self.accept(message, false);
        }
    }

    /// A request that came while the program ran.
    pub fn next_if_running(&self) -> Option<Request> {
        self.0.borrow_mut().waiting.pop_front()
    }

    fn accept(&self, message: Option<Value>, is_running: bool) {
        let Some(request) = message.map(Request) else {
            return self.say("stderr", "a message from the editor is no JSON, or is too large");
        };
        match (request.command(), request.arguments()["expression"].as_str()) {
            _ if request.0["type"] != "request" => {}
            ("threads", _) => {
                self.respond(&request, Ok(json!({ "threads": [{ "id": 1, "name": "PDP-11" }] })))
            }
            ("pause", _) if is_running => {
                self.0.borrow_mut().is_paused = true;
                self.respond(&request, Ok(Value::Null));
            }
            ("evaluate", Some(text)) if is_running && request.arguments()["context"] == "repl" => {
                let answer = self.type_line(text.strip_prefix("input ").unwrap_or(text));
                self.respond(&request, answer);
            }
            _ => self.0.borrow_mut().waiting.push_back(request),
        }
    }

    /// Takes what comes within `patience`, while the program runs.
    fn poll(&self, patience: Duration) {
        let message = self.0.borrow().incoming.recv_timeout(patience);
        match message {
            Ok(message) => self.accept(message, true),
            Err(RecvTimeoutError::Disconnected) => self.0.borrow_mut().is_paused = true,
            Err(RecvTimeoutError::Timeout) => {}
        }
    }

    pub fn take_pause(&self) -> bool {
        std::mem::take(&mut self.0.borrow_mut().is_paused)
    }

    pub fn type_line(&self, text: &str) -> Answer {
        if !text.is_ascii() {
            return Err("the keyboard has only ASCII".into());
        }
        self.0.borrow_mut().keys.extend(text.bytes().chain([b'\r']));
        Ok(json!({ "result": "", "variablesReference": 0 }))
    }

    pub fn refuse_until_disconnected(&self, cause: &str) {
        while let Some(request) = self.next() {
            if request.command() == "disconnect" {
                return self.respond(&request, Ok(Value::Null));
            }
            self.respond(&request, Err(cause.into()));
        }
    }

    fn send(&self, mut message: Value, body: Value) {
        let mut inner = self.0.borrow_mut();
        inner.sequence += 1;
        message["seq"] = json!(inner.sequence);
        if !body.is_null() {
            message["body"] = body;
        }
        inner.is_paused |= framing::send(&message.to_string()).is_err();
    }

    pub fn respond(&self, request: &Request, answer: Answer) {
        let mut message = json!({ "type": "response", "request_seq": request.0["seq"], "command": request.command(), "success": answer.is_ok() });
        let body = answer.unwrap_or_else(|cause| {
            message["message"] = json!(cause);
            Value::Null
        });
        self.send(message, body);
    }

    pub fn event(&self, name: &str, body: Value) {
        self.send(json!({ "type": "event", "event": name }), body);
    }

    /// Prints a line of the debugger's in the debug console.
    pub fn say(&self, category: &str, line: &str) {
        let start = if std::mem::take(&mut self.0.borrow_mut().is_mid_line) { "\n" } else { "" };
        self.event("output", json!({ "category": category, "output": format!("{start}{line}\n") }));
    }
}

impl Console for Client {
    fn print(&mut self, text: &[u8]) {
        self.0.borrow_mut().is_mid_line = !text.ends_with(b"\n");
        self.event(
            "output",
            json!({ "category": "stdout", "output": String::from_utf8_lossy(text) }),
        );
    }

    fn has_key(&mut self) -> bool {
        !self.0.borrow().keys.is_empty()
    }

    fn take_key(&mut self) -> Option<u8> {
        self.0.borrow_mut().keys.pop_front()
    }

    fn is_interrupted(&mut self) -> bool {
        self.poll(Duration::ZERO);
        let inner = self.0.borrow();
        inner.is_paused || !inner.waiting.is_empty()
    }

    fn wait(&mut self) -> bool {
        self.poll(POLL);
        true
    }
}
