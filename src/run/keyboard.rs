//! RT-11's terminal service: the echo and the editing of typed lines, and the column of the output.

use std::collections::VecDeque;

const CONTROL_C: u8 = 0o3;
const BACKSPACE: u8 = 0o10;
const CONTROL_U: u8 = 0o25;
const ESCAPE: u8 = 0o33;
const RUBOUT: u8 = 0o177;
/// Bits of the job status word: characters come at once and with no echo, and lower case is kept.
const SPECIAL_MODE: u16 = 1 << 12;
const LOWER_CASE: u16 = 1 << 14;

#[derive(Clone, Default)]
pub struct Terminal {
    /// What the program may read.
    pub ready: VecDeque<u8>,
    /// What has been printed, and not yet passed on.
    pub output: Vec<u8>,
    /// The user has typed Ctrl-C, which ends the program.
    pub is_aborted: bool,
    /// The line that is being typed.
    line: Vec<u8>,
    is_rubbing_out: bool,
    column: usize,
}

impl Terminal {
    pub fn print(&mut self, text: &[u8]) {
        for character in text.iter().map(|byte| byte & 0x7f) {
            match character {
                b'\t' => self.print(&b"        "[self.column % 8..]),
                _ => self.output.push(character),
            }
            match character {
                b'\r' => self.column = 0,
                BACKSPACE => self.column = self.column.saturating_sub(1),
                b' '..RUBOUT => self.column += 1,
                _ => {}
            }
        }
    }

    fn echo(&mut self, key: u8) {
        match key {
            ESCAPE => self.print(b"$"),
            ..b' ' if !b"\t\n\x0b\x0c\r".contains(&key) => self.print(&[b'^', key + b'@']),
            _ => self.print(&[key]),
        }
    }

    /// Takes a typed key. `status` is the job status word.
    pub fn accept(&mut self, key: u8, status: u16) {
        let key =
            if status & LOWER_CASE == 0 { (key & 0x7f).to_ascii_uppercase() } else { key & 0x7f };
        let characters: &[u8] = if key == b'\r' { b"\r\n" } else { &[key] };
        if key != RUBOUT && std::mem::take(&mut self.is_rubbing_out) {
            self.print(b"\\");
        }
        match key {
            0 => {}
            CONTROL_C => {
                self.print(b"^C\r\n");
                self.is_aborted = true;
            }
            _ if status & SPECIAL_MODE != 0 => self.ready.extend(characters),
            CONTROL_U => {
                self.line.clear();
                self.print(b"^U\r\n");
            }
            RUBOUT => match self.line.pop() {
                Some(last) if std::mem::replace(&mut self.is_rubbing_out, true) => self.echo(last),
                Some(last) => {
                    self.print(b"\\");
                    self.echo(last);
                }
                None => {
                    self.is_rubbing_out = false;
                    self.print(b"\r\n");
                }
            },
            _ => {
                characters.iter().for_each(|&character| self.echo(character));
                self.line.extend(characters);
                if characters.ends_with(b"\n") {
                    self.ready.extend(self.line.drain(..));
                }
            }
        }
    }

    /// As [`Self::accept`], for a request that reads whole lines whatever the mode.
    pub fn accept_for_line(&mut self, key: u8, status: u16) {
        self.accept(key, status & !SPECIAL_MODE);
    }
}
