//! Serving RT-11's console requests. No code of ours runs in the machine: the vector leads to an
//! address with a breakpoint, and the request is carried out from outside.

use super::keyboard::Terminal;
use super::machine::{End, Machine};
use crate::image::{Format, Image};
use crate::isa::{Control, PROGRAM_COUNTER, STACK_POINTER};
use crate::record::{BLOCK, word_at};
use crate::rt11;

/// Where the monitor would be. A program may have all memory below it.
pub const ADDRESS: u16 = 0o157000;
/// The words that RT-11 keeps for a program.
const HEADER: std::ops::Range<usize> = 0o40..0o60;
const STACK: usize = 0o42;
const JOB_STATUS: u16 = 0o44;
const HIGH_LIMIT: u16 = 0o50;
const MONITOR_BASE: u16 = 0o54;
const CARRY: u16 = 1;
const LINE_LENGTH: usize = 80;

const READ_OVERLAY: u8 = 0o217;
const READ_CHARACTER: u8 = 0o340;
const PRINT_CHARACTER: u8 = 0o341;
const READ_LINE: u8 = 0o345;
const PRINT: u8 = 0o351;
const SET_TOP: u8 = 0o354;
const RESUME_PRINTING: u8 = 0o355;
/// The first word of the block of a read from the program's own file.
const READ_OVERLAY_BLOCK: u16 = 0o10 << 8 | 0o17;

#[derive(Clone, Default)]
pub struct Monitor {
    terminal: Terminal,
    /// The last request needed input that had not come, and will be made again.
    pub is_blocked: bool,
}

/// What becomes of a request.
enum Reply {
    /// The program goes on with this in register 0, and with so many words taken off its stack.
    Done {
        result: u16,
        popped: u16,
        has_failed: bool,
    },
    Blocked,
    Ended(End),
}

impl Machine {
    /// Sets the machine up as RT-11 does for a program.
    pub(super) fn start_monitor(&mut self) {
        let file = self.target.image.to_bytes(Format::Sav);
        let stack = word_at(&file, STACK).unwrap_or_default();
        let registers = [(STACK_POINTER.into(), stack), (8, 0)];
        let own = |address: usize| self.target.image.byte(address as u16);
        let header: Vec<_> = HEADER.map(|address| own(address).unwrap_or(file[address])).collect();
        self.simulator.store(&registers, HEADER.start as u16, &header);
        for (address, word) in
            [(rt11::VECTOR, ADDRESS), (rt11::VECTOR + 2, 0), (MONITOR_BASE, ADDRESS)]
        {
            self.simulator.store(&[], address, &word.to_le_bytes());
        }
        self.simulator.silence_clock();
        self.progress.monitor = Some(Monitor::default());
    }

    /// Carries out the request whose trap has just been taken, and returns from that trap.
    pub(super) fn serve(&mut self, mut monitor: Monitor) {
        let stack = self.state().stack();
        let [back, status] =
            [0, 2].map(|offset| self.word(stack.wrapping_add(offset)).unwrap_or_default());
        let (request, argument) = (back.wrapping_sub(2), self.state().registers[0]);
        let reply = self.reply(&mut monitor, request, stack.wrapping_add(4));
        monitor.is_blocked = matches!(reply, Reply::Blocked);
        let (result, popped, counter, status) = match reply {
            Reply::Done { result, popped, has_failed } => {
                (result, popped, back, status & !CARRY | u16::from(has_failed))
            }
            Reply::Blocked => (argument, 0, request, status),
            Reply::Ended(end) => {
                self.progress.end = Some(end);
                (argument, 0, back, status)
            }
        };
        let stack = stack.wrapping_add(4 + 2 * popped);
        self.simulator.store(
            &[
                (0, result),
                (STACK_POINTER.into(), stack),
                (PROGRAM_COUNTER.into(), counter),
                (8, status),
            ],
            0,
            &[],
        );
        self.print_for_monitor(&std::mem::take(&mut monitor.terminal.output));
        self.progress.monitor = Some(monitor);
    }

