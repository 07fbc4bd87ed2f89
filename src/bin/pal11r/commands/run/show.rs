//! `--show`: finding the memory that is asked for, and printing it.

use pal11r::Image;
use pal11r::run::{Machine, Target, Values, characters};
use pal11r::simh::Stop;
use serde_json::json;

use crate::commands::program::addresses;
use crate::messages::Details;
use crate::status::Failure;
use crate::values::octal;

pub struct Window {
    name: String,
    /// The register that `offset` counts from, if any.
    register: Option<usize>,
    offset: u16,
    words: u16,
}

/// A name that several modules have gives a window for each.
pub fn resolve(asked: &[(String, u16)], target: &Target) -> Result<Vec<Window>, Failure> {
    let mut windows = Vec::new();
    for &(ref place, words) in asked {
        let refuse = |cause: &str| Failure::usage(format_args!("cannot show `{place}`: {cause}"));
        let (base, offset) = place.split_once('+').unwrap_or((place, "0"));
        let is_named = |&number: &usize| {
            [Stop::REGISTERS[number], &format!("R{number}")].contains(&&*base.to_ascii_uppercase())
        };
        if let Some(number) = (0..Stop::REGISTERS.len())
            .find(is_named)
            .filter(|_| target.model.values_of(base).is_empty())
        {
            windows.push(Window {
                name: place.clone(),
                register: Some(number),
                offset: octal(offset).map_err(refuse)?,
                words,
            });
            continue;
        }
        let values = addresses(place, &target.model).map_err(refuse)?;
        for &(ref module, offset) in &values {
            if u32::from(offset) + 2 * u32::from(words) > Image::IO_PAGE.into() {
                return Err(refuse("that reaches the I/O page, which is not memory"));
            }
            let name =
                if values.len() > 1 { format!("{place} in {module}") } else { place.clone() };
            windows.push(Window { name, register: None, offset, words });
        }
    }
    Ok(windows)
}

/// `values` has the registers at the stop.
pub fn add(windows: &[Window], machine: &mut Machine, values: Values, details: &mut Details) {
    let mut entries = Vec::new();
    for Window { name, register, offset, words } in windows {
        let start = register.and_then(|number| values.0[number]).unwrap_or(0).wrapping_add(*offset);
        // From an odd address, the words are pairs of bytes.
        let read =
            |at: u16| Some((at, u16::from_le_bytes([machine.byte(at)?, machine.byte(at + 1)?])));
        let rows: Vec<_> =
            (start..Image::IO_PAGE - 1).step_by(2).take((*words).into()).map_while(read).collect();
        details.after.push(format!("{name}:"));
        details.after.extend(rows.iter().map(|&(address, word)| {
            format!(
                "  {address:06o}  {word:06o}  {:6}.  {}",
                word.cast_signed(),
                characters(&word.to_le_bytes())
            )
        }));
        let words: Vec<_> = rows.iter().map(|&(_, word)| word).collect();
        let text: String = words.iter().map(|word| characters(&word.to_le_bytes())).collect();
        entries.push(json!({ "name": name, "address": start, "words": words, "text": text }));
    }
    details.keys.insert("memory".into(), entries.into());
}
