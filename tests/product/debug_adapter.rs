//! `pal11r dap`, driven as an editor would.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::bugs::{self, program};
use crate::debugger::CALLS;
use crate::support::*;

struct Editor {
    adapter: Child,
    replies: BufReader<ChildStdout>,
    events: Vec<Value>,
}

impl Editor {
    fn start(folder: &Folder) -> Self {
        let mut adapter = folder.command("dap").stdin(Stdio::piped()).spawn().unwrap();
        let mut editor = Self {
            replies: BufReader::new(adapter.stdout.take().unwrap()),
            adapter,
            events: Vec::new(),
        };
        assert_eq!(editor.ask("initialize", json!({}))["supportsStepBack"], true);
        editor
    }

    fn read(&mut self) -> Value {
        let mut header = String::new();
        (0..2).for_each(|_| drop(self.replies.read_line(&mut header)));
        let mut body = vec![0; header.trim().rsplit(' ').next().unwrap().parse().unwrap()];
        self.replies.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    /// The body of the response, or its message if the request has failed.
    fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let body =
            json!({ "seq": 1, "type": "request", "command": command, "arguments": arguments })
                .to_string();
        write!(
            self.adapter.stdin.as_mut().unwrap(),
            "Content-Length: {}\r\n\r\n{body}",
            body.len()
        )
        .unwrap();
        loop {
            match self.read() {
                message if message["type"] == "event" => self.events.push(message),
                message => {
                    return message[if message["success"] == true { "body" } else { "message" }]
                        .clone();
                }
            }
        }
    }

    fn event(&mut self, name: &str) -> Value {
        loop {
            if let Some(index) = self.events.iter().position(|event| event["event"] == name) {
                return self.events.remove(index)["body"].clone();
            }
            let message = self.read();
            self.events.push(message);
        }
    }

    /// The reason for the stop that follows, and its line.
    fn go(&mut self, command: &str) -> String {
        self.ask(command, json!({ "threadId": 1 }));
        let reason = self.event("stopped")["reason"].as_str().unwrap().to_owned();
        format!("{reason} {}", self.ask("stackTrace", json!({}))["stackFrames"][0]["line"])
    }

    fn value(&mut self, expression: &str) -> String {
        self.ask("evaluate", json!({ "expression": expression }))["result"].as_str().unwrap()[..6]
            .into()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.adapter.stdin.take());
        self.adapter.wait().unwrap();
    }
}

#[test]
fn a_program_is_launched_stepped_and_inspected() {
    if !has_simh() {
        return;
    }
    let folder = program(CALLS);
    folder.write("pal11r.args", "a.mac --dialect macro11");
    let mut editor = Editor::start(&folder);
    editor.ask("launch", json!({ "stopOnEntry": true }));
    editor.event("initialized");
    let wanted = json!([{ "line": 13, "hitCondition": "2" }, { "line": 10 }, { "line": 90 }, { "line": 5, "condition": "Q" }]);
    let set = editor.ask(
        "setBreakpoints",
        json!({ "source": { "path": folder.path("./a.mac") }, "breakpoints": wanted }),
    )["breakpoints"]
        .clone();
    assert_eq!(
        [&set[1]["line"], &set[2]["verified"], &set[3]["verified"]],
        [&json!(11), &json!(false), &json!(false)]
    );
    assert_eq!(
        ["configurationDone", "continue"].map(|command| editor.go(command)),
        ["entry 5", "breakpoint 13"]
    );
    assert_eq!(editor.value("R0"), "000002");
    assert_eq!(
        editor.ask("variables", json!({ "variablesReference": 3 }))["variables"][1]["name"],
        "2(SP)"
    );
    editor.ask("setBreakpoints", json!({ "source": { "path": "a.mac" }, "breakpoints": [] }));
    let watched = editor.ask("dataBreakpointInfo", json!({ "name": "N" }));
    editor.ask("setDataBreakpoints", json!({ "breakpoints": [{ "dataId": watched["dataId"] }] }));
    assert_eq!(
        ["stepOut", "continue", "stepBack"].map(|command| editor.go(command)),
        ["step 16", "data breakpoint 19", "step 18"]
    );
    editor.ask("setVariable", json!({ "variablesReference": 4, "name": "N", "value": "\"HI" }));
    assert_eq!(
        editor.ask("readMemory", json!({ "memoryReference": "0x232", "count": 2 }))["data"],
        "SEk="
    );
    let code = editor.ask(
        "disassemble",
        json!({ "memoryReference": "0x204", "instructionOffset": -1, "instructionCount": 2 }),
    )["instructions"]
        .clone();
    assert_eq!([&code[0]["instruction"], &code[1]["instruction"]], ["MOV #1000,SP", "INC R1"]);
}

#[test]
fn the_user_can_type_pause_and_set_breakpoints_while_it_runs() {
    if has_simh() {
        let folder = program(bugs::DIALOGUE);
        let mut editor = Editor::start(&folder);
        editor.ask("launch", json!({ "program": folder.path("a.mac") }));
        editor.ask("configurationDone", json!({}));
        assert_eq!(editor.event("output")["output"], "A       ? ");
        editor.ask("setFunctionBreakpoints", json!({ "breakpoints": [] }));
        editor.ask("evaluate", json!({ "expression": "one", "context": "repl" }));
        while editor.event("output")["output"] != "ONE\r\n" {}
        assert_has(&editor.go("pause"), "pause");
        editor.ask("evaluate", json!({ "expression": "input x", "context": "repl" }));
        editor.ask("continue", json!({}));
        assert_eq!(editor.event("exited")["exitCode"], 0);
    }
}

#[test]
fn a_build_error_has_its_place_and_a_crash_its_cause() {
    let folder = program("GO: MOV R0|HALT");
    let mut editor = Editor::start(&folder);
    let launch = json!({ "args": ["a.mac", "--dialect", "macro11"] });
    assert_has(editor.ask("launch", launch.clone()).as_str().unwrap(), "a.mac:1:");
    assert_eq!(editor.event("output")["line"], 1);
    if has_simh() {
        folder.write("a.mac", program(bugs::NO_POP).text("a.mac"));
        editor.ask("launch", launch);
        assert_eq!(
            ["configurationDone", "stepBack"].map(|command| editor.go(command)),
            ["exception 5", "step 4"]
        );
    }
}
