//! `--show`: finding the memory that is asked for, and printing it.

use pal11r::Image;
use serde_json::{Value, json};

use crate::commands::program::Program;
use crate::status::Failure;
use crate::values::octal;
use pal11r::simh::Stop;

pub struct Window {
    name: String,
    pub address: u16,
    /// Its last byte.
    pub last: u16,
}

/// A name that several modules have gives a window for each.
pub fn resolve(asked: &[(String, u16)], program: &Program) -> Result<Vec<Window>, Failure> {
    let mut windows = Vec::new();
    for (place, count) in asked {
        let refuse = |cause: &str| Failure::usage(format_args!("cannot show `{place}`: {cause}"));
        let (base, offset) = place.split_once('+').unwrap_or((place, "0"));
        let values = match program.model.layout().map(|_| program.model.values_of(base)) {
            _ if base.starts_with(|first: char| first.is_ascii_digit()) => {
                vec![(String::new(), octal(base).map_err(refuse)?)]
            }
            None => return Err(refuse("a load file has no symbols")),
            Some(values) if values.is_empty() => return Err(refuse("no module has such a symbol")),
            Some(values) => values,
        };
        for (module, value) in &values {
            let address = value.wrapping_add(octal(offset).map_err(refuse)?);
            let last = u32::from(address) + 2 * u32::from(*count) - 1;
            let last = u16::try_from(last).ok().filter(|&last| last < Image::IO_PAGE);
            let last =
                last.ok_or_else(|| refuse("that reaches the I/O page, which is not memory"))?;
            let name =
                if values.len() > 1 { format!("{place} in {module}") } else { place.clone() };
            windows.push(Window { name, address, last });
        }
    }
    Ok(windows)
}

impl Window {
    /// Each word with its address. From an odd address, they are pairs of bytes.
    fn words(&self, stop: &Stop) -> impl Iterator<Item = (u16, u16)> {
        (self.address..self.last)
            .step_by(2)
            .filter_map(|at| Some((at, u16::from_le_bytes([stop.byte(at)?, stop.byte(at + 1)?]))))
    }

    pub fn lines(&self, stop: &Stop) -> impl Iterator<Item = String> {
        let rows = self.words(stop).map(|(address, word)| {
            format!("  {address:06o}  {word:06o}  {:6}.  {}", word.cast_signed(), characters(word))
        });
        [format!("{}:", self.name)].into_iter().chain(rows)
    }

    pub fn json(&self, stop: &Stop) -> Value {
        let words: Vec<_> = self.words(stop).map(|(_, word)| word).collect();
        let text: String = words.iter().copied().map(characters).collect();
        json!({ "name": self.name, "address": self.address, "words": words, "text": text })
    }
}

fn characters(word: u16) -> String {
    word.to_le_bytes()
        .iter()
        .map(|&byte| if matches!(byte, b' '..=b'~') { byte.into() } else { '.' })
        .collect()
}
