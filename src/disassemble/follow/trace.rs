//! Walking the code from its entry points.

use std::collections::{BTreeMap, VecDeque};

use super::Memory;
use super::flow::FallThrough;
use super::hints::{Arguments, Hints};
use super::likelihood::Bits;
use super::map::{Cell, Map, Origin};
use super::odds::{Odds, RUNNING_OFF, UNPROMPTED};
use super::{arguments, dispatch, strings};
use crate::disassemble::Marks;
use crate::disassemble::decode::Decoded;
use crate::image::Image;
use crate::isa::{Control, Form, STACK_POINTER};

/// The odds that code must have: where an instruction leads to the code, and where a word only points at the code.
const LED_TO: Bits = -6.0;
const POINTED_AT: Bits = 5.0;

/// How much lower the odds may be right after other code, and for an address that the data holds.
const AFTER_CODE: Bits = 4.0;
const AMONG_DATA: Bits = 1.5;

/// Each round can only add to what the one before has found.
const ROUNDS: usize = 4;
/// With fewer routines than this, code is not taken for threaded.
const THREADED_ROUTINES: usize = 8;

struct Tracer<'a> {
    memory: &'a Memory<'a>,
    hints: &'a Hints,
    map: Map,
    odds: Odds,
    usual_arguments: BTreeMap<arguments::Callee, u16>,
    /// Addresses that control goes to.
    pending: Vec<u16>,
    /// Calls, traps and stops after which control may not go on. All certain code is traced before these are
    /// decided.
    undecided: VecDeque<u16>,
    /// The walk began at a guess, so all that the walk reaches is in doubt too.
    is_guessing: bool,
}

pub fn run(memory: &Memory<'_>, hints: &Hints, marks: &Marks) -> Map {
    let mut map = Map::new();
    for range in marks.data.iter().chain(&marks.text).chain(&hints.tables) {
        map.mark(*range.start(), range.len(), Cell::Data);
    }
    let odds = Odds::new(memory, &map);
    let usual_arguments = arguments::usual(memory, &map, &odds);
    let mut tracer = Tracer {
        memory,
        hints,
        map,
        odds,
        usual_arguments,
        pending: Vec::new(),
        undecided: VecDeque::new(),
        is_guessing: false,
    };
    tracer.enter_known();
    tracer.enter_threaded();
    tracer.enter_dispatched();
    tracer.is_guessing = true;
    for round in 0..ROUNDS {
        tracer.odds.update(memory, &tracer.map);
        if round == 0 { tracer.enter_constants() } else { tracer.enter_gaps() }
    }
    tracer.enter_dispatched();
    tracer.map.prune();
    tracer.map
}

