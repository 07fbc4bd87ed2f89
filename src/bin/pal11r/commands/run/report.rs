//! Telling the user how a run ended, and what the machine then held.

use std::rc::Rc;

use pal11r::run::{Ending, Machine, Values};
use serde_json::{Map, Value, json};

use crate::messages::{Details, Message, Messages, Place};

pub fn print(ending: &Ending, machine: &mut Machine, mut details: Details, messages: Messages) {
    if let Some((address, cause)) = &ending.warning {
        print_at(machine, *address, Message::new("warning", cause), messages);
    }
    let mut cause = ending.cause.clone();
    if !ending.is_normal && machine.statement(&Rc::clone(&machine.target), ending.address).is_none()
    {
        cause += &format!(" ({:06o}: {})", ending.address, machine.disassemble(ending.address).0);
    }
    details.after.splice(..0, state_lines(ending.values));
    details.keys.extend(state_keys(ending.values));
    details.keys.extend([
        ("address".into(), json!(ending.address)),
        ("vector".into(), json!(ending.vector)),
    ]);
    let level = if ending.is_normal { "note" } else { "error" };
    print_at(
        machine,
        ending.address,
        Message { help: ending.help.as_deref(), details, ..Message::new(level, &cause) },
        messages,
    );
}

/// Prints `message` with the line that the instruction at `address` comes from.
fn print_at(machine: &mut Machine, address: u16, message: Message<'_>, messages: Messages) {
    let place = machine
        .statement(&Rc::clone(&machine.target), address)
        .map(|it| (it.location(), it.calls()));
    let mut message = message;
    if let Some((location, calls)) = &place {
        message = message.at(Some(Place::from(location)));
        message.relate(calls);
    }
    messages.print(&message);
}

/// The registers and the condition codes.
pub fn state_lines(values: Values) -> Vec<String> {
    let registers =
        values.registers().filter_map(|(name, value)| Some(format!("{name}={:06o}", value?)));
    let codes = values.condition_codes().filter_map(|(name, bit)| Some(format!("{name}={}", bit?)));
    registers.chain(codes).collect::<Vec<_>>().chunks(6).map(|row| row.join(" ")).collect()
}

pub fn state_keys(values: Values) -> Map<String, Value> {
    let entry = |(name, value): (&str, Option<u16>)| (name.to_owned(), json!(value));
    Map::from_iter([
        ("registers".into(), Value::Object(values.registers().map(entry).collect())),
        ("condition_codes".into(), Value::Object(values.condition_codes().map(entry).collect())),
    ])
}
