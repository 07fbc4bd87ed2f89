//! Finding the text among the data.

use super::map::{Cell, Map};
use crate::disassemble::Marks;
use crate::image::Image;
use crate::limits::ADDRESS_SPACE;

/// Fewer characters than this come together by chance too often.
const SHORTEST: usize = 4;

/// From this length on, a run of characters need not read as words.
const LONG: usize = 12;

pub fn is_printing(byte: u8) -> bool {
    matches!(byte, b' '..=b'~')
}

fn is_character(byte: u8) -> bool {
    is_printing(byte) || matches!(byte, 7 | b'\t' | b'\n' | b'\x0c' | b'\r')
}

fn reads_as_text(run: &[u8]) -> bool {
    let count = |is_wanted: fn(&u8) -> bool| run.iter().filter(|byte| is_wanted(byte)).count();
    let plain = count(|byte| byte.is_ascii_alphanumeric() || b" .,:?!\r\n".contains(byte));
    let has_one_case = count(u8::is_ascii_uppercase) <= 1 || count(u8::is_ascii_lowercase) == 0;
    match count(|&byte| is_printing(byte)) {
        ..SHORTEST => false,
        SHORTEST..LONG => {
            plain + 1 >= run.len() && has_one_case && count(u8::is_ascii_alphabetic) >= 3
        }
        _ => plain * 4 >= run.len() * 3,
    }
}

/// The length of the text at `address`, if there is some and a zero byte ends it.
pub fn length_at(image: &Image, address: u16) -> Option<usize> {
    let bytes = || (address..=u16::MAX).map_while(|address| image.byte(address));
    let run: Vec<_> = bytes().take_while(|&byte| is_character(byte)).collect();
    (reads_as_text(&run) && bytes().nth(run.len()) == Some(0)).then_some(run.len())
}

/// For each address, whether its byte is part of some text.
pub fn find(image: &Image, map: &Map, marks: &Marks) -> Vec<bool> {
    let mut is_open: Vec<_> =
        (0..=u16::MAX).map(|it| !map.is_code(it) && !map.pointers.contains(&(it & !1))).collect();
    marks.data.iter().cloned().flatten().for_each(|address| is_open[usize::from(address)] = false);
    let characters: Vec<_> = (0..=u16::MAX)
        .map(|it| image.byte(it).filter(|&byte| is_character(byte) && is_open[usize::from(it)]))
        .collect();
    let mut is_text = Vec::with_capacity(ADDRESS_SPACE as usize);
    for run in characters.chunk_by(|a, b| a.is_some() == b.is_some()) {
        let bytes: Vec<_> = run.iter().copied().flatten().collect();
        is_text.extend(std::iter::repeat_n(reads_as_text(&bytes), run.len()));
    }
    let after_calls = (0..=u16::MAX).filter(|&address| map.cell(address) == Cell::Text);
    for address in marks.text.iter().cloned().flatten().chain(after_calls) {
        is_text[usize::from(address)] = true;
    }
    is_text
}
