//! Typing at a machine's console.
//!
//! No console has an input buffer, so each key waits for the echo of the one before. A command
//! whose echo is wrong is cancelled and typed again.

use clap::ValueEnum;

use super::error::LoadError;
use super::line::{LONGEST_ANSWER, Line};

/// These keys bring any console to its prompt, and change nothing. An M9312 or M9301 takes them for a deposit that
/// is cancelled, and ODT takes each key for a mistake. Two returns would not do: those boards would take the
/// returns for a device's name, and search their boot ROMs.
const WAKE: &[u8] = b"D !D !!\r";

/// The console is taken to be silent after so many keys without an answer.
const UNANSWERED: usize = 5;

const HIGHEST_PRIORITY: u16 = 0o340;
/// A command is typed at most this often.
pub const ATTEMPTS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Kind {
    /// Console ODT, as in the 11/03, 11/23 and 11/73
    Odt,
    /// The console emulator of the M9312 bootstrap board
    M9312,
    /// The console emulator of the M9301 bootstrap board
    M9301,
    /// The absolute loader, already started and reading the console line
    Absolute,
}

impl Kind {
    fn prompt(self) -> u8 {
        if self == Self::M9301 { b'$' } else { b'@' }
    }

    /// The status word that a program finds when this console starts the program. The boards run at priority 7.
    pub fn status_word(self) -> u16 {
        match self {
            Self::M9312 | Self::M9301 => HIGHEST_PRIORITY,
            Self::Odt | Self::Absolute => 0,
        }
    }
}

/// How far the console has got in a series of words.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// The console is at its prompt, and the next command needs an address.
    Unknown,
    /// The next deposit goes to this address.
    Depositing(u16),
    /// The next examine reads this address.
    Examining(u16),
}

pub struct Console<'l, 'a> {
    pub line: &'l mut Line<'a>,
    pub kind: Kind,
    position: Position,
    /// A space follows the prompt, as on the Robotron K1630.
    has_wide_prompt: bool,
}

impl<'l, 'a> Console<'l, 'a> {
    /// Wakes the console. Unless the kind of console is `given`, the answers show the kind.
    pub fn find(line: &'l mut Line<'a>, given: Option<Kind>) -> Result<Self, LoadError> {
        let mut console = Self {
            line,
            kind: given.unwrap_or(Kind::M9312),
            position: Position::Unknown,
            has_wide_prompt: false,
        };
        if given == Some(Kind::Absolute) {
            return Ok(console);
        }
        let (prompt, heard) = console.wake()?;
        match given {
            Some(kind) if kind.prompt() != prompt => return Err(LoadError::OtherPrompt(prompt)),
            Some(_) => {}
            None if prompt == Kind::M9301.prompt() => console.kind = Kind::M9301,
            // ODT would have prompted at the first key.
            None if heard == b"D " => {}
            None => console.kind = console.persist(0, Self::tell_odt_from_board)?,
        }
        Ok(console)
    }

    /// Both prompt with `@`, but a board waits for the second character of a command.
    fn tell_odt_from_board(&mut self) -> Result<Kind, LoadError> {
        self.line.send(b"D")?;
        let answer = self.line.receive_answer()?;
        if answer == b"D" {
            self.type_keys(" !")?;
            self.read_to_prompt().map(|_| Kind::M9312)
        } else if final_prompt(&answer).is_some() && !answer.starts_with(b"DD") {
            Ok(Kind::Odt)
        } else {
            Err(LoadError::Garbled)
        }
    }

    /// Types until a prompt comes. Returns the prompt, and the answers to the keys that brought no prompt.
    fn wake(&mut self) -> Result<(u8, Vec<u8>), LoadError> {
        let mut heard = Vec::new();
        for (typed, &key) in WAKE.iter().enumerate() {
            if typed == UNANSWERED && heard.is_empty() {
                break;
            }
            self.line.send(&[key])?;
            let answer = self.line.receive_answer()?;
            if let Some(prompt) = final_prompt(&answer) {
                self.has_wide_prompt = answer.ends_with(b" ");
                return Ok((prompt, heard));
            }
            heard.extend(answer);
        }
        Err(LoadError::NoPrompt(heard))
    }

