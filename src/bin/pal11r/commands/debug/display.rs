//! What the debugger prints about the program.

use std::path::Path;

use pal11r::Source;
use pal11r::debug::{Frame, Stop, Value};
use pal11r::run::{Ending, Event, Values, characters};
use pal11r::simh::State;

use super::Debugger;
use super::commands::{count, without_dollar};
use crate::commands::run::{report, show, trace};
use crate::files;
use crate::messages::Details;

const LISTED_LINES: usize = 10;
const MAX_STRING: usize = 200;

impl Debugger<'_> {
    pub(super) fn say(&mut self, line: impl AsRef<str>) {
        self.terminal.say(line.as_ref());
    }

    /// `store` is where the first instruction of the motion was to write.
    pub(super) fn show_stop(
        &mut self,
        stop: Stop,
        before: State,
        store: Option<Value>,
    ) -> Result<(), String> {
        let (now, mut details) = (self.session.machine.state(), Details::default());
        if self.args.trace && now.time > before.time {
            trace::add(
                &mut self.session.machine,
                trace::LENGTH.min((now.time - before.time) as usize),
                &mut details,
            );
        }
        show::add(&self.windows, &mut self.session.machine, now.into(), &mut details);
        details.before.iter().for_each(|line| self.say(line));
        match stop {
            Stop::Done => {}
            Stop::Lost => return Ok(()),
            Stop::Refused(cause) => return Err(cause),
            Stop::Breakpoint { number, .. } => self.say(format!("Breakpoint {number}")),
            Stop::Watchpoint { number, old, new } => {
                self.say(format!("Watchpoint {number}: {old} -> {new}"))
            }
            Stop::Beginning => self.say("This is as far back as the run goes."),
            Stop::Paused => {
                let is_waiting = now.is_waiting
                    || self.session.machine.is_blocked()
                    || self.args.timeout.is_some();
                let awaited =
                    is_waiting.then(|| self.session.machine.awaited(Event::Interrupted)).flatten();
                self.say(
                    awaited.map_or("Paused.".to_owned(), |awaited| format!("Paused: {awaited}.")),
                );
            }
            Stop::Ended(ending) => self.show_ending(&ending),
        }
        let store = store
            .filter(|_| now.time == before.time + 1)
            .and_then(|store| self.session.read_again(store));
        let store = store.and_then(|value| {
            Some(self.session.target().describe_store(
                value.address()?,
                value.number,
                value.is_byte(),
            ))
        });
        let changes: Vec<_> =
            store.into_iter().chain(Values::from(now).changes(before.into())).collect();
        if !changes.is_empty() {
            self.say(format!("  {}", changes.join(" ")));
        }
        details.after.iter().for_each(|line| self.say(line));
        self.show_position();
        Ok(())
    }

    fn show_ending(&mut self, ending: &Ending) {
        let wants_input = !self.session.machine.has_ended()
            && ending.help.as_ref().is_some_and(|help| help.contains("key"));
        ending.lines(&self.session.target()).iter().for_each(|line| self.say(line));
        if wants_input {
            self.say("help: `input TEXT` types a line");
        }
    }

    pub(super) fn show_position(&mut self) {
        let Frame { address, location, .. } = self.session.frame();
        let line = match location {
            Some(location) => format!(
                "{address:06o}  {}:{}  {}",
                location.file,
                location.line,
                location.text.trim_end()
            ),
            None => format!("{address:06o}  {}", self.session.machine.disassemble(address).0),
        };
        self.listed = None;
        if !self.session.machine.is_lost() {
            self.say(line);
        }
    }

    pub(super) fn backtrace(&mut self) -> Result<(), String> {
        for (number, Frame { name, address, location }) in
            self.session.backtrace().into_iter().enumerate()
        {
            let place = location
                .map(|location| format!(" at {}:{}", location.file, location.line))
                .unwrap_or_default();
            self.say(format!("#{number:<2} {address:06o}  {name}{place}"));
        }
        Ok(())
    }

    pub(super) fn info(&mut self, topic: &str) -> Result<(), String> {
        let state = self.session.machine.state();
        let is = |name: &str| !topic.is_empty() && name.starts_with(topic);
        let lines: Vec<_> = if is("registers") {
            let registers = Values::from(state)
                .registers()
                .filter_map(|(name, value)| Some(format!("{name} = {}", Value::from(value?))));
            let codes = report::state_lines(Values(std::array::from_fn(|index| {
                (index == 8).then_some(state.status)
            })))
            .concat();
            registers
                .chain([format!(
                    "PSW = {:06o}  priority={} {codes}",
                    state.status,
                    state.priority()
                )])
                .collect()
        } else if is("breakpoints") || is("watchpoints") {
            let line = |it: &pal11r::debug::Breakpoint| {
                let condition =
                    it.condition.as_ref().map(|text| format!(" if {text}")).unwrap_or_default();
                format!(
                    "{}  {} {}{condition}; hits: {}",
                    it.number,
                    if it.is_watchpoint() { "watch" } else { "break" },
                    it.place,
                    it.hits
                )
            };
            self.session.breakpoints.iter().map(line).collect()
        } else if is("data") {
            self.session
                .data()
                .into_iter()
                .map(|(name, value)| format!("{name} = {value}"))
                .collect()
        } else {
            return Err("write `info registers`, `info breakpoints` or `info data`".into());
        };
        if lines.is_empty() {
            self.say("There are none.");
        }
        lines.iter().for_each(|line| self.say(line));
        Ok(())
    }

    pub(super) fn examine(&mut self, text: &str) -> Result<(), String> {
        let (format, place) = match text.strip_prefix('/') {
            Some(rest) => rest.split_once(' ').ok_or("an address is missing, as in `x/4 TABLE`")?,
            None => ("", text),
        };
        let (digits, letters) =
            format.split_at(format.find(|c: char| !c.is_ascii_digit()).unwrap_or(format.len()));
        if let Some(letter) = letters.chars().find(|&letter| !"bcishwodux".contains(letter)) {
            return Err(format!(
                "`{letter}` is no format; b is for bytes, i for instructions and s for a string"
            ));
        }
        let (first, target) =
            (self.session.evaluate(without_dollar(place.trim()))?, self.session.target());
        let mut address = first.address().unwrap_or(first.number);
        let is_bytes = letters.contains(['b', 'c'])
            || address % 2 == 1
            || (first.is_byte() && !letters.contains(['w', 'h']));
        for _ in 0..if digits.is_empty() { 1 } else { count(digits)? } {
            let machine = &mut self.session.machine;
            let low = machine
                .byte(address)
                .ok_or_else(|| format!("there is no memory and no device at {address:06o}"))?;
            let (text, size) = if letters.contains('i') {
                machine.disassemble(address)
            } else if letters.contains('s') {
                let bytes: Vec<_> = (address..=u16::MAX)
                    .take(MAX_STRING)
                    .map_while(|at| machine.byte(at).filter(|byte| byte & 0x7f != 0))
                    .collect();
                (format!("\"{}\"", characters(&bytes)), bytes.len() as u16 + 1)
            } else if is_bytes {
                (format!("{low:03o}  {}.  \"{}\"", low.cast_signed(), characters(&[low])), 1)
            } else {
                (Value::from(machine.word(address).unwrap_or_default()).to_string(), 2)
            };
            self.say(format!(
                "{address:06o}  {:12} {text}",
                target.label(address, 0).unwrap_or_default()
            ));
            let Some(next) = address.checked_add(size) else { break };
            address = next;
        }
        Ok(())
    }

    pub(super) fn list(&mut self, text: &str) -> Result<(), String> {
        let here = self.session.frame().location.map(|location| (location.file, location.line));
        let around =
            |(file, line): (String, usize)| (file, line.saturating_sub(LISTED_LINES / 2).max(1));
        let start = match self.line_named(text)? {
            Some(line) => Some(around(line)),
            None if text.is_empty() => self.listed.take().or(here.clone().map(around)),
            None => {
                let address = self.session.address(text.strip_prefix('*').unwrap_or(text))?;
                self.session
                    .frames_at(address, 0)
                    .swap_remove(0)
                    .location
                    .map(|location| around((location.file, location.line)))
            }
        };
        let Some((file, first)) = start else {
            return self.examine(&format!(
                "/{LISTED_LINES}i {}",
                if text.is_empty() { "." } else { text }
            ));
        };
        let bytes = files::read(Path::new(&file)).map_err(|failure| failure.message)?;
        let source = Source::with_encoding(&file, bytes, self.args.inputs.build.language.encoding);
        let lines: Vec<_> = (1..)
            .zip(pal11r::debug::source_lines(&source))
            .skip(first - 1)
            .take(LISTED_LINES)
            .collect();
        for &(number, text) in &lines {
            let mark = if here == Some((file.clone(), number)) { "=>" } else { "" };
            self.say(format!("{mark:2}{number:5}\t{text}"));
        }
        self.listed = Some((file.clone(), first + lines.len()));
        if lines.is_empty() { Err(format!("{file} has no line {first}")) } else { Ok(()) }
    }
}
