//! What counts when two outputs are compared. None of this uses the product's own readers.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt;

const PREFIX: usize = 16;

/// The lines that are not blank.
pub fn lines(text: &str) -> String {
    let trimmed = text.lines().map(|line| line.trim_start_matches('\x0c').trim_end());
    trimmed.filter(|line| !line.is_empty()).flat_map(|line| [line, "\n"]).collect()
}

fn is_page_header(line: &str) -> bool {
    let mut words = line.split_whitespace().rev();
    let is_number =
        words.next().is_some_and(|word| word.bytes().all(|digit| digit.is_ascii_digit()));
    is_number && words.next() == Some("PAGE") && !line.contains(';')
}

/// Any printed output, without its page headers and however it is spaced.
pub fn printout(text: &str) -> String {
    let body = text.lines().filter(|line| !is_page_header(line));
    lines(
        &body
            .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n")
            .collect::<String>(),
    )
}

/// A listing, a statement to a line: its flags, addresses, words and marks, and its text up to
/// any comment. Of a flagged statement, only the flags and the first address count.
pub fn statements(listing: &str) -> String {
    let mut found: Vec<(Vec<char>, Vec<String>, String)> = Vec::new();
    for line in lines(listing).lines().filter(|line| !is_page_header(line)) {
        let padded = format!("{line:PREFIX$}");
        let (prefix, source) = padded.split_at(padded.floor_char_boundary(PREFIX));
        if !source.is_empty() || found.is_empty() {
            let code = source.split(';').next().unwrap_or_default().to_uppercase();
            // DEC's listings cut long lines short.
            let text =
                code.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(24).collect();
            found.push((Vec::new(), Vec::new(), text));
        }
        if let Some((flags, rows, _)) = found.last_mut() {
            flags.extend(prefix.chars().take(2).filter(|&flag| flag != ' '));
            rows.push(prefix.chars().skip(2).collect());
        }
    }
    let show = |(mut flags, rows, text): (Vec<char>, Vec<String>, String)| {
        flags.sort_unstable();
        flags.dedup();
        match flags.is_empty() {
            true => format!("{} | {text}\n", rows.join(" ")),
            false => format!("{} {:.6} | {text}\n", String::from_iter(flags), rows[0]),
        }
    };
    found.into_iter().map(show).collect()
}

pub struct Memory {
    pub bytes: BTreeMap<usize, u8>,
    start: usize,
}

impl Memory {
    pub fn of_tape(mut tape: &[u8]) -> Result<Self, Box<dyn Error>> {
        let word = |low: u8, high: u8| usize::from(u16::from_le_bytes([low, high]));
        let mut bytes = BTreeMap::new();
        loop {
            let [1, 0, size_low, size_high, low, high, ..] = *tape else {
                tape = tape.strip_prefix(&[0]).ok_or("the tape has a bad record")?;
                continue;
            };
            let (record, rest) =
                tape.split_at_checked(word(size_low, size_high) + 1).ok_or("the tape is cut")?;
            let data = record.get(6..record.len() - 1).ok_or("the tape has a short record")?;
            if record.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte)) != 0 {
                return Err("the tape has a bad checksum".into());
            } else if data.is_empty() {
                return Ok(Self { bytes, start: word(low, high) });
            }
            bytes.extend((word(low, high)..).zip(data.iter().copied()));
            tape = rest;
        }
    }

    /// Reads lines of `address: values` and `start: address`. Three digits are a byte, six a
    /// word, and `??????` a word that is not known. Comments start with `;`.
    pub fn of_text(text: &str) -> Result<Self, Box<dyn Error>> {
        let mut memory = Self { bytes: BTreeMap::new(), start: 1 };
        let code = text
            .lines()
            .filter_map(|line| line.split(';').next())
            .filter(|code| !code.trim().is_empty());
        for line in code {
            let (place, values) =
                line.split_once(':').ok_or_else(|| format!("no address in `{line}`"))?;
            if place == "start" {
                memory.start = usize::from_str_radix(values.trim(), 8)?;
                continue;
            }
            let mut address = usize::from_str_radix(place, 8)?;
            for value in values.split_whitespace() {
                let size = if value.len() > 3 { 2 } else { 1 };
                if !value.starts_with('?') {
                    memory.bytes.extend(
                        (address..address + size).zip(u16::from_str_radix(value, 8)?.to_le_bytes()),
                    );
                }
                address += size;
            }
        }
        Ok(memory)
    }
}

impl fmt::Display for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (&address, &byte) in &self.bytes {
            match self.bytes.get(&(address ^ 1)) {
                Some(&high) if address % 2 == 0 => {
                    writeln!(f, "{address:06o}: {:06o}", u16::from_le_bytes([byte, high]))?
                }
                Some(_) => {}
                None => writeln!(f, "{address:06o}: {byte:03o}")?,
            }
        }
        writeln!(f, "start: {:06o}", self.start)
    }
}