    /// `address` is that of the request, and `stack` is the stack pointer before it.
    fn reply(&mut self, monitor: &mut Monitor, address: u16, stack: u16) -> Reply {
        let (request, argument) =
            (self.word(address).unwrap_or_default() as u8, self.state().registers[0]);
        let done = |result: u16, popped: u16| Reply::Done { result, popped, has_failed: false };
        let terminal = &mut monitor.terminal;
        match request {
            rt11::EXIT => Reply::Ended(End::Exit),
            RESUME_PRINTING => done(argument, 0),
            PRINT_CHARACTER => {
                terminal.print(&[argument as u8]);
                done(argument, 0)
            }
            PRINT => self
                .print_string(terminal, argument)
                .map_or_else(Reply::Ended, |()| done(argument, 0)),
            SET_TOP => {
                let top = argument.min(ADDRESS - 2);
                self.simulator.store(&[], HIGH_LIMIT, &top.to_le_bytes());
                done(top, 0)
            }
            READ_CHARACTER => {
                self.fill(terminal, Terminal::accept, |terminal| !terminal.ready.is_empty());
                match terminal.ready.pop_front() {
                    _ if terminal.is_aborted => Reply::Ended(End::Exit),
                    Some(character) => done(character.into(), 0),
                    None if self.is_repeated(address) => Reply::Blocked,
                    None => Reply::Done { result: argument, popped: 0, has_failed: true },
                }
            }
            READ_LINE if let [0, prompt, 1 | 3, buffer] = self.words(stack) => {
                if prompt != 0
                    && !monitor.is_blocked
                    && let Err(end) = self.print_string(terminal, prompt)
                {
                    return Reply::Ended(end);
                }
                self.fill(terminal, Terminal::accept_for_line, |terminal| {
                    terminal.ready.contains(&b'\n')
                });
                match terminal.ready.iter().position(|&character| character == b'\n') {
                    _ if terminal.is_aborted => Reply::Ended(End::Exit),
                    None => Reply::Blocked,
                    Some(end) => {
                        let line = terminal
                            .ready
                            .drain(..=end)
                            .filter(|character| !b"\r\n".contains(character));
                        self.simulator.store(
                            &[],
                            buffer,
                            &line.take(LINE_LENGTH).chain([0]).collect::<Vec<_>>(),
                        );
                        done(argument, 4)
                    }
                }
            }
            READ_OVERLAY
                if let [buffer, count, 0] = self.words(stack)
                    && self.read_overlay(argument, buffer, count) =>
            {
                done(count, 3)
            }
            rt11::CODE_IN_BLOCK
                if let [READ_OVERLAY_BLOCK, block, buffer, count] = self.words(argument)
                    && self.read_overlay(block, buffer, count) =>
            {
                done(count, 0)
            }
            _ => {
                let code = match request {
                    rt11::CODE_IN_REGISTER => Some(argument),
                    _ => self.word(argument),
                };
                let name = rt11::name(request, code.map(|word| word.to_le_bytes()[1]));
                Reply::Ended(End::Unserved(
                    name.map_or_else(|| format!("{request:o}"), String::from),
                ))
            }
        }
    }

    fn words<const N: usize>(&mut self, address: u16) -> [u16; N] {
        std::array::from_fn(|index| {
            self.word(address.wrapping_add(2 * index as u16)).unwrap_or_default()
        })
    }

    /// Whether the instruction after the request at `address` branches back to it.
    fn is_repeated(&mut self, address: u16) -> bool {
        self.decode(address.wrapping_add(2)).is_some_and(|next| {
            next.instruction.control == Some(Control::Branch) && next.target() == Some(address)
        })
    }

    /// Takes keys until there are enough, or no more have come.
    fn fill(
        &mut self,
        terminal: &mut Terminal,
        accept: fn(&mut Terminal, u8, u16),
        is_enough: fn(&Terminal) -> bool,
    ) {
        let status = self.word(JOB_STATUS).unwrap_or_default();
        while !is_enough(terminal)
            && !terminal.is_aborted
            && let Some(key) = self.next_key(true)
        {
            accept(terminal, key, status);
        }
    }

    fn print_string(&mut self, terminal: &mut Terminal, start: u16) -> Result<(), End> {
        for address in start..Image::IO_PAGE {
            match self.byte(address) {
                Some(0) => terminal.print(b"\r\n"),
                Some(0o200) => {}
                Some(character) => {
                    terminal.print(&[character]);
                    continue;
                }
                None => break,
            }
            return Ok(());
        }
        Err(End::Fault(format!(
            "the text at {start:06o} that this request prints has no end in memory"
        )))
    }

    /// Reads from the program's own file, as the overlay handler asks. False if the file has no such part.
    fn read_overlay(&mut self, block: u16, buffer: u16, count: u16) -> bool {
        let start = usize::from(block) * BLOCK;
        let bytes = self
            .target
            .image
            .save_file()
            .and_then(|file| file.get(start..start + 2 * usize::from(count)));
        bytes.inspect(|bytes| self.simulator.store(&[], buffer, bytes)).is_some()
    }
}