impl Tracer<'_> {
    /// The hints, the start address and the vectors.
    fn enter_known(&mut self) {
        let image = self.memory.image;
        image.start().into_iter().for_each(|start| self.enter(start, Origin::Start));
        self.hints.entries.iter().for_each(|&entry| self.enter(entry, Origin::Hint));
        for table in &self.hints.tables {
            for (address, routine) in
                table.clone().filter_map(|address| Some((address, image.word(address)?)))
            {
                self.map.pointers.insert(address);
                self.enter(routine, Origin::Table(*table.start()));
            }
        }
        self.walk_all();
        for vector in (4..Image::VECTORS_END).step_by(4) {
            // The usual filler for a vector that is not in use points at the word after it.
            if let Some(handler) = image.word(vector).filter(|&handler| handler > vector + 2)
                && !self.map.is_code(vector)
                && self.may_be_code(handler, LED_TO)
            {
                self.map.mark(vector, 4, Cell::Data);
                self.map.pointers.insert(vector);
                self.enter(handler, Origin::Vector(vector));
                // A handler may itself lie among the later vectors.
                self.walk_all();
            }
        }
    }

    /// In threaded code, each routine follows a word that holds its address, and ends by jumping through a list of such words.
    fn enter_threaded(&mut self) {
        let is_next = |decoded: &Decoded| {
            decoded.destination().and_then(|operand| operand.form(true)).is_some_and(
                |(form, register)| form == Form::Autoincrement && register < STACK_POINTER,
            )
        };
        let fields = (Image::VECTORS_END..u16::MAX - 1).step_by(2).filter(|&address| {
            self.memory.image.word(address) == Some(address + 2) && !self.map.is_code(address)
        });
        let fields: Vec<_> = fields.collect();
        if fields.len() >= THREADED_ROUTINES && self.memory.decoded.iter().flatten().any(is_next) {
            for field in fields {
                self.map.mark(field, 2, Cell::Data);
                self.map.pointers.insert(field);
                self.enter(field + 2, Origin::Pointer(field));
            }
            self.walk_all();
        }
    }

    /// The routines that traps reach through their handler's table. Those routines may have further traps.
    fn enter_dispatched(&mut self) {
        for _ in 0..ROUNDS {
            for (trap, entry) in
                dispatch::entries(self.memory, &self.map, |entry| self.entry_at(entry).is_some())
            {
                let Some(routine) = self.entry_at(entry) else { continue };
                self.map.mark(entry, 2, Cell::Data);
                self.map.pointers.insert(entry);
                self.map.dispatched.insert(trap, routine);
                self.enter(routine, Origin::Call(trap));
            }
            self.walk_all();
        }
    }

    /// Code whose address is an immediate operand.
    fn enter_constants(&mut self) {
        for address in (0..=u16::MAX).step_by(2) {
            let decoded = self
                .memory
                .instruction(address)
                .filter(|_| self.map.cell(address) == Cell::Instruction);
            let constant = decoded.and_then(|it| it.operands.first()?.number(Form::Immediate));
            if let Some(routine) = constant.filter(|&it| {
                self.is_new_code(it, POINTED_AT) && !self.odds.is_operand(self.memory, it)
            }) {
                self.enter(routine, Origin::Pointer(address));
                self.walk_all();
            }
        }
    }

    /// Code that nothing certain leads to: its address is among the data, or is worked out, or it is dead.
    fn enter_gaps(&mut self) {
        let image = self.memory.image;
        let mut holders = BTreeMap::new();
        for address in
            (0..=u16::MAX).step_by(2).filter(|&it| self.map.cell(it) != Cell::Instruction)
        {
            holders.extend(image.word(address).map(|word| (word, address)));
        }
        for address in (0..=u16::MAX).step_by(2) {
            let holder = holders.get(&address).copied().filter(|_| address >= Image::VECTORS_END);
            let before = address.wrapping_sub(1);
            let least = UNPROMPTED
                - if self.map.is_code(before) { AFTER_CODE } else { 0.0 }
                - if holder.is_some() { AMONG_DATA } else { 0.0 };
            // What has just been traced may have been the reason for these odds.
            if self.is_new_code(address, least) {
                self.odds.update_at(self.memory, &self.map, address);
            }
            if self.is_new_code(address, least) {
                self.map.pointers.extend(holder.filter(|&it| !self.map.is_code(it)));
                self.enter(address, holder.map_or(Origin::Guess, Origin::Pointer));
                self.walk_all();
            }
        }
    }

    fn is_new_code(&self, address: u16, least: Bits) -> bool {
        self.map.cell(address) == Cell::Unknown && self.odds.at(address) > least
    }

    fn may_be_code(&self, address: u16, least: Bits) -> bool {
        self.map.cell(address) == Cell::Instruction || self.is_new_code(address, least)
    }

    fn enter(&mut self, address: u16, origin: Origin) {
        self.map.origins.entry(address).or_default().insert(origin);
        self.pending.push(address);
    }

    fn walk_all(&mut self) {
        loop {
            while let Some(address) = self.pending.pop() {
                self.visit(address);
            }
            let Some(address) = self.undecided.pop_front() else { return };
            let fall_through =
                self.memory.instruction(address).and_then(|decoded| self.decide(address, decoded));
            self.pending.extend(fall_through);
        }
    }

    fn visit(&mut self, address: u16) {
        let Some(decoded) =
            self.memory.instruction(address).filter(|it| self.map.is_free(address, it.size()))
        else {
            return;
        };
        let is_foreign = !self.memory.isa.has(decoded.instruction);
        if (self.is_guessing || is_foreign) && self.odds.at(address) < -RUNNING_OFF {
            return;
        }
        self.map.mark(address, 1, Cell::Instruction);
        self.map.mark(address, decoded.size().into(), Cell::Inside);
        self.map.mark(
            address,
            usize::from(decoded.size() + 2 * u16::from(decoded.instruction.inline_words)),
            Cell::Data,
        );
        self.map
            .variables
            .extend(decoded.data_operands().iter().filter_map(|operand| operand.target()));
        let fall_through = self.memory.fall_through(address, decoded);
        match decoded.target() {
            Some(target)
                if matches!(fall_through, FallThrough::Return | FallThrough::Arguments) =>
            {
                self.enter(target, Origin::Call(address))
            }
            Some(target) => self.pending.push(target),
            None => self.follow_indirect(decoded),
        }
        if let [source, destination] = decoded.operands[..]
            && let Some(handler) =
                source.number(Form::Immediate).filter(|&it| it >= Image::VECTORS_END)
            && let Some(vector) =
                destination.target().filter(|it| it % 4 == 0 && *it < Image::VECTORS_END)
            && self.may_be_code(handler, LED_TO)
        {
            self.enter(handler, Origin::Vector(vector));
        }
        match fall_through {
            FallThrough::Next => self.pending.extend(decoded.end(address)),
            FallThrough::None => {}
            _ => self.undecided.push_back(address),
        }
    }

    /// A jump or a call through a word, or through a table of addresses or of branches.
    fn follow_indirect(&mut self, decoded: &Decoded) {
        let Some(operand) = decoded.destination() else { return };
        let Some(table) =
            operand.number(Form::Index).or(operand.target()).filter(|&it| it >= Image::VECTORS_END)
        else {
            return;
        };
        if operand.form(true).is_none() {
            let is_jump = |address: &u16| {
                self.memory
                    .instruction(*address)
                    .is_some_and(|it| it.instruction.control == Some(Control::Jump))
            };
            let next = |&address: &u16| self.memory.instruction(address)?.end(address);
            let jumps: Vec<_> =
                std::iter::successors(Some(table), next).take_while(is_jump).collect();
            return self.pending.extend(jumps.into_iter().filter(|&it| self.odds.at(it) > LED_TO));
        }
        let length = if operand.target().is_some() { 1 } else { usize::MAX };
        // An index may count from 1, and then the word at the table's own address is no entry.
        let has_first = self.entry_at(table).is_some() || length == 1;
        let first = if has_first { table } else { table.saturating_add(2) };
        let mut end = u16::MAX;
        for address in (first..=u16::MAX).step_by(2).take(length) {
            let Some(routine) = self.entry_at(address).filter(|_| address < end) else { return };
            end = if routine > address { end.min(routine) } else { end };
            self.map.mark(address, 2, Cell::Data);
            self.map.pointers.insert(address);
            self.enter(routine, Origin::Table(table));
        }
    }

    /// The routine that the word at `address` points at, if the word can be an entry of a dispatch table.
    fn entry_at(&self, address: u16) -> Option<u16> {
        let routine = self.memory.image.word(address).filter(|_| !self.map.is_code(address))?;
        (routine >= Image::VECTORS_END && self.may_be_code(routine, LED_TO)).then_some(routine)
    }

    /// The address at which control goes on after a call, a trap or a stop. `None` if control does not come back.
    fn decide(&mut self, address: u16, decoded: &Decoded) -> Option<u16> {
        let next = decoded.end(address)?;
        self.odds.update_at(self.memory, &self.map, next);
        let count =
            match (self.hints.arguments_after(decoded), self.memory.fall_through(address, decoded))
            {
                (Some(Arguments::Words(count)), _) => count,
                (Some(Arguments::Text), _) => return self.skip_text(next),
                (Some(Arguments::NoReturn), _) => return None,
                // RT-11's requests take their arguments in registers and on the stack.
                (None, _)
                    if super::requests::name(self.memory, &self.map, address, decoded)
                        .is_some() =>
                {
                    return self.may_be_code(next, LED_TO).then_some(next);
                }
                (None, FallThrough::Arguments) => match self.guess_arguments(decoded, next) {
                    Some(count) => count,
                    None => return self.skip_likely_text(next),
                },
                (None, FallThrough::Return) => {
                    return self.may_be_code(next, LED_TO).then_some(next);
                }
                (None, _) => return self.may_be_code(next, 1.0).then_some(next),
            };
        self.map.mark(next, 2 * usize::from(count), Cell::Data);
        self.map.arguments.extend((next..=u16::MAX).step_by(2).take(count.into()));
        next.checked_add(count.checked_mul(2)?)
    }

    /// The number of argument words after which the code reads best. The number that the routine itself steps over
    /// counts for much, and so does the number that its other callers seem to pass.
    fn guess_arguments(&self, decoded: &Decoded, next: u16) -> Option<u16> {
        if strings::length_at(self.memory.image, next).is_some() {
            return None;
        }
        let routine = decoded.target().zip(decoded.link());
        let taken =
            routine.and_then(|(routine, link)| arguments::taken(self.memory, routine, link));
        let usual = self.usual_arguments.get(&arguments::callee(decoded)).copied();
        let total = |&(count, total): &(u16, Bits)| match Some(count) {
            it if it == taken => total + UNPROMPTED + Bits::from(count),
            it if it == usual => total + UNPROMPTED / 2.0 + Bits::from(count),
            _ => total,
        };
        let choices = arguments::choices(&self.map, &self.odds, next);
        let choices = choices.filter(|&(count, _)| self.may_be_code(next + 2 * count, LED_TO));
        choices.max_by(|a, b| total(a).total_cmp(&total(b))).map(|(count, _)| count)
    }

    fn skip_likely_text(&mut self, start: u16) -> Option<u16> {
        strings::length_at(self.memory.image, start)?;
        self.skip_text(start).filter(|&next| self.may_be_code(next, LED_TO))
    }

    /// A string ends with a zero byte, and the code goes on at the next even address.
    fn skip_text(&mut self, start: u16) -> Option<u16> {
        let last = (start..=u16::MAX)
            .find(|&address| self.memory.image.byte(address).is_none_or(|byte| byte == 0))?;
        self.map.mark(start, usize::from((last | 1) - start) + 1, Cell::Text);
        (last | 1).checked_add(1)
    }
}
