//! The memory view and the disassembly view.

use std::path::{self, Path};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::{Adapter, Answer};

const ADDRESS_SPACE: i64 = 1 << 16;
const MAX_INSTRUCTIONS: i64 = 10_000;

/// A source file, as the protocol names one.
pub fn source(file: &str) -> Value {
    let name = Path::new(file).file_name().unwrap_or_default().to_string_lossy();
    json!({ "name": name, "path": path::absolute(file).unwrap_or(file.into()).to_string_lossy() })
}

/// Editors take a reference for a number, and read it as hexadecimal or as decimal.
pub fn reference(address: i64) -> String {
    if address < 0 { address.to_string() } else { format!("0x{address:04X}") }
}

/// The reference under `key`, plus the request's offset.
pub fn address(arguments: &Value, key: &str) -> Result<i64, String> {
    let text = arguments[key].as_str().unwrap_or_default();
    let base = text
        .strip_prefix("0x")
        .map_or_else(|| text.parse(), |digits| i32::from_str_radix(digits, 16));
    let offset = arguments["offset"].as_i64().unwrap_or(0).clamp(-ADDRESS_SPACE, ADDRESS_SPACE);
    Ok(i64::from(base.map_err(|_| format!("`{text}` is no memory reference"))?) + offset)
}

impl Adapter {
    pub(super) fn read_memory(&mut self, arguments: &Value) -> Answer {
        let (start, count) = (
            address(arguments, "memoryReference")?,
            arguments["count"].as_i64().unwrap_or(0).max(0),
        );
        let bytes: Vec<_> = (start..start.saturating_add(count))
            .map_while(|at| self.session.machine.byte(at.try_into().ok()?))
            .collect();
        Ok(
            json!({ "address": reference(start), "data": BASE64_STANDARD.encode(&bytes), "unreadableBytes": count - bytes.len() as i64 }),
        )
    }

    pub(super) fn write_memory(&mut self, arguments: &Value) -> Answer {
        let bytes = BASE64_STANDARD
            .decode(arguments["data"].as_str().unwrap_or_default())
            .map_err(|cause| cause.to_string())?;
        let start = u16::try_from(address(arguments, "memoryReference")?).ok();
        let start = start
            .filter(|&start| usize::from(start) + bytes.len() <= pal11r::Image::IO_PAGE.into())
            .ok_or("there is no memory there")?;
        self.session.write_bytes(start, &bytes);
        Ok(json!({ "bytesWritten": bytes.len() }))
    }

    pub(super) fn disassemble(&mut self, arguments: &Value) -> Answer {
        let number = |key: &str| {
            arguments[key].as_i64().unwrap_or(0).clamp(-MAX_INSTRUCTIONS, MAX_INSTRUCTIONS)
        };
        let (mut at, offset) =
            (address(arguments, "memoryReference")? & !1, number("instructionOffset"));
        let mut entries = Vec::new();
        for _ in offset..0 {
            let fits = |size: &i64| self.instruction(at - size, at).1 == *size;
            let size = [6, 4].into_iter().find(fits).unwrap_or(2);
            entries.insert(0, self.instruction(at - size, at).0);
            at -= size;
        }
        at = address(arguments, "memoryReference")? & !1;
        for _ in 0..offset + number("instructionCount") {
            let (entry, size) = self.instruction(at, ADDRESS_SPACE);
            entries.push(entry);
            at += size;
        }
        let wanted = entries
            .into_iter()
            .skip(offset.max(0) as usize)
            .take(number("instructionCount").max(0) as usize);
        Ok(json!({ "instructions": wanted.collect::<Vec<_>>() }))
    }

    /// The instruction at `at` and its size. A word is shown alone if it is data, or if its instruction would pass `end`.
    fn instruction(&mut self, at: i64, end: i64) -> (Value, i64) {
        let Some((address, word)) = u16::try_from(at)
            .ok()
            .and_then(|address| Some((address, self.session.machine.word(address)?)))
        else {
            return (
                json!({ "address": reference(at), "instruction": "", "presentationHint": "invalid" }),
                2,
            );
        };
        let (text, size) = match self.session.machine.disassemble(address) {
            (text, size)
                if at + i64::from(size) <= end && !self.session.machine.is_data(address) =>
            {
                (text, size)
            }
            _ => (format!("{word:06o}"), 2),
        };
        let words = (0..size)
            .step_by(2)
            .filter_map(|offset| self.session.machine.word(address.wrapping_add(offset)));
        let words: Vec<_> = words.map(|word| format!("{word:06o}")).collect();
        let mut entry = json!({ "address": reference(at), "instruction": text, "instructionBytes": format!("{address:06o}: {}", words.join(" ")) });
        let frame = self.session.frames_at(address, 0).swap_remove(0);
        if let Some(location) = frame.location {
            (entry["location"], entry["line"]) =
                (source(&location.file), json!(self.client.line_for_editor(location.line)));
            entry["symbol"] = json!(frame.name);
        }
        (entry, size.into())
    }
}
