//! Breakpoints and watchpoints.
//!
//! SIMH 3.8 cannot watch memory. So each instruction that may write to a watched place gets a hidden
//! breakpoint, and the place is read again after it.

use std::collections::BTreeSet;

use super::expression::Expression;
use super::session::{Session, Stop};
use super::value::Value;
use crate::disassemble::{Decoded, Operand};
use crate::isa::{Form, STACK_POINTER};
use crate::run::Place;

/// A watched place this near to the stack pointer may be written by a push.
const STACK_REACH: u16 = 0o200;

/// What a breakpoint is set on.
pub enum Trigger<'a> {
    /// A line of the file that has this name in the program.
    Line(&'a str, usize),
    /// An expression that gives an address.
    Address(&'a str),
    /// An expression that gives a word or a byte of memory.
    Watch(&'a str),
}

#[derive(Clone, Copy)]
struct Spot {
    address: u16,
    segment: usize,
    /// How many macro expansions to show there, if the breakpoint is on a line.
    level: Option<usize>,
}

#[derive(Clone)]
pub struct Breakpoint {
    pub number: usize,
    /// The breakpoint's place, or what a watchpoint watches, in words.
    pub place: String,
    /// The file and the line that it is bound to.
    pub line: Option<(String, usize)>,
    pub condition: Option<String>,
    /// How often it has been reached with its condition true.
    pub hits: u64,
    /// The breakpoint stops the program from this hit on.
    pub stops_from: u64,
    test: Option<Expression>,
    spots: Vec<Spot>,
    /// What a watchpoint last saw.
    watched: Option<Value>,
}

impl Breakpoint {
    pub fn is_watchpoint(&self) -> bool {
        self.watched.is_some()
    }
}

impl Session {
    /// The names of the files that the program's instructions come from.
    pub fn files(&self) -> BTreeSet<String> {
        let model = &self.machine.target.model;
        let statements = self
            .machine
            .target
            .sites_from(0)
            .flat_map(|site| (0..site.path.len()).map(|level| site.statement(model, level)));
        statements
            .map(|statement| statement.origin().0)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(String::from)
            .collect()
    }

    /// The first line from `line` on that has instructions, and the first of them each time that it was assembled.
    fn bind_line(&self, file: &str, line: usize) -> Result<(usize, Vec<Spot>), String> {
        let target = &self.machine.target;
        let mut found = Vec::new();
        for site in target.sites_from(0) {
            for level in site.starts_from..site.path.len() {
                let (own_file, own_line) = site.statement(&target.model, level).origin();
                if own_file == file && own_line >= line {
                    found.push((
                        own_line,
                        Spot { address: site.address, segment: site.segment, level: Some(level) },
                    ));
                }
            }
        }
        let first = found
            .iter()
            .map(|&(line, _)| line)
            .min()
            .ok_or_else(|| format!("{file} has no instruction on line {line} or after it"))?;
        Ok((
            first,
            found.into_iter().filter(|&(line, _)| line == first).map(|(_, spot)| spot).collect(),
        ))
    }

    pub fn add_breakpoint(
        &mut self,
        trigger: Trigger<'_>,
        condition: Option<&str>,
    ) -> Result<&mut Breakpoint, String> {
        let (target, mut watched, mut line) = (self.target(), None, None);
        let (place, spots) = match trigger {
            Trigger::Line(file, wanted) => {
                let (found, spots) = self.bind_line(file, wanted)?;
                line = Some((file.to_owned(), found));
                let more = if spots.len() > 1 {
                    format!(", in {} places", spots.len())
                } else {
                    String::new()
                };
                (format!("{:06o} ({file}:{found}){more}", spots[0].address), spots)
            }
            Trigger::Address(text) => {
                let (address, segment) = (
                    self.address(text)?,
                    self.parse_operand(text)?.label.map_or(0, |label| label.segment),
                );
                let site = target
                    .sites_from(address)
                    .take_while(|site| site.address == address)
                    .find(|site| segment == 0 || site.segment == segment);
                let is_data = segment > 0 || target.model.statement_at(address).is_some();
                if address % 2 == 1 || (site.is_none() && is_data) {
                    return Err(format!(
                        "no instruction starts at {address:06o}; to stop when data changes, watch it"
                    ));
                }
                line = site
                    .map(|site| site.statement(&target.model, site.starts_from).origin())
                    .map(|(file, line)| (file.to_owned(), line));
                let source = line
                    .as_ref()
                    .map(|(file, line)| format!(" ({file}:{line})"))
                    .unwrap_or_default();
                (format!("{address:06o}{source}"), vec![Spot { address, segment, level: None }])
            }
            Trigger::Watch(text) => {
                let mut value = self.evaluate(text)?;
                if value.place.is_none() && !text.contains(['=', '<', '>']) {
                    value = self.evaluate(&format!("@#{:o}", value.number))?;
                }
                let address =
                    value.address().ok_or("only a word or a byte of memory can be watched")?;
                watched = Some(value);
                (format!("{text} [{address:06o}]"), Vec::new())
            }
        };
        // A condition's symbols are those of the place where it is tested.
        let selected =
            std::mem::replace(&mut self.selected, spots.first().map(|spot| spot.address));
        let test = condition.map(|text| self.parse(text)).transpose();
        self.selected = selected;
        let (test, condition) = (test?, condition.map(String::from));
        self.last_number += 1;
        Ok(self.breakpoints.push_mut(Breakpoint {
            number: self.last_number,
            place,
            line,
            condition,
            hits: 0,
            stops_from: 1,
            test,
            spots,
            watched,
        }))
    }

    /// The addresses at which the machine must stop for a breakpoint to be tested.
    pub(super) fn breakpoint_addresses(&self) -> BTreeSet<u16> {
        self.breakpoints
            .iter()
            .flat_map(|breakpoint| &breakpoint.spots)
            .map(|spot| spot.address)
            .collect()
    }

    pub(super) fn is_watching(&self) -> bool {
        self.breakpoints.iter().any(Breakpoint::is_watchpoint)
    }

    /// The instructions that may write to a watched place.
    pub(super) fn writers(&self) -> BTreeSet<u16> {
        let watched: Vec<_> = self
            .breakpoints
            .iter()
            .filter_map(|breakpoint| breakpoint.watched?.address())
            .collect();
        let is_near_stack = watched
            .iter()
            .any(|address| address.abs_diff(self.machine.state().stack()) < STACK_REACH);
        let may_write = |decoded: &Decoded| match decoded.stored() {
            // A floating-point number takes up to eight bytes.
            Some(operand) if let Some(first) = operand.fixed_address() => {
                watched.iter().any(|address| (address | 1).wrapping_sub(first) < 9)
            }
            Some(Operand::Address { mode, .. }) if mode.is(Form::Register, false) => false,
            Some(Operand::Address { mode, register: STACK_POINTER, .. })
                if mode.is(Form::Register, true) || mode.is(mode.form, false) =>
            {
                is_near_stack
            }
            Some(_) => true,
            None => {
                decoded.instruction.vector.is_some() || (is_near_stack && decoded.instruction.stack)
            }
        };
        if watched.is_empty() {
            BTreeSet::new()
        } else {
            self.machine.target.addresses_of(may_write)
        }
    }

    /// Has each watchpoint take what its place holds now as unchanged.
    pub(super) fn refresh_watchpoints(&mut self) {
        for value in
            self.breakpoints.iter_mut().filter_map(|breakpoint| breakpoint.watched.as_mut())
        {
            value.number =
                value.place.and_then(|place| self.machine.read(place)).unwrap_or(value.number);
        }
    }

    pub(super) fn has_watched_change(&mut self) -> bool {
        let places: Vec<(Place, u16)> = self
            .breakpoints
            .iter()
            .filter_map(|it| Some((it.watched?.place?, it.watched?.number)))
            .collect();
        places
            .into_iter()
            .any(|(place, old)| self.machine.read(place).is_some_and(|new| new != old))
    }

    /// Tests all breakpoints where the machine stands. `counts` says whether hits are counted.
    pub(super) fn test_breakpoints(&mut self, counts: bool) -> Option<Stop> {
        let (state, mut stop) = (self.machine.state(), None);
        let is_at_instruction = !state.is_waiting && !self.machine.is_blocked();
        for index in 0..self.breakpoints.len() {
            let Breakpoint { number, ref spots, watched, .. } = self.breakpoints[index];
            let spot = spots.iter().find(|spot| {
                is_at_instruction
                    && spot.address == state.counter()
                    && self.machine.is_resident(spot.segment)
            });
            let found = match (spot, watched) {
                (Some(spot), _) => Stop::Breakpoint { number, level: spot.level },
                (_, Some(old))
                    if let Some(now) = old.place.and_then(|place| self.machine.read(place))
                        && now != old.number =>
                {
                    let new = Value { number: now, ..old };
                    self.breakpoints[index].watched = Some(new);
                    Stop::Watchpoint { number, old, new }
                }
                _ => continue,
            };
            // A condition that cannot be worked out stops the program, so that the user learns of it.
            if self.breakpoints[index]
                .test
                .clone()
                .is_none_or(|test| self.value(&test).ok().is_none_or(|value| value.number != 0))
            {
                let breakpoint = &mut self.breakpoints[index];
                breakpoint.hits += u64::from(counts);
                stop =
                    stop.or((!counts || breakpoint.hits >= breakpoint.stops_from).then_some(found));
            }
        }
        stop
    }
}
