//! Which numbers are addresses, and what each address is called.

use std::collections::{BTreeMap, BTreeSet};

use super::Memory;
use super::hints::{Hints, Named};
use super::map::{Cell, Map, Origin};
use crate::disassemble::decode::{Decoded, Operand, Value};
use crate::disassemble::source;
use crate::image::Image;
use crate::isa::Form;

pub struct Names {
    /// Each label is at the start of a statement.
    pub labels: BTreeMap<u16, String>,
    /// The names of addresses that no statement starts at.
    pub assigned: BTreeMap<u16, Named>,
    /// The data words that are written as addresses.
    pub pointers: BTreeSet<u16>,
    /// The address of each instruction with an immediate or an index that is an address, and that address.
    pub constants: BTreeSet<(u16, u16)>,
    /// For each address that is referred to, the one that has the name.
    bases: BTreeMap<u16, u16>,
}

impl Names {
    pub fn new(memory: &Memory<'_>, map: &Map, is_text: &[bool], hints: &Hints) -> Self {
        let known = hints.names_with_standard_ones(memory.image.system);
        let instructions = || memory.traced(map);
        let mut wanted: BTreeSet<_> =
            map.origins.keys().chain(hints.names.keys()).copied().collect();
        wanted.extend(
            instructions().flat_map(|(_, it)| &it.operands).filter_map(|operand| operand.target()),
        );
        wanted.extend(map.pointers.iter().filter(|&address| known.contains_key(address)));
        wanted.extend(map.origins.values().flatten().filter_map(|origin| match *origin {
            Origin::Table(address) | Origin::Vector(address) => Some(address),
            _ => None,
        }));

        let is_place = |address: u16| {
            let is_data = memory.holds(address) && !map.is_code(address);
            address >= Image::VECTORS_END && (is_data || map.origins.contains_key(&address))
        };
        let mut constants = BTreeSet::new();
        for (address, decoded) in instructions() {
            let numbers = decoded
                .operands
                .iter()
                .filter_map(|it| it.number(Form::Immediate).or(it.number(Form::Index)));
            let is_address = |&number: &u16| {
                hints.names.contains_key(&number) && number >= Image::VECTORS_END
                    || map
                        .origins
                        .get(&number)
                        .is_some_and(|it| it.iter().any(|it| matches!(it, Origin::Vector(_))))
                    || !is_mask(number)
                        && (is_place(number)
                            || is_register_base(decoded, number) && known.contains_key(&number))
            };
            constants.extend(numbers.filter(is_address).map(|number| (address, number)));
        }
        wanted.extend(constants.iter().map(|&(_, number)| number));

        let pointers =
            pointers(memory, map, is_text, |target| is_place(target) && wanted.contains(&target));
        wanted.extend(pointers.iter().filter_map(|&address| memory.image.word(address)));
        let mut names = Self {
            labels: BTreeMap::new(),
            assigned: BTreeMap::new(),
            pointers,
            constants,
            bases: BTreeMap::new(),
        };
        wanted.into_iter().for_each(|address| names.add(address, memory, map, &known, hints));
        names
    }

    fn add(
        &mut self,
        address: u16,
        memory: &Memory<'_>,
        map: &Map,
        known: &BTreeMap<u16, Named>,
        hints: &Hints,
    ) {
        // A program that has code among the vectors does not use them as such.
        let name =
            |at: u16| known.get(&at).filter(|_| hints.names.contains_key(&at) || !map.is_code(at));
        let is_inside = |at: &u16| {
            map.cell(*at) == Cell::Inside || at % 2 == 1 && self.pointers.contains(&(at - 1))
        };
        let start = (0..=address).rev().find(|at| !is_inside(at)).unwrap_or(address);
        let base = if name(address).is_some() {
            address
        } else if memory.holds(address) {
            start
        } else {
            // The high byte of a register, or the status word of a vector.
            let whole = address & if address < Image::VECTORS_END { !3 } else { !1 };
            let Some(whole) = name(whole).map(|_| whole) else { return };
            whole
        };
        self.bases.insert(address, base);
        match name(base) {
            Some(named) if !memory.holds(base) || is_inside(&base) => {
                drop(self.assigned.insert(base, named.clone()))
            }
            Some(named) => drop(self.labels.insert(base, named.name.clone())),
            None => {
                let [routine, place, data] = source::made_up_labels(base);
                let code = if map.origins.contains_key(&base) { routine } else { place };
                self.labels.insert(base, if map.is_code(base) { code } else { data });
            }
        }
    }

    /// An address by its name, if it has one.
    pub fn address(&self, address: u16) -> String {
        let name = self.bases.get(&address).and_then(|base| {
            let name = self.labels.get(base).or(self.assigned.get(base).map(|it| &it.name))?;
            Some(source::past(name, address - base))
        });
        name.unwrap_or_else(|| format!("{address:o}"))
    }

    /// A value in the instruction at `address`.
    pub fn value(&self, address: u16, operand: Operand, value: Value) -> String {
        match (operand, value) {
            (_, Value::Target(target)) => self.address(target),
            (Operand::Address { .. }, Value::Number(number))
                if self.constants.contains(&(address, number)) =>
            {
                self.address(number)
            }
            _ => format!("{:o}", value.word()),
        }
    }
}

/// One bit, or a run of bits from either end, is more likely a number than an address.
fn is_mask(number: u16) -> bool {
    [number, number.wrapping_add(1), number.wrapping_neg()].iter().any(|it| it.is_power_of_two())
}

/// Whether `decoded` puts into a register what may be a device's address, and is no small negative number.
fn is_register_base(decoded: &Decoded, number: u16) -> bool {
    let is_to_register = decoded
        .operands
        .last()
        .is_some_and(|it| matches!(it.form(false), Some((Form::Register, _))));
    is_to_register && (Image::IO_PAGE..0o177600).contains(&number)
}

/// The data words that are addresses. A number may equal a label's address by chance, so a word that is not known
/// to be an address must be a call's argument, or be near another likely address.
fn pointers(
    memory: &Memory<'_>,
    map: &Map,
    is_text: &[bool],
    is_named: impl Fn(u16) -> bool,
) -> BTreeSet<u16> {
    let is_open = |address: u16| {
        [address, address | 1].iter().all(|&it| !map.is_code(it) && !is_text[usize::from(it)])
    };
    let starts_text = |target: u16| {
        let at = usize::from(target);
        target >= Image::VECTORS_END && is_text[at] && !is_text[at - 1] && memory.holds(target)
    };
    let points = |address: u16| {
        let target = memory.image.word(address).filter(|_| is_open(address));
        target.is_some_and(|it| {
            map.pointers.contains(&address) || !is_mask(it) && (is_named(it) || starts_text(it))
        })
    };
    let is_pointer = |&address: &u16| {
        let has_neighbour =
            [-4, -2, 2, 4].iter().any(|&step| points(address.wrapping_add_signed(step)));
        let is_special = map.pointers.contains(&address) || map.variables.contains(&address);
        let is_argument = map.arguments.contains(&address)
            && is_open(address)
            && memory.image.word(address).is_some_and(|it| {
                it >= Image::VECTORS_END
                    && it % 2 == 0
                    && !is_mask(it)
                    && memory.holds(it)
                    && map.cell(it) != Cell::Inside
            });
        is_argument
            || points(address)
                && (has_neighbour
                    || is_special
                    || memory.image.word(address).is_some_and(starts_text))
    };
    (0..=u16::MAX).step_by(2).filter(is_pointer).collect()
}
