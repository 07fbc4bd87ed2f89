//! Text on its way to a screen, and on its way to a machine as keys.

use std::io::{self, Read};

use same_file::Handle;

use crate::platform::terminal::Settings;

/// `text` with a visible sign for each control code but the tab.
pub fn printable(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let shown = |character: char| match character {
        '\0'..' ' if character != '\t' => char::from_u32(CONTROL_PICTURES + u32::from(character)),
        '\x7f'..='\u{9f}' => None,
        _ => Some(character),
    };
    text.chars().map(|character| shown(character).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// The settings of the user's own terminal, which are put back when they are dropped.
pub fn keyboard_settings() -> io::Result<Settings> {
    Settings::of(Handle::stdin()?.as_file().try_clone()?)
}

/// The keys that type standard input, when that is a pipe or a file. A line ends with a carriage return alone.
pub fn piped_keys() -> impl Iterator<Item = u8> {
    let mut previous = 0;
    let text = io::stdin().lock().bytes().map_while(Result::ok);
    text.filter_map(move |byte| match (std::mem::replace(&mut previous, byte), byte) {
        (b'\r', b'\n') => None,
        (_, b'\n') => Some(b'\r'),
        _ => Some(byte),
    })
}
