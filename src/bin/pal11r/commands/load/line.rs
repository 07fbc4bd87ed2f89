//! The line to the machine: sending and receiving, with time limits that follow its delay.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use super::error::LoadError;
use super::framing::Framing;
use super::port::Port;
use crate::signals::Held;

/// What a network's delay is taken to be until it has been measured.
const FIRST_NETWORK_DELAY: Duration = Duration::from_millis(500);

/// How long a telnet server may take to agree on binary mode. SIMH looks for a new client only once a second.
const NEGOTIATION: Duration = Duration::from_secs(3);
/// How long the machine may take to answer, beyond the time that the characters take.
const PATIENCE: Duration = Duration::from_millis(400);

/// A pause this long ends an answer. A USB adapter can hold a character back for 16 ms.
const PAUSE: Duration = Duration::from_millis(50);

/// No console says more than this at once.
pub const LONGEST_ANSWER: usize = 200;

/// The bits of a character, without its parity bit.
const ASCII: u8 = 0o177;

pub struct Line<'a> {
    port: Port,
    /// How long an answer has lately taken to begin, after all that was sent had left. `None` before the first.
    delay: Option<Duration>,
    /// Something has been sent since the last character came.
    is_awaiting: bool,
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
    pub fn new(
        port: Port,
        baud: u32,
        framing: Framing,
        signals: &'a Held,
    ) -> Result<Self, LoadError> {
        let character_time = Duration::from_secs(framing.length().into()) / baud;
        let mut line = Self {
            port,
            delay: None,
            is_awaiting: false,
            signals,
            framing,
            character_time,
            idle_at: Instant::now(),
            received: VecDeque::new(),
            eighth_bits: [0; 2],
        };
        let latest = Instant::now() + NEGOTIATION;
        while line.port.is_negotiating() && Instant::now() < latest {
            line.poll()?;
        }
        if matches!(line.port, Port::Network(..)) {
            // A server may greet its client, and that is no answer of the machine's.
            line.receive_rest()?;
        }
        Ok(line)
    }

    fn delay(&self) -> Duration {
        self.delay.unwrap_or(if matches!(self.port, Port::Network(..)) {
            FIRST_NETWORK_DELAY
        } else {
            Duration::ZERO
        })
    }

    /// False if the line has no way to carry a BREAK.
    pub fn send_break(&mut self) -> Result<bool, LoadError> {
        self.port.send_break().map_err(LoadError::Port)
    }

    pub fn send(&mut self, mut bytes: &[u8]) -> Result<(), LoadError> {
        self.idle_at = self.idle_at.max(Instant::now()) + self.character_time * bytes.len() as u32;
        self.is_awaiting = true;
        while !bytes.is_empty() {
            match self.port.write(bytes) {
                Ok(size) => bytes = &bytes[size..],
                Err(cause) if is_delay(&cause) && Instant::now() < self.idle_at + PATIENCE => {}
                Err(cause) => return Err(LoadError::Port(cause)),
            }
            self.check_signals()?;
        }
        Ok(())
    }

    /// An answer to the last thing sent shows that all has left, however soon that was.
    pub fn mark_idle(&mut self) {
        self.idle_at = Instant::now();
    }

    /// The time at which an answer is overdue, from a machine that has no other work.
    pub fn deadline(&self) -> Instant {
        self.idle_at.max(Instant::now()) + PATIENCE + self.delay() * 3 + self.character_time * 3
    }

    /// Waits a moment for more to arrive in `received`.
    pub fn poll(&mut self) -> Result<(), LoadError> {
        match self.port.read() {
            Ok(bytes) => {
                if !bytes.is_empty() && std::mem::take(&mut self.is_awaiting) {
                    // One slow answer raises the estimate at once, and quick ones lower it by degrees.
                    self.delay =
                        Some(self.idle_at.elapsed().max(self.delay.unwrap_or_default() * 7 / 8));
                }
                self.received.extend(bytes);
            }
            Err(cause) if is_delay(&cause) => {}
            Err(cause) => return Err(LoadError::Port(cause)),
        }
        self.check_signals()
    }

    /// The next character, without its parity bit, if one comes by the `deadline`. The character stays in `received`.
    pub fn peek_by(&mut self, deadline: Instant) -> Result<Option<u8>, LoadError> {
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

    pub fn receive_by(&mut self, deadline: Instant) -> Result<Option<u8>, LoadError> {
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
        Instant::now() + PAUSE + self.delay() / 2 + self.character_time * 3
    }

    pub fn receive(&mut self) -> Result<Option<u8>, LoadError> {
        self.receive_by(self.deadline())
    }

    /// What comes before the next pause.
    pub fn receive_rest(&mut self) -> Result<Vec<u8>, LoadError> {
        let mut text = Vec::new();
        while text.len() < LONGEST_ANSWER
            && let Some(byte) = self.receive_by(self.end_of_pause())?
        {
            text.push(byte);
        }
        Ok(text)
    }

    /// A whole answer, which is empty if none comes.
    pub fn receive_answer(&mut self) -> Result<Vec<u8>, LoadError> {
        let Some(first) = self.receive()? else { return Ok(Vec::new()) };
        Ok([vec![first], self.receive_rest()?].concat())
    }

    pub fn signals(&self) -> &'a Held {
        self.signals
    }

    fn check_signals(&self) -> Result<(), LoadError> {
        if self.signals.has_come() { Err(LoadError::Interrupted) } else { Ok(()) }
    }
}

impl Drop for Line<'_> {
    fn drop(&mut self) {
        if self.signals.has_come() {
            self.port.discard_output();
        }
    }
}

fn is_delay(cause: &io::Error) -> bool {
    matches!(cause.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted | ErrorKind::WouldBlock)
}
