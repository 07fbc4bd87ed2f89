//! `dap`: the debugger through the Debug Adapter Protocol.

mod breakpoints;
mod client;
mod launch;
mod memory;
mod variables;

use pal11r::debug::{Motion, Session, Stop};
use pal11r::run::Event;
use serde_json::{Value, json};

use crate::simulator;
use crate::status::{Failure, Outcome, Status};
use client::{Client, Request};

/// The body of a response, or the reason why the request has failed.
type Answer = Result<Value, String>;

const CAPABILITIES: [&str; 15] = [
    "ConfigurationDoneRequest",
    "ConditionalBreakpoints",
    "HitConditionalBreakpoints",
    "FunctionBreakpoints",
    "InstructionBreakpoints",
    "DataBreakpoints",
    "StepBack",
    "SteppingGranularity",
    "SetVariable",
    "SetExpression",
    "EvaluateForHovers",
    "ReadMemoryRequest",
    "WriteMemoryRequest",
    "DisassembleRequest",
    "TerminateRequest",
];

struct Adapter {
    client: Client,
    session: Session,
    stops_on_entry: bool,
    /// The numbers of the breakpoints that each kind of request, or each file, has set.
    groups: Vec<(String, usize)>,
    /// The address of each frame of the last backtrace.
    frames: Vec<u16>,
}

pub fn serve() -> Outcome {
    let client = Client::listen().map_err(Failure::usage)?;
    let mut adapter = loop {
        let Some(request) = client.next() else { return Ok(Status::Done) };
        match request.command() {
            "initialize" => {
                client.take_conventions(request.arguments());
                client.respond(
                    &request,
                    Ok(CAPABILITIES
                        .map(|name| (format!("supports{name}"), true))
                        .into_iter()
                        .collect()),
                );
            }
            "launch" => match launch::launch(request.arguments(), &client) {
                Ok(session) => {
                    client.respond(&request, Ok(Value::Null));
                    client.event("initialized", Value::Null);
                    let stops_on_entry = request.arguments()["stopOnEntry"] == true;
                    break Adapter {
                        client,
                        session,
                        stops_on_entry,
                        groups: Vec::new(),
                        frames: Vec::new(),
                    };
                }
                Err(cause) => client.respond(&request, Err(cause)),
            },
            "disconnect" => {
                client.respond(&request, Ok(Value::Null));
                return Ok(Status::Done);
            }
            _ => client.respond(&request, Err("no program has been launched".into())),
        }
    };
    while let Some(request) = adapter.client.next()
        && adapter.handle(&request)
    {
        if adapter.session.machine.is_lost() {
            adapter.client.say("stderr", &simulator::lost().message);
            adapter.client.event("terminated", Value::Null);
            adapter.client.refuse_until_disconnected("the simulator has ended");
            return Ok(Status::Trouble);
        }
    }
    Ok(Status::Done)
}

impl Adapter {
    /// False once the editor has disconnected.
    fn handle(&mut self, request: &Request) -> bool {
        let by_instruction = request.arguments()["granularity"] == "instruction";
        let pick =
            |line: Motion, instruction: Motion| if by_instruction { instruction } else { line };
        let motion = match request.command() {
            "continue" | "configurationDone" => Motion::Continue,
            "next" => pick(Motion::Next, Motion::NextInstruction),
            "stepIn" => pick(Motion::Step, Motion::Instruction),
            "stepOut" => Motion::Finish,
            "stepBack" => pick(Motion::ReverseNext, Motion::ReverseInstruction),
            "reverseContinue" => Motion::ReverseContinue,
            _ => return self.answer(request),
        };
        self.client.respond(request, Ok(json!({ "allThreadsContinued": true })));
        if request.command() == "configurationDone" {
            if let Some(stop) = self.session.stop_here() {
                self.report(stop);
                return true;
            } else if self.stops_on_entry {
                self.client.event(
                    "stopped",
                    json!({ "reason": "entry", "threadId": 1, "allThreadsStopped": true }),
                );
                return true;
            }
        }
        loop {
            let stop = self.session.go(motion);
            if !matches!(stop, Stop::Paused) {
                self.report(stop);
                return true;
            }
            // A request that needs the machine, such as one for a new breakpoint, only halts it for a moment.
            while let Some(request) = self.client.next_if_running() {
                if !self.answer(&request) {
                    return false;
                } else if request.command() == "terminate" {
                    return true;
                }
            }
            if self.client.take_pause() || motion != Motion::Continue {
                self.report(stop);
                return true;
            }
        }
    }

    fn answer(&mut self, request: &Request) -> bool {
        let arguments = request.arguments();
        let answer = match request.command() {
            "setBreakpoints"
            | "setFunctionBreakpoints"
            | "setInstructionBreakpoints"
            | "setDataBreakpoints" => self.set_breakpoints(request),
            "dataBreakpointInfo" => self.data_breakpoint_info(arguments),
            "stackTrace" => self.stack_trace(arguments),
            "scopes" => self.scopes(arguments),
            "variables" => self.variables(arguments),
            "evaluate" => self.evaluate(arguments),
            "setVariable" | "setExpression" => self.set_variable(arguments),
            "readMemory" => self.read_memory(arguments),
            "writeMemory" => self.write_memory(arguments),
            "disassemble" => self.disassemble(arguments),
            "setExceptionBreakpoints" | "pause" | "disconnect" | "terminate" => Ok(json!({})),
            other => Err(format!("the request `{other}` cannot be carried out now")),
        };
        self.client.respond(request, answer);
        if request.command() == "terminate" {
            self.client.event("terminated", Value::Null);
        }
        request.command() != "disconnect"
    }

    fn report(&mut self, stop: Stop) {
        self.client.take_pause();
        let is_waiting =
            self.session.machine.state().is_waiting || self.session.machine.is_blocked();
        let (reason, text, hit) = match stop {
            Stop::Lost => return,
            Stop::Done => ("step", None, None),
            Stop::Breakpoint { number, .. } => ("breakpoint", None, Some(number)),
            Stop::Watchpoint { number, old, new } => {
                ("data breakpoint", Some(format!("Watchpoint: {old} -> {new}")), Some(number))
            }
            Stop::Paused => (
                "pause",
                is_waiting.then(|| self.session.machine.awaited(Event::Interrupted)).flatten(),
                None,
            ),
            Stop::Beginning => ("entry", Some("This is as far back as the run goes.".into()), None),
            Stop::Refused(cause) => ("step", Some(cause), None),
            Stop::Ended(ending) => {
                ending
                    .lines(&self.session.target())
                    .iter()
                    .for_each(|line| self.client.say("console", line));
                if ending.is_normal {
                    crate::commands::run::report::state_lines(ending.values)
                        .iter()
                        .for_each(|line| self.client.say("console", line));
                    self.client.event("exited", json!({ "exitCode": 0 }));
                    return self.client.event("terminated", Value::Null);
                }
                let body = json!({ "reason": "exception", "description": ending.cause, "text": ending.cause, "threadId": 1, "allThreadsStopped": true });
                return self.client.event("stopped", body);
            }
        };
        text.iter().for_each(|text| self.client.say("console", text));
        self.client.event("stopped", json!({ "reason": reason, "text": text, "threadId": 1, "allThreadsStopped": true, "hitBreakpointIds": Vec::from_iter(hit) }));
    }
}
