//! The serial line: its settings, and sending and receiving with time limits.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::str::FromStr;
use std::time::{Duration, Instant};

use serial2::{CharSize, KeepSettings, Parity, SerialPort, Settings, StopBits};

use super::trouble::Trouble;
use crate::messages::{Message, Messages};
use crate::platform::terminal;
use crate::signals::{self, Held};
use crate::status::Failure;

/// How long the machine may take to answer, beyond the time that the characters take.
const PATIENCE: Duration = Duration::from_millis(400);

/// A pause this long ends an answer. A USB adapter can hold a character back for 16 ms.
const PAUSE: Duration = Duration::from_millis(50);

/// No console says more than this at once.
pub const LONGEST_ANSWER: usize = 200;

/// The bits of a character, without its parity bit.
const ASCII: u8 = 0o177;

/// How the bits of a character are sent.
#[derive(Clone, Copy)]
pub struct Framing {
    data_bits: CharSize,
    parity: Parity,
    stop_bits: StopBits,
}

impl FromStr for Framing {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let [data_bits @ (b'7' | b'8'), parity @ (b'N' | b'E' | b'O'), stop_bits @ (b'1' | b'2')] =
            text.to_ascii_uppercase().into_bytes()[..]
        else {
            return Err(
                "write the data bits (7 or 8), the parity (N, E or O) and the stop bits (1 or 2), as in 7E2",
            );
        };
        Ok(Self {
            data_bits: if data_bits == b'7' { CharSize::Bits7 } else { CharSize::Bits8 },
            parity: match parity {
                b'E' => Parity::Even,
                b'O' => Parity::Odd,
                _ => Parity::None,
            },
            stop_bits: if stop_bits == b'1' { StopBits::One } else { StopBits::Two },
        })
    }
}

impl Framing {
    pub fn has_eight_bits(self) -> bool {
        self.data_bits == CharSize::Bits8
    }

    /// With the start bit.
    fn length(self) -> u8 {
        1 + self.data_bits.as_u8() + u8::from(self.parity != Parity::None) + self.stop_bits.as_u8()
    }
}

/// An open port. Its settings are put back when this is dropped.
pub struct Line<'a> {
    port: SerialPort,
    saved: Settings,
    signals: &'a Held,
    pub framing: Framing,
    /// How long one character takes.
    pub character_time: Duration,
    /// When all that was sent will have left.
    idle_at: Instant,
    /// What has arrived and has not been asked for yet.
    pub received: VecDeque<u8>,
    /// Of the characters that the console and the loader have sent: how many had no eighth bit, and how many had.
    eighth_bits: [usize; 2],
}

impl<'a> Line<'a> {
    pub fn open(
        path: &Path,
        baud: u32,
        framing: Framing,
        signals: &'a Held,
        messages: Messages,
    ) -> Result<Self, Failure> {
        let port = SerialPort::open(path, KeepSettings)
            .and_then(|port| terminal::claim(&port, path).map(|()| port))
            .map_err(|cause| refusal(path, &cause))?;
        let saved = port.get_configuration().map_err(|cause| refusal(path, &cause))?;
        let mut line = Self {
            port,
            saved,
            signals,
            framing,
            character_time: Duration::from_secs(framing.length().into()) / baud,
            idle_at: Instant::now(),
            received: VecDeque::new(),
            eighth_bits: [0; 2],
        };
        let mut settings = line.set_speed(baud).map_err(|cause| {
            Failure::usage(format_args!("cannot set {} to {baud} baud: {cause}", path.display()))
        })?;
        settings.set_char_size(framing.data_bits);
        settings.set_parity(framing.parity);
        settings.set_stop_bits(framing.stop_bits);
        if line.port.set_configuration(&settings).is_err() {
            let text = format!("{} does not take this framing, and keeps its own", path.display());
            messages.print(&Message::new("warning", &text));
        }
        Ok(line)
    }

    fn set_speed(&mut self, baud: u32) -> io::Result<Settings> {
        let mut settings = self.saved.clone();
        settings.set_raw();
        settings.set_baud_rate(baud)?;
        self.port.set_configuration(&settings)?;
        self.port.set_read_timeout(signals::POLL)?;
        self.port.set_write_timeout(PATIENCE)?;
        self.port.discard_input_buffer()?;
        Ok(settings)
    }

    pub fn send(&mut self, mut bytes: &[u8]) -> Result<(), Trouble> {
        self.idle_at = self.idle_at.max(Instant::now()) + self.character_time * bytes.len() as u32;
        while !bytes.is_empty() {
            match self.port.write(bytes) {
                Ok(size) => bytes = &bytes[size..],
                Err(cause) if is_delay(&cause) && Instant::now() < self.idle_at + PATIENCE => {}
                Err(cause) => return Err(Trouble::Port(cause)),
            }
            self.check_signals()?;
        }
        Ok(())
    }

