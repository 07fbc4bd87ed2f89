//! The requests that set breakpoints.

use pal11r::debug::Trigger;
use serde_json::{Value, json};

use super::client::Request;
use super::{Adapter, Answer, memory};
use crate::commands::debug::paths;

/// The hit from which a breakpoint stops the program: `5`, `>= 5` or `> 4`.
fn first_hit(text: &str) -> Result<u64, String> {
    let digits = text.trim_start_matches(['>', '=', ' ']).trim_end();
    let count: u64 =
        digits.parse().map_err(|_| format!("`{text}` is no hit count; write a decimal number"))?;
    Ok(count.saturating_add((text.contains('>') && !text.contains('=')).into()))
}

impl Adapter {
    /// Each request replaces all breakpoints of its kind, or of its file.
    pub(super) fn set_breakpoints(&mut self, request: &Request) -> Answer {
        let path = request.arguments()["source"]["path"].as_str();
        let file = path.map(|path| paths::file_named(&self.session, path));
        let group = file.clone().and_then(Result::ok).unwrap_or_else(|| request.command().into());
        for (_, number) in self.groups.extract_if(.., |(own, _)| *own == group) {
            self.session.breakpoints.retain(|breakpoint| breakpoint.number != number);
        }
        let wanted = request.arguments()["breakpoints"].as_array().into_iter().flatten();
        let answers = wanted.map(|wanted| {
            self.add(wanted, file.clone(), &group)
                .unwrap_or_else(|cause| json!({ "verified": false, "message": cause }))
        });
        Ok(json!({ "breakpoints": answers.collect::<Vec<_>>() }))
    }

    fn add(&mut self, wanted: &Value, file: Option<Result<String, String>>, group: &str) -> Answer {
        let text = |key: &str| wanted[key].as_str().filter(|text| !text.trim().is_empty());
        let (file, stops_from) =
            (file.transpose()?, text("hitCondition").map_or(Ok(1), first_hit)?);
        let address = text("instructionReference")
            .map(|_| memory::address(wanted, "instructionReference"))
            .transpose()?;
        let address = address.map(|address| format!("{:o}", address as u16));
        let trigger = match (
            &file,
            wanted["line"].as_u64(),
            text("dataId"),
            address.as_deref().or(text("name")),
        ) {
            (Some(file), Some(line), ..) => {
                Trigger::Line(file, self.client.line_from_editor(line as usize))
            }
            (_, _, Some(place), _) => Trigger::Watch(place),
            (.., Some(place)) => Trigger::Address(place),
            _ => return Err("the breakpoint has no place".into()),
        };
        let breakpoint = self.session.add_breakpoint(trigger, text("condition"))?;
        breakpoint.stops_from = stops_from;
        self.groups.push((group.into(), breakpoint.number));
        let mut answer = json!({ "id": breakpoint.number, "verified": true });
        if let Some((file, line)) = &breakpoint.line {
            answer["line"] = json!(self.client.line_for_editor(*line));
            if wanted["line"].is_null() {
                answer["source"] = super::memory::source(file);
            }
        }
        Ok(answer)
    }

    pub(super) fn data_breakpoint_info(&mut self, arguments: &Value) -> Answer {
        let name = arguments["name"].as_str().unwrap_or_default();
        Ok(match self.session.evaluate(name) {
            Ok(value) if let Some(address) = value.address() => {
                let place =
                    if value.is_byte() { name.to_owned() } else { format!("@#{address:o}") };
                json!({ "dataId": place, "description": format!("{name} at {address:06o}"), "accessTypes": ["write"] })
            }
            Ok(_) => {
                json!({ "dataId": null, "description": "only a word or a byte of memory can be watched" })
            }
            Err(cause) => json!({ "dataId": null, "description": cause }),
        })
    }
}