    /// Brings the console back to its prompt after a damaged character.
    pub fn cancel(&mut self, address: u16) -> Result<(), LoadError> {
        self.position = Position::Unknown;
        self.line.receive_rest()?;
        match self.wake() {
            Err(LoadError::NoPrompt(heard)) if heard.is_empty() => {
                Err(LoadError::ConsoleStopped(address))
            }
            Err(LoadError::NoPrompt(_)) => Err(LoadError::Noisy(address)),
            other => other.map(drop),
        }
    }

    /// Does `command`, which concerns `address`, until it goes through undamaged.
    fn persist<T>(
        &mut self,
        address: u16,
        command: impl Fn(&mut Self) -> Result<T, LoadError>,
    ) -> Result<T, LoadError> {
        let mut refusals = 0;
        for _ in 0..ATTEMPTS {
            match command(self) {
                // A damaged key gets the same refusal as missing memory, but not every time.
                Err(LoadError::NoMemory(_)) if refusals < 2 => refusals += 1,
                Err(LoadError::Garbled) => refusals = 0,
                done => return done,
            }
            self.cancel(address)?;
        }
        Err(LoadError::Noisy(address))
    }

    /// `is_followed` says that the next command is a deposit to the next word.
    pub fn deposit(&mut self, address: u16, word: u16, is_followed: bool) -> Result<(), LoadError> {
        self.persist(address, |console| {
            let (next, is_there) = (address + 2, console.position == Position::Depositing(address));
            console.position = Position::Unknown;
            if console.kind != Kind::Odt {
                if !is_there {
                    console.load_address(address)?;
                }
                console.type_keys(&format!("D {word:o}"))?;
                console.enter()?;
            } else {
                if !is_there {
                    console.open(address)?;
                }
                console.type_keys(&format!("{word:o}"))?;
                if !is_followed {
                    return console.enter();
                }
                console.open_next(next)?;
            }
            console.position = Position::Depositing(next);
            Ok(())
        })
    }

    pub fn examine(&mut self, address: u16) -> Result<u16, LoadError> {
        self.persist(address, |console| {
            if console.kind == Kind::Odt {
                let word = console.open(address)?;
                return console.enter().map(|()| word);
            } else if console.position != Position::Examining(address) {
                console.load_address(address)?;
            }
            console.position = Position::Examining(address + 2);
            console.type_keys("E ")?;
            let answer = console.read_to_prompt()?;
            let numbers = answer[..answer.len() - 1].split(u8::is_ascii_whitespace);
            let numbers = numbers.filter(|digits| !digits.is_empty()).map(octal);
            match numbers.collect::<Vec<_>>()[..] {
                [Some(shown), Some(word)] if shown == address => Ok(word),
                [Some(word)] => Ok(word),
                _ => Err(LoadError::Garbled),
            }
        })
    }

    /// Starts the processor. What the program prints is left on the line.
    pub fn start(&mut self, address: u16) -> Result<(), LoadError> {
        self.persist(address, |console| {
            let key = if console.kind == Kind::Odt {
                console.type_keys(&format!("{address:o}")).map(|()| b'G')?
            } else {
                console.load_address(address)?;
                console.type_keys("S").map(|()| b'\r')?
            };
            // A start cannot be taken back, so first make sure that no key arrived twice.
            if !console.line.receive_rest()?.is_empty() {
                return Err(LoadError::Garbled);
            }
            console.press_start(key)
        })
    }

    /// As [`Self::start`], but at priority 7. ODT's `G` would start at 0, where an LSI-11 at once takes a
    /// tick of the line clock that has come in the meantime.
    pub fn start_uninterrupted(&mut self, address: u16) -> Result<(), LoadError> {
        if self.kind != Kind::Odt {
            return self.start(address);
        }
        self.persist(address, |console| {
            for (register, value) in [("RS", HIGHEST_PRIORITY), ("R7", address)] {
                console.type_keys(&format!("{register}/"))?;
                console.read_open_word(address).map_err(|_| LoadError::Garbled)?;
                console.type_keys(&format!("{value:o}"))?;
                console.enter()?;
            }
            console.press_start(b'P')
        })
    }

