//! Naming the requests that a program makes of RT-11.

use super::Memory;
use super::map::{Cell, Map};
use crate::disassemble::decode::{Decoded, Operand};
use crate::isa::Form;
use crate::rt11;

/// How far before a request its code may be set up, in bytes.
const REACH: u16 = 0o60;

/// The name of the macro that the instruction at `address` comes from, if the instruction is a request.
pub fn name(
    memory: &Memory<'_>,
    map: &Map,
    address: u16,
    decoded: &Decoded,
) -> Option<&'static str> {
    let request = memory.request(decoded)?;
    let before = (address.saturating_sub(REACH)..address)
        .rev()
        .filter(|&at| map.cell(at) == Cell::Instruction)
        .filter_map(|at| memory.instruction(at));
    let mut set_up = before.take_while(|earlier| {
        earlier.instruction.vector.is_none() && earlier.instruction.control.is_none()
    });
    rt11::name(request, set_up.find_map(|earlier| code(memory, request, earlier)).flatten())
}

/// `None` if the instruction has no bearing on the code, and `Some(None)` if it sets a code that cannot be known.
fn code(memory: &Memory<'_>, request: u8, decoded: &Decoded) -> Option<Option<u8>> {
    let (stored @ Operand::Address { register: 0, .. }, is_byte) =
        (decoded.stored()?, decoded.instruction.is_byte)
    else {
        return None;
    };
    // A request's macro only moves a constant there, or clears the place.
    let constant = if let [source, _] = decoded.operands[..] {
        source.number(Form::Immediate)
    } else {
        Some(0)
    };
    let high = |word: u16| word.to_le_bytes()[1];
    match (request, stored.form(false).map(|(form, _)| form), is_byte) {
        (rt11::CODE_IN_REGISTER, Some(Form::Register), false) => Some(constant.map(high)),
        (rt11::CODE_IN_BLOCK, Some(Form::Register), false) => Some(
            constant.and_then(|block| memory.image.word(block)).filter(|&word| word != 0).map(high),
        ),
        (rt11::CODE_IN_BLOCK, Some(Form::Index), true) if stored.number(Form::Index) == Some(1) => {
            Some(constant.map(|code| code as u8))
        }
        (rt11::CODE_IN_BLOCK, None, false) if stored.form(true) == Some((Form::Register, 0)) => {
            Some(constant.map(high))
        }
        _ => None,
    }
}
