//! Frames, variables and expressions.

use pal11r::Image;
use pal11r::debug::{self, Frame};
use pal11r::run::Values;
use serde_json::{Value, json};

use super::memory::{reference, source};
use super::{Adapter, Answer};

/// A scope's reference is its position here, from 1.
const SCOPES: [&str; 4] = ["Registers", "Condition codes", "Stack", "Data"];
const STACK_WORDS: usize = 16;

/// `key` is the name that the request gives to a value's text.
fn shown(key: &str, value: debug::Value) -> Value {
    json!({ key: value.to_string(), "variablesReference": 0, "memoryReference": reference(value.address().unwrap_or(value.number).into()) })
}

impl Adapter {
    pub(super) fn stack_trace(&mut self, arguments: &Value) -> Answer {
        let frames = self.session.backtrace();
        self.frames = frames.iter().map(|frame| frame.address).collect();
        let entry = |(id, Frame { name, address, location }): (usize, Frame)| {
            let mut entry = json!({ "id": id + 1, "name": name, "line": 0, "column": 0, "instructionPointerReference": reference(address.into()) });
            if let Some(location) = location {
                (entry["source"], entry["line"]) =
                    (source(&location.file), json!(self.client.line_for_editor(location.line)));
                entry["column"] = json!(1);
            }
            entry
        };
        let count = |key: &str| {
            arguments[key].as_u64().filter(|&count| count > 0).map(|count| count as usize)
        };
        let wanted = frames
            .into_iter()
            .enumerate()
            .skip(count("startFrame").unwrap_or(0))
            .take(count("levels").unwrap_or(usize::MAX));
        Ok(
            json!({ "stackFrames": wanted.map(entry).collect::<Vec<_>>(), "totalFrames": self.frames.len() }),
        )
    }

    fn select_frame(&mut self, arguments: &Value) {
        self.session.selected = arguments["frameId"]
            .as_u64()
            .filter(|&id| id > 1)
            .and_then(|id| self.frames.get(id as usize - 1).copied());
    }

    pub(super) fn scopes(&mut self, arguments: &Value) -> Answer {
        self.select_frame(arguments);
        let scopes = SCOPES.iter().zip(1..).map(|(name, number)| json!({ "name": name, "variablesReference": number, "expensive": false }));
        Ok(json!({ "scopes": scopes.collect::<Vec<_>>() }))
    }

    pub(super) fn variables(&mut self, arguments: &Value) -> Answer {
        let state = self.session.machine.state();
        let values = Values::from(state);
        let named: Vec<(String, debug::Value)> = match arguments["variablesReference"].as_u64() {
            Some(1) => values
                .registers()
                .chain([("PSW", Some(state.status))])
                .filter_map(|(name, value)| Some((name.into(), value?.into())))
                .collect(),
            Some(2) => {
                let codes = values.condition_codes().map(|(name, bit)| json!({ "name": name, "value": bit.unwrap_or(0).to_string(), "variablesReference": 0 }));
                return Ok(json!({ "variables": codes.collect::<Vec<_>>() }));
            }
            Some(3) => {
                // The stack usually starts just below the program.
                let end = self
                    .session
                    .machine
                    .target
                    .image
                    .start()
                    .filter(|&start| start >= state.stack())
                    .unwrap_or(Image::IO_PAGE);
                let names = (state.stack()..end)
                    .step_by(2)
                    .take(if state.stack() == 0 { 0 } else { STACK_WORDS })
                    .map(|at| format!("{:o}(SP)", at - state.stack()));
                names
                    .filter_map(|name| Some((name.clone(), self.session.evaluate(&name).ok()?)))
                    .collect()
            }
            Some(4) => self.session.data(),
            _ => return Err("there is no such scope".into()),
        };
        let entry = |(name, value): (String, debug::Value)| {
            let mut entry = shown("value", value);
            (entry["name"], entry["evaluateName"]) = (json!(name), json!(name));
            entry
        };
        Ok(json!({ "variables": named.into_iter().map(entry).collect::<Vec<_>>() }))
    }

    pub(super) fn evaluate(&mut self, arguments: &Value) -> Answer {
        self.select_frame(arguments);
        let text = arguments["expression"].as_str().unwrap_or_default();
        match text.strip_prefix("input ").filter(|_| arguments["context"] == "repl") {
            Some(line) => self.client.type_line(line),
            None => Ok(shown("result", self.session.evaluate(text)?)),
        }
    }

    pub(super) fn set_variable(&mut self, arguments: &Value) -> Answer {
        let place =
            arguments["name"].as_str().or(arguments["expression"].as_str()).unwrap_or_default();
        // When a value is edited, the editor sends back all the text that was shown, and not only the number.
        let value =
            arguments["value"].as_str().unwrap_or_default().split("  ").next().unwrap_or_default();
        let value = self.session.assign(&format!("{place} = {value}"))?;
        Ok(if value.address().is_none() && place.len() == 1 {
            json!({ "value": value.number.to_string() })
        } else {
            shown("value", value)
        })
    }
}
