//! Which instruction words are taken, and which are free.

use std::ops::RangeInclusive;

use super::model::{Instruction, Size, Spec};

/// Every word that has `opcode` outside the bits of `mask`.
fn encodings(opcode: u16, mask: u16) -> impl Iterator<Item = u16> {
    let next = move |&bits: &u16| (bits != 0).then(|| (bits - 1) & mask);
    std::iter::successors(Some(mask), next).map(move |bits| opcode | bits)
}

impl Spec {
    /// For each word, the set of the first of the `instructions` that it encodes.
    fn owners<'a>(
        &self,
        instructions: impl Iterator<Item = &'a Instruction>,
    ) -> Vec<Option<usize>> {
        let mut owners = vec![None; 1 << 16];
        for row in instructions {
            for word in encodings(row.opcode, self.classes[row.class].mask()) {
                owners[usize::from(word)].get_or_insert(row.set);
            }
        }
        owners
    }

    /// All words, as ranges that one set takes or that are free.
    pub fn opcode_map(&self) -> Vec<(RangeInclusive<usize>, Option<usize>)> {
        let (owners, mut next) = (self.owners(self.instructions.iter()), 0);
        let range = |same: &[Option<usize>]| {
            next += same.len();
            (next - same.len()..=next - 1, same[0])
        };
        owners.chunk_by(|a, b| a == b).map(range).collect()
    }

    /// The opcode nearest to that of `row` at which its class fits, and its byte form too.
    pub fn nearest_free(&self, row: &Instruction) -> Option<u16> {
        let owners = self.owners(self.instructions.iter().filter(|other| {
            (&other.origin.file, other.origin.line) != (&row.origin.file, row.origin.line)
        }));
        let byte_bit = if row.size == Size::WordOnly { 0 } else { self.machine.byte_bit };
        let mask = self.classes[row.class].mask() | byte_bit;
        let is_free =
            |&opcode: &u16| encodings(opcode, mask).all(|word| owners[usize::from(word)].is_none());
        encodings(0, !mask)
            .filter(is_free)
            .min_by_key(|opcode| opcode.abs_diff(row.opcode & !byte_bit))
    }
}
