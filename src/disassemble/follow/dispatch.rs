//! Finding the table through which a trap's handler goes to a routine for each code.
//!
//! Handlers differ in how they work out the entry's address. So each constant in a handler is tried as the
//! table's address, with each usual way to index a table, and the way that gives most routines is taken.

use std::collections::BTreeMap;

use super::Memory;
use super::map::{Map, Origin};
use crate::isa::Form;

/// How many of a handler's instructions are searched for the table's address.
const REACH: usize = 16;
/// With fewer codes that lead to routines, a fit may be chance.
const MIN_CODES: usize = 3;

/// The address of each traced trap that is dispatched through a table, with the address of the trap's entry in
/// the table. `is_entry` says whether the word at an address can be such an entry.
pub fn entries(memory: &Memory<'_>, map: &Map, is_entry: impl Fn(u16) -> bool) -> Vec<(u16, u16)> {
    // By vector, and then by instruction word, the addresses of the traps.
    let mut traps = BTreeMap::<u16, BTreeMap<u16, Vec<u16>>>::new();
    for (address, decoded) in memory.traced(map) {
        if let Some(vector) = decoded.instruction.vector
            && memory.request(decoded).is_none()
        {
            traps.entry(vector).or_default().entry(decoded.words[0]).or_default().push(address);
        }
    }
    let mut found = Vec::new();
    for (vector, by_word) in traps {
        let handlers =
            map.origins.iter().filter(|(_, origins)| origins.contains(&Origin::Vector(vector)));
        let tables = handlers.flat_map(|(&handler, _)| constants(memory, handler));
        let fits = tables.flat_map(|table| indexings().map(move |way| (table, way))).filter_map(
            |(table, (mask, scale))| {
                let entries = by_word
                    .keys()
                    .map(|&word| (word, table.wrapping_add((word & mask).wrapping_mul(scale))));
                // An odd index is no routine's: a handler may take such a code for an error's number.
                let even: Vec<_> = entries.filter(|(_, entry)| entry.is_multiple_of(2)).collect();
                let good: Vec<_> =
                    even.iter().copied().filter(|&(_, entry)| is_entry(entry)).collect();
                (good.len() >= MIN_CODES && 4 * good.len() >= 3 * even.len()).then_some(good)
            },
        );
        let mut fits: Vec<_> = fits.collect();
        fits.sort_by_key(Vec::len);
        if let Some(best) = fits
            .pop()
            .filter(|best| fits.iter().all(|other| other.len() < best.len() || other == best))
        {
            found.extend(
                best.iter()
                    .flat_map(|(word, entry)| by_word[word].iter().map(|&trap| (trap, *entry))),
            );
        }
    }
    found
}

/// The bits of the instruction that make the index, and the index's factor.
fn indexings() -> impl Iterator<Item = (u16, u16)> {
    [0o377, u16::MAX].into_iter().flat_map(|mask| [(mask, 1), (mask, 2)])
}

/// The indexes and immediates of the first instructions at `handler`.
fn constants(memory: &Memory<'_>, handler: u16) -> impl Iterator<Item = u16> {
    let next = |&address: &u16| memory.instruction(address)?.end(address);
    let instructions = std::iter::successors(Some(handler), next)
        .take(REACH)
        .filter_map(|at| memory.instruction(at));
    let operands = instructions.flat_map(|decoded| &decoded.operands);
    operands.filter_map(|operand| operand.number(Form::Index).or(operand.number(Form::Immediate)))
}
