//! From decoded text to the text that is parsed: one kind of line end and no nulls or rubouts.

const RUBOUT: u8 = 0x7f;
/// Ctrl-Z and Ctrl-C, with which files are filled up to a whole block.
const END_OF_FILE: [char; 2] = ['\x1a', '\x03'];
const BYTE_ORDER_MARK: char = '\u{feff}';

pub struct Cleaned {
    pub text: String,
    /// The file had nulls or rubouts.
    pub is_tape: bool,
}

pub fn clean(mut text: String) -> Cleaned {
    let filler = text
        .trim_end_matches(|c| END_OF_FILE.contains(&c) || matches!(c, '\0' | '\r' | '\n'))
        .len();
    if let Some(at) = text[filler..].find(END_OF_FILE) {
        text.truncate(filler + at);
    }
    // Files that were joined carry a mark at the start of each part.
    if text.contains(BYTE_ORDER_MARK) {
        text = text
            .split_inclusive(['\n', '\r'])
            .map(|line| line.trim_start_matches(BYTE_ORDER_MARK))
            .collect();
    }
    let is_tape = memchr::memchr2(0, RUBOUT, text.as_bytes()).is_some();
    if is_tape || memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = normalise(text);
    }
    Cleaned { text, is_tape }
}

/// Drops nulls and rubouts, and turns each CR LF and each bare CR into LF.
pub fn normalise(text: String) -> String {
    let is_padding = |byte: u8| matches!(byte, 0 | RUBOUT | b'\r');
    let (mut bytes, mut read, mut written) = (text.into_bytes(), 0, 0);
    loop {
        let found = memchr::memchr3(0, RUBOUT, b'\r', &bytes[read..]).map(|at| read + at);
        let end = found.unwrap_or(bytes.len());
        bytes.copy_within(read..end, written);
        (written, read) = (written + end - read, end);
        if found.is_none() {
            break;
        }
        let mut returns = 0;
        while let Some(&byte) = bytes.get(read).filter(|&&byte| is_padding(byte)) {
            (read, returns) = (read + 1, returns + usize::from(byte == b'\r'));
        }
        // Teletypes needed time to return, so tapes have several returns for one line feed.
        let after =
            bytes[read..].iter().take(8).find(|&&byte| byte != b'\x0c' && !is_padding(byte));
        if after != Some(&b'\n') {
            bytes[written..written + returns].fill(b'\n');
            written += returns;
        }
    }
    bytes.truncate(written);
    String::from_utf8(bytes).expect("only ASCII characters were changed")
}
