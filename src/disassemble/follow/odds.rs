//! The odds that an instruction starts at an address, given all the words that follow it.
//!
//! This is Viterbi's algorithm with two states, code and data, run from the top of memory down. Code
//! goes on as code, and data as data, unless an instruction such as a return gives a reason to change.

use std::ops::Range;

use super::Memory;
use super::flow::FallThrough;
use super::likelihood::{Bits, Likelihood};
use super::map::{Cell, Map};

/// The penalty for code that starts in the midst of data, with nothing leading there.
pub const UNPROMPTED: Bits = 14.0;

/// The most words of arguments that are looked for after a call or a trap.
pub const MAX_ARGUMENTS: u16 = 8;

/// The penalty for what no program can do. The penalty is finite, so that one fault does not spoil the rest.
const IMPOSSIBLE: Bits = 40.0;

/// The penalty for code that runs straight on into data.
pub const RUNNING_OFF: Bits = 20.0;

const WORDS: usize = 1 << 15;

/// In words.
const HORIZON: usize = 48;

pub struct Odds {
    /// For each word, its likelihood as an instruction by itself.
    own: Vec<Option<Bits>>,
    /// For each word, the best total from there up: if the word is code, and if the word is data.
    totals: Vec<[Bits; 2]>,
    /// For each word, its odds as of the last whole update. A branch is judged by those of its target.
    before: Vec<Bits>,
}

/// The penalty for taking `count` words for arguments.
pub fn cost_of_arguments(count: u16) -> Bits {
    if count == 0 { 0.0 } else { 1.0 + Bits::from(count) }
}

impl Odds {
    pub fn new(memory: &Memory<'_>, map: &Map) -> Self {
        let likelihood = Likelihood::new(memory);
        let own = |address: u16| Some(likelihood.of(address, memory.instruction(address)?));
        let mut odds = Self {
            own: (0..=u16::MAX).step_by(2).map(own).collect(),
            totals: vec![[-IMPOSSIBLE, 0.0]; WORDS + 1],
            before: vec![UNPROMPTED / 2.0; WORDS],
        };
        // The first round knows nothing of where a branch leads.
        (0..2).for_each(|_| odds.update(memory, map));
        odds
    }

    /// Works the odds out again, with what is now in the `map`.
    pub fn update(&mut self, memory: &Memory<'_>, map: &Map) {
        self.update_words(memory, map, 0..WORDS);
        self.before = (0..=u16::MAX).step_by(2).map(|address| self.at(address)).collect();
    }

    /// The same for `address` alone. What lies far beyond it makes no difference.
    pub fn update_at(&mut self, memory: &Memory<'_>, map: &Map, address: u16) {
        let first = usize::from(address / 2);
        self.update_words(memory, map, first..WORDS.min(first + HORIZON));
    }

    fn update_words(&mut self, memory: &Memory<'_>, map: &Map, words: Range<usize>) {
        for index in words.rev() {
            let (address, [next_code, next_data]) = (2 * index as u16, self.totals[index + 1]);
            let data = next_data.max(next_code - UNPROMPTED);
            self.totals[index] = match map.cell(address) {
                // Code that is known needs no entering.
                Cell::Instruction => [data, data],
                Cell::Unknown if let Some(code) = self.as_code(memory, map, address) => {
                    [code, data]
                }
                _ => [data - IMPOSSIBLE, data],
            };
        }
    }

    fn as_code(&self, memory: &Memory<'_>, map: &Map, address: u16) -> Option<Bits> {
        let decoded =
            memory.instruction(address).filter(|decoded| map.is_free(address, decoded.size()))?;
        let next = decoded.end(address).map_or(WORDS, |end| usize::from(end / 2));
        let [code, data] = self.totals[next];
        let after = match memory.fall_through(address, decoded) {
            FallThrough::Next => code.max(data - RUNNING_OFF),
            FallThrough::None => (code - 1.0).max(data - 1.0),
            FallThrough::Doubtful => (code - 1.0).max(data - 2.0),
            FallThrough::Return => code.max(data - 8.0),
            FallThrough::Arguments => {
                let choices = (0..=MAX_ARGUMENTS).zip(&self.totals[next..]);
                choices
                    .map(|(count, [code, _])| code - cost_of_arguments(count))
                    .fold(data - 6.0, Bits::max)
            }
        };
        let target = decoded.target().map_or(0.0, |target| match map.cell(target) {
            Cell::Instruction
                if map.origins.contains_key(&target) && decoded.instruction.needs_memory =>
            {
                6.0
            }
            Cell::Instruction => 2.0,
            // A jump may leave the program, for a monitor say, and a branch may go on in the next ROM.
            _ if !memory.holds(target) => {
                if decoded.instruction.needs_memory {
                    0.0
                } else {
                    -5.0
                }
            }
            _ if target % 2 == 1 => -12.0,
            _ => (self.before[usize::from(target / 2)] - UNPROMPTED / 2.0).clamp(-12.0, 1.0),
        });
        let is_variable = map.variables.contains(&address);
        Some(
            self.own[usize::from(address / 2)]? + after + target
                - if is_variable { 10.0 } else { 0.0 },
        )
    }

    /// Whether the word at `address` reads better as an operand of an instruction just before it.
    pub fn is_operand(&self, memory: &Memory<'_>, address: u16) -> bool {
        [2, 4].into_iter().any(|back| {
            let start = address.wrapping_sub(back);
            memory.instruction(start).is_some_and(|decoded| decoded.size() > back)
                && self.at(start) > 0.0
                && self.total_as_code(start) > self.total_as_code(address)
        })
    }

    /// The best total from `address` up, if an instruction starts there.
    pub fn total_as_code(&self, address: u16) -> Bits {
        self.totals[usize::from(address / 2)][0]
    }

    /// How much better it is for an instruction to start at `address` than for the word to be data.
    pub fn at(&self, address: u16) -> Bits {
        let [code, data] = self.totals[usize::from(address / 2)];
        if address.is_multiple_of(2) { code - data } else { -IMPOSSIBLE }
    }
}