    /// A start resets the bus, which can spoil or swallow the echo of its `key`.
    fn press_start(&mut self, key: u8) -> Result<(), LoadError> {
        for _ in 0..2 {
            self.line.send(&[key])?;
            let Some(first) = self.line.receive()? else { continue };
            if first != key {
                let answer = [vec![first], self.line.receive_rest()?].concat();
                if final_prompt(&answer).is_some() {
                    return Err(LoadError::Garbled);
                }
                self.line.received =
                    answer.into_iter().chain(self.line.received.drain(..)).collect();
            }
            break;
        }
        Ok(())
    }

    /// A board's `L` command.
    fn load_address(&mut self, address: u16) -> Result<(), LoadError> {
        self.type_keys(&format!("L {address:o}"))?;
        self.enter()
    }

    /// Has ODT open the word at `address`, and returns that word.
    fn open(&mut self, address: u16) -> Result<u16, LoadError> {
        self.type_keys(&format!("{address:o}/"))?;
        self.read_open_word(address)
    }

    /// Has ODT store what was typed and open the next word, which is at `address`.
    fn open_next(&mut self, address: u16) -> Result<(), LoadError> {
        self.line.send(b"\n")?;
        let answer = self.read_until(b"/?")?;
        let shown = answer.trim_ascii_start();
        match shown.strip_prefix(b"@").unwrap_or(shown).trim_ascii_start() {
            [digits @ .., b'/'] if octal(digits) == Some(address) && shown != answer => {
                self.read_open_word(address).map(drop)
            }
            [b'?'] => Err(LoadError::NoMemory(address)),
            _ => Err(LoadError::Garbled),
        }
    }

    fn read_open_word(&mut self, address: u16) -> Result<u16, LoadError> {
        match self.read_until(b" ?@")?.split_last() {
            Some((b' ', digits)) => octal(digits).ok_or(LoadError::Garbled),
            Some((b'?', _)) => Err(LoadError::NoMemory(address)),
            _ => Err(LoadError::Garbled),
        }
    }

    /// Ends a command that prints nothing, and waits for the prompt.
    fn enter(&mut self) -> Result<(), LoadError> {
        self.line.send(b"\r")?;
        let answer = self.read_to_prompt()?;
        let is_clean = answer.starts_with(b"\r") && answer.trim_ascii_start().len() == 1;
        if is_clean { Ok(()) } else { Err(LoadError::Garbled) }
    }

    fn type_keys(&mut self, keys: &str) -> Result<(), LoadError> {
        for key in keys.bytes() {
            self.line.send(&[key])?;
            if self.read()? != key {
                return Err(LoadError::Garbled);
            }
        }
        Ok(())
    }

    /// All up to and with the prompt's first character.
    fn read_to_prompt(&mut self) -> Result<Vec<u8>, LoadError> {
        let answer = self.read_until(&[self.kind.prompt()])?;
        if self.has_wide_prompt && self.read()? != b' ' {
            return Err(LoadError::Garbled);
        }
        Ok(answer)
    }

    /// All up to and with one of the `ends`.
    fn read_until(&mut self, ends: &[u8]) -> Result<Vec<u8>, LoadError> {
        let mut text = Vec::new();
        while text.len() < LONGEST_ANSWER {
            text.push(self.read()?);
            if text.last().is_some_and(|last| ends.contains(last)) {
                return Ok(text);
            }
        }
        Err(LoadError::Garbled)
    }

    /// The next character but for nulls, which consoles send to give a printer time.
    fn read(&mut self) -> Result<u8, LoadError> {
        for _ in 0..LONGEST_ANSWER {
            match self.line.receive()? {
                Some(0) => {}
                Some(byte) => {
                    self.line.mark_idle();
                    return Ok(byte);
                }
                None => break,
            }
        }
        Err(LoadError::Garbled)
    }
}

/// The prompt that ends `answer`, if the prompt stands at the start of a line.
fn final_prompt(answer: &[u8]) -> Option<u8> {
    let printed: Vec<_> = answer.iter().copied().filter(|&byte| byte != 0).collect();
    match *printed.strip_suffix(b" ").unwrap_or(&printed) {
        [.., b'\r' | b'\n', prompt @ (b'@' | b'$')] => Some(prompt),
        _ => None,
    }
}

/// Consoles print six digits, or eight for an address of 22 bits.
fn octal(digits: &[u8]) -> Option<u16> {
    let text = str::from_utf8(digits).ok().filter(|text| matches!(text.len(), 6 | 8))?;
    u16::from_str_radix(text, 8).ok()
}