    /// An answer to the last thing sent shows that all has left, however soon that was.
    pub fn mark_idle(&mut self) {
        self.idle_at = Instant::now();
    }

    /// When an answer is overdue, if the machine has nothing to do but give it.
    pub fn deadline(&self) -> Instant {
        self.idle_at.max(Instant::now()) + PATIENCE + self.character_time * 3
    }

    /// Waits a moment for more to arrive in `received`.
    pub fn poll(&mut self) -> Result<(), Trouble> {
        let mut buffer = [0; 1024];
        match self.port.read(&mut buffer) {
            Ok(0) => return Err(Trouble::Port(ErrorKind::UnexpectedEof.into())),
            Ok(size) => self.received.extend(&buffer[..size]),
            Err(cause) if is_delay(&cause) => {}
            Err(cause) => return Err(Trouble::Port(cause)),
        }
        self.check_signals()
    }

    /// The next character, without its parity bit, if one comes by the `deadline`. It is left on the line.
    pub fn peek_by(&mut self, deadline: Instant) -> Result<Option<u8>, Trouble> {
        while self.received.is_empty() {
            // Looking once more after the deadline keeps a slow host from blaming the machine.
            let is_late = Instant::now() >= deadline;
            self.poll()?;
            if is_late {
                break;
            }
        }
        Ok(self.received.front().map(|byte| byte & ASCII))
    }

    pub fn receive_by(&mut self, deadline: Instant) -> Result<Option<u8>, Trouble> {
        let next = self.peek_by(deadline)?;
        if let Some(byte) = self.received.pop_front() {
            self.eighth_bits[usize::from(byte > ASCII)] += 1;
        }
        Ok(next)
    }

    /// What has arrived, without parity bits if the line has them.
    pub fn take_text(&mut self) -> Vec<u8> {
        // Noise sets the eighth bit of few characters, and parity that of about half.
        let [without, with] = self.eighth_bits;
        let has_parity = !self.framing.has_eight_bits() || with * 8 > without;
        self.received.drain(..).map(|byte| if has_parity { byte & ASCII } else { byte }).collect()
    }

    /// When an answer that has begun is over, if no more of it comes.
    pub fn end_of_pause(&self) -> Instant {
        Instant::now() + PAUSE + self.character_time * 3
    }

    pub fn receive(&mut self) -> Result<Option<u8>, Trouble> {
        self.receive_by(self.deadline())
    }

    /// What comes before the next pause.
    pub fn receive_rest(&mut self) -> Result<Vec<u8>, Trouble> {
        let mut text = Vec::new();
        while text.len() < LONGEST_ANSWER
            && let Some(byte) = self.receive_by(self.end_of_pause())?
        {
            text.push(byte);
        }
        Ok(text)
    }

    /// A whole answer, which is empty if none comes.
    pub fn receive_answer(&mut self) -> Result<Vec<u8>, Trouble> {
        let Some(first) = self.receive()? else { return Ok(Vec::new()) };
        Ok([vec![first], self.receive_rest()?].concat())
    }

    pub fn signals(&self) -> &'a Held {
        self.signals
    }

    fn check_signals(&self) -> Result<(), Trouble> {
        if self.signals.has_come() { Err(Trouble::Interrupted) } else { Ok(()) }
    }
}

impl Drop for Line<'_> {
    fn drop(&mut self) {
        // These fail only if the port has gone. Setting it waits for all output, so a block is cut short first.
        if self.signals.has_come() {
            let _ = self.port.discard_output_buffer();
        }
        let _ = self.port.set_configuration(&self.saved);
    }
}

fn is_delay(cause: &io::Error) -> bool {
    matches!(cause.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted | ErrorKind::WouldBlock)
}

fn refusal(path: &Path, cause: &io::Error) -> Failure {
    match cause.kind() {
        _ if terminal::is_busy(cause) => Failure::file("open", path, "the port is busy")
            .help("another program has it open; close any terminal program that uses it"),
        ErrorKind::PermissionDenied => Failure::file("open", path, cause)
            .help("join the group that owns the port, which on Linux is usually `dialout`"),
        ErrorKind::NotFound => Failure::file("open", path, cause).help(known_ports()),
        _ => Failure::file("open", path, format_args!("it is not a serial port ({cause})"))
            .help(known_ports()),
    }
}

fn known_ports() -> String {
    let ports = SerialPort::available_ports().unwrap_or_default();
    let names: Vec<_> = ports.iter().map(|port| port.display().to_string()).collect();
    match names.is_empty() {
        true => "this computer shows no serial port; is the adapter plugged in?".into(),
        false => format!("this computer's serial ports are {}", names.join(", ")),
    }
}
