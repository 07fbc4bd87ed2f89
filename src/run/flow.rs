//! The instructions of a routine, found by following it from its entry point.

use std::collections::BTreeMap;

use super::machine::Machine;
use crate::disassemble::{Decoded, Operand};
use crate::isa::{Control, Form, STACK_POINTER};

const MAX_INSTRUCTIONS: usize = 2000;

/// Each instruction, with the number of bytes that the routine has pushed before it, where that is known.
pub struct Routine(pub BTreeMap<u16, (Decoded, Option<i16>)>);

/// How many bytes the operands of an instruction push. `None` if it sets the stack pointer.
fn pushed(decoded: &Decoded) -> Option<i16> {
    let effect = |operand: &Operand| match *operand {
        Operand::Address { mode, register: STACK_POINTER, .. }
            if mode.form == Form::Autodecrement =>
        {
            2
        }
        Operand::Address { mode, register: STACK_POINTER, .. }
            if mode.form == Form::Autoincrement =>
        {
            -2
        }
        _ => 0,
    };
    let sets_stack = decoded.stored().and_then(|operand| operand.form(false))
        == Some((Form::Register, STACK_POINTER));
    let moves_stack = decoded.instruction.stack && decoded.instruction.control.is_none();
    (!sets_stack && !moves_stack).then(|| decoded.operands.iter().map(effect).sum())
}

impl Machine {
    /// Where control may go after the instruction at `address`, within its routine.
    pub(crate) fn successors(&self, address: u16, decoded: &Decoded) -> Vec<u16> {
        let next =
            address.wrapping_add(decoded.size() + 2 * u16::from(decoded.instruction.inline_words));
        // Arguments may follow a call or a trap. With a source, the next instruction is known all the same.
        let after_arguments = || {
            let has_source = self.target.model.statement_at(next).is_some();
            self.target
                .sites_from(next)
                .next()
                .filter(|_| has_source)
                .map_or(next, |site| site.address)
        };
        match decoded.instruction.control {
            Some(Control::Return | Control::Stop) => Vec::new(),
            Some(Control::Jump) => Vec::from_iter(decoded.target()),
            Some(Control::Branch) => decoded.target().into_iter().chain([next]).collect(),
            Some(Control::Call) => vec![after_arguments()],
            None if decoded.instruction.vector.is_some() => vec![after_arguments()],
            None => vec![next],
        }
    }

    pub(crate) fn routine(&mut self, entry: u16) -> Routine {
        let (mut found, mut pending) = (BTreeMap::new(), vec![(entry, Some(0))]);
        while let Some((address, depth)) = pending.pop().filter(|_| found.len() < MAX_INSTRUCTIONS)
        {
            if !found.contains_key(&address)
                && self.is_loaded(address)
                && let Some(decoded) = self.decode(address)
            {
                let after =
                    depth.zip(pushed(&decoded)).map(|(depth, more): (i16, i16)| depth + more);
                pending.extend(
                    self.successors(address, &decoded).into_iter().map(|next| (next, after)),
                );
                found.insert(address, (decoded, depth));
            }
        }
        Routine(found)
    }

    /// The call or the trap that leaves `address` as its return address.
    pub(crate) fn call_before(&mut self, address: u16) -> Option<(u16, Decoded)> {
        [4, 2].into_iter().find_map(|size| {
            let start =
                address.checked_sub(size).filter(|&start| self.may_be_instruction(start))?;
            let decoded = self.decode(start).filter(|decoded| decoded.size() == size)?;
            (decoded.instruction.control == Some(Control::Call)
                || decoded.instruction.vector.is_some())
            .then_some((start, decoded))
        })
    }

    /// Whether the program has anything at `address`, in its root or in an overlay segment.
    pub(crate) fn is_loaded(&self, address: u16) -> bool {
        let is_in_overlay =
            self.target.image.overlay_ranges().any(|range| range.contains(&address.into()));
        self.target.image.byte(address).is_some() || is_in_overlay
    }

    /// False if the program has nothing at `address`, or if its source shows that no instruction starts there.
    pub(crate) fn may_be_instruction(&mut self, address: u16) -> bool {
        address.is_multiple_of(2) && self.is_loaded(address) && !self.is_data(address)
    }

    /// Whether the source has something at `address` that is not the first word of an instruction.
    pub fn is_data(&mut self, address: u16) -> bool {
        self.target.model.statement_at(address).is_some() && self.site(address).is_none()
    }
}
