//! Telling the user how a run ended, and what the machine then held.

use std::collections::HashMap;

use pal11r::Processor;
use pal11r::model::Statement;
use pal11r::simh::{Crash, Stop};
use serde_json::{Map, json};

use super::script::TRACE_LENGTH;
use super::show::Window;
use super::simulator::Ending;
use crate::commands::program::Program;
use crate::messages::{Details, Message, Messages, Place};
use crate::status::Status;

/// From the top bit down.
const CONDITION_CODES: [&str; 4] = ["N", "Z", "V", "C"];

/// How many of the last instructions show where a loop is.
const LOOP_LENGTH: usize = 200;

pub fn print(
    Ending { stop, timeout }: &Ending,
    program: &Program,
    processor: Processor,
    windows: &[Window],
    is_traced: bool,
    messages: Messages,
) -> Status {
    let what = match (timeout, stop) {
        (Some(limit), _) => format!("timed out after {} s", limit.as_secs_f64()),
        (None, Some(Stop { is_halt: false, reason, .. })) => format!("stopped ({reason})"),
        (None, _) => "halted".to_owned(),
    };
    let Some(stop) = stop else {
        messages.print(&Message::new("error", &what));
        return Status::Errors;
    };
    let crash = Crash::diagnose(stop, &program.image, processor);
    let is_valid = stop.is_halt && crash.is_none() && program.holds(stop.address());
    let (address, mut cause, vector, help) = match crash {
        Some(Crash { address, cause, vector, help, .. }) => (address, cause, vector, help),
        None => {
            let help = if stop.is_halt { None } else { looping(stop, program) };
            (stop.address(), format!("{what} at {:06o}", stop.address()), None, help)
        }
    };
    let statement = program.model.statement_at(address).map(|it| (it.location(), it.calls()));
    if statement.is_none() && !is_valid {
        cause += &format!(" ({address:06o}: {})", disassembled(address, stop, program));
    }
    let mut message = Message::new(if is_valid { "note" } else { "error" }, &cause);
    if let Some((location, calls)) = &statement {
        message = message.at(Some(Place::from(location)));
        message.relate(calls);
    }
    (message.help, message.details) = (help.as_deref(), state(stop, windows));
    message
        .details
        .keys
        .extend([("address".into(), json!(address)), ("vector".into(), json!(vector))]);
    if is_traced {
        trace(stop, program, &mut message.details);
    }
    messages.print(&message);
    if is_valid { Status::Done } else { Status::Errors }
}

fn disassembled(address: u16, stop: &Stop, program: &Program) -> String {
    let simulators =
        || stop.history.iter().rfind(|(at, _)| *at == address).map(|(_, text)| text.clone());
    program
        .image
        .instruction(address)
        .map(|instruction| instruction.text)
        .or_else(simulators)
        .unwrap_or_default()
}

/// The stretch of the last instructions, if they repeat.
fn looping(stop: &Stop, program: &Program) -> Option<String> {
    let mut last: Vec<_> =
        stop.history.iter().rev().take(LOOP_LENGTH).map(|&(address, _)| address).collect();
    last.sort_unstable();
    let repeated: Vec<_> =
        last.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
    let [low, high] = [*repeated.first()?, *repeated.last()?].map(|address| {
        match program.model.statement_at(address).map(Statement::location) {
            Some(location) => {
                format!("{address:06o} ({}:{})", location.file, location.line)
            }
            None => format!("{address:06o}"),
        }
    });
    Some(if low == high {
        format!("it was looping at {low}")
    } else {
        format!("it was looping from {low} to {high}")
    })
}

/// The registers, the condition codes, and the memory that was asked for.
fn state(stop: &Stop, windows: &[Window]) -> Details {
    let registers: Vec<_> =
        Stop::REGISTERS.into_iter().filter_map(|name| Some((name, stop.register(name)?))).collect();
    let status = stop.register("PSW");
    let codes: Vec<_> = CONDITION_CODES
        .into_iter()
        .zip((0..4).rev())
        .filter_map(|(name, bit)| Some((name, status? >> bit & 1)))
        .collect();
    let octal = registers.iter().map(|(name, value)| format!("{name}={value:06o}"));
    let cells: Vec<_> =
        octal.chain(codes.iter().map(|(name, bit)| format!("{name}={bit}"))).collect();
    let object = |pairs: &[(&str, u16)]| {
        pairs
            .iter()
            .map(|&(name, value)| (name.to_owned(), json!(value)))
            .collect::<Map<_, _>>()
            .into()
    };
    Details {
        before: Vec::new(),
        after: cells
            .chunks(6)
            .map(|row| row.join(" "))
            .chain(windows.iter().flat_map(|window| window.lines(stop)))
            .collect(),
        keys: Map::from_iter([
            ("registers".into(), object(&registers)),
            ("condition_codes".into(), object(&codes)),
            ("memory".into(), windows.iter().map(|window| window.json(stop)).collect()),
        ]),
    }
}

fn trace(stop: &Stop, program: &Program, details: &mut Details) {
    let (hidden, shown) = stop.history.split_at(stop.history.len().saturating_sub(TRACE_LENGTH));
    if !hidden.is_empty() {
        details.before.push(format!("(only the last {TRACE_LENGTH} instructions are shown)"));
    }
    let (mut known, mut steps) = (HashMap::new(), Vec::new());
    for &(address, _) in shown {
        let (line, step) = known.entry(address).or_insert_with(|| match program.model.statement_at(address) {
Some(statement) => {
let (location, text, calls) = (statement.location(), statement.text(), statement.calls());
                let (place, text) = (format!("{}:{}", location.file, location.line), text.trim());
                let caller = calls.last().map(|call| format!("{}:{}", call.location.file, call.location.line));
                let from = caller.as_ref().map(|caller| format!("  (from {caller})")).unwrap_or_default();
                let step = json!({ "address": address, "file": location.file, "line": location.line, "text": text, "from": caller });
                (format!("{address:06o}  {place:16} {text}{from}"), step)
            }
            None => {
                let text = disassembled(address, stop, program);
                (format!("{address:06o}  {text}"), json!({ "address": address, "file": null, "line": null, "text": text, "from": null }))
            }
        });
        details.before.push(line.clone());
        steps.push(step.clone());
    }
    details.keys.extend([
        ("trace".into(), steps.into()),
        ("trace_is_cut".into(), json!(!hidden.is_empty())),
    ]);
}
