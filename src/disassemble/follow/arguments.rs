//! How many words of arguments follow a call or a trap.

use std::collections::BTreeMap;

use super::Memory;
use super::flow::FallThrough;
use super::likelihood::Bits;
use super::map::Map;
use super::odds::{self, MAX_ARGUMENTS, Odds, UNPROMPTED};
use crate::disassemble::decode::Decoded;
use crate::isa::{Control, Form};

/// How far into a routine to look for its use of arguments, in instructions.
const PROLOGUE: usize = 40;

/// With fewer calls than this, no count is the usual one.
const QUORUM: usize = 2;

/// A routine's address, or else the word of a trap or of an indirect call.
pub type Callee = Result<u16, u16>;

pub fn callee(decoded: &Decoded) -> Callee {
    decoded.target().ok_or(decoded.words[0])
}

/// How many words of arguments the `routine` steps its `link` register over. `None` unless the routine runs
/// straight to its return.
pub fn taken(memory: &Memory<'_>, routine: u16, link: u16) -> Option<u16> {
    let (mut address, mut bytes) = (routine, 0_u16);
    for _ in 0..PROLOGUE {
        let decoded = memory.instruction(address)?;
        if decoded.instruction.control == Some(Control::Return) {
            return (decoded.link() == Some(link)).then_some(bytes.div_ceil(2));
        }
        for operand in &decoded.operands {
            if operand.form(true) == Some((Form::Autoincrement, link)) {
                bytes += 2;
            } else if operand.form(false) == Some((Form::Autoincrement, link)) {
                bytes += if decoded.instruction.is_byte { 1 } else { 2 };
            }
        }
        let sets_link = decoded
            .operands
            .last()
            .is_some_and(|it| it.form(false) == Some((Form::Register, link)));
        address = match memory.fall_through(address, decoded) {
            _ if sets_link => return None,
            FallThrough::None => decoded.target()?,
            _ => decoded.end(address)?,
        };
    }
    None
}

/// Each count of words that may stand at `next`, with how well the code after them reads.
pub fn choices(map: &Map, odds: &Odds, next: u16) -> impl Iterator<Item = (u16, Bits)> {
    (0..=MAX_ARGUMENTS).map_while(move |count| {
        let address = next.checked_add(2 * count).filter(|_| map.is_free(next, 2 * count))?;
        Some((count, odds.total_as_code(address) - odds::cost_of_arguments(count)))
    })
}

/// For each callee, the count that reads best over all its calls together. Arguments can pass for
/// instructions at one call, but seldom at all of them.
pub fn usual(memory: &Memory<'_>, map: &Map, odds: &Odds) -> BTreeMap<Callee, u16> {
    let mut sums = BTreeMap::<Callee, (usize, [Bits; MAX_ARGUMENTS as usize + 1])>::new();
    for address in (0..=u16::MAX)
        .step_by(2)
        .filter(|&address| odds.at(address) > 0.0 && !odds.is_operand(memory, address))
    {
        if let Some(decoded) = memory
            .instruction(address)
            .filter(|it| memory.fall_through(address, it) == FallThrough::Arguments)
            && let Some(next) = decoded.end(address)
        {
            let totals: Vec<_> = choices(map, odds, next)
                .map(|(count, total)| total + odds::cost_of_arguments(count))
                .collect();
            let best = totals.iter().copied().fold(Bits::MIN, Bits::max);
            let (calls, sums) = sums.entry(callee(decoded)).or_default();
            *calls += 1;
            for (count, sum) in sums.iter_mut().enumerate() {
                *sum +=
                    totals.get(count).map_or(-UNPROMPTED, |total| (total - best).max(-UNPROMPTED));
            }
        }
    }
    let winner = |sums: &[Bits]| {
        let totals =
            (0..).zip(sums).map(|(count, sum)| (count, sum - odds::cost_of_arguments(count)));
        totals.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(count, _)| count)
    };
    sums.iter()
        .filter(|(_, (calls, _))| *calls >= QUORUM)
        .map(|(&callee, (_, sums))| (callee, winner(sums)))
        .collect()
}
