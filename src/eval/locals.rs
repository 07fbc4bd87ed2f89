//! Local labels, and the blocks that they belong to.
//!
//! A conditional may show a label or a change of section to only one of the passes, so a block
//! cannot be known by where it starts. As in MACRO V5, blocks are counted, and only those that use
//! a local label count.

use rustc_hash::FxHashMap;

use super::symbol::Symbol;
use crate::radix50::Name;
use crate::source::SequencePoint;
use crate::syntax::Identifier;

#[derive(Clone, Debug, Default)]
pub struct Locals {
    symbols: FxHashMap<(u32, Name), Symbol>,
    /// The current block's number, and whether it uses a local label.
    block: u32,
    is_used: bool,
    /// How many blocks have begun, used or not.
    begun: u32,
    /// The offset and the number of each block that pass 1 started in the module's own sources.
    /// Pass 2 falls into step again at these.
    starts: Vec<(u32, u32)>,
    is_second_pass: bool,
}

impl Locals {
    pub fn begin_pass(&mut self, is_second: bool) {
        (self.block, self.is_used, self.is_second_pass) = (0, false, is_second);
    }

    pub fn begin_block(&mut self, now: SequencePoint) {
        self.begun = self.begun.wrapping_add(1);
        self.block += u32::from(std::mem::take(&mut self.is_used));
        if now.step > 0 {
            return;
        } else if !self.is_second_pass {
            return self.starts.push((now.outermost, self.block));
        }
        if let Ok(index) = self.starts.binary_search_by_key(&now.outermost, |&(start, _)| start) {
            self.block = self.starts[index].1;
        }
    }

    /// The number of the block that `name` belongs to here. Only a local label has one.
    pub(super) fn block_of(&self, name: Identifier) -> Option<u32> {
        name.is_local().then_some(self.block)
    }

    /// Each label with its block's number, in no order.
    pub(super) fn all(&self) -> impl Iterator<Item = (u32, &Symbol)> {
        self.symbols.iter().map(|(&(block, _), symbol)| (block, symbol))
    }

    pub fn blocks_begun(&self) -> u32 {
        self.begun
    }

    pub fn note_use(&mut self) {
        self.is_used = true;
    }

    pub(super) fn get(&self, name: Identifier) -> Option<&Symbol> {
        self.symbols.get(&(self.block, name.name()))
    }

    pub(super) fn entry(&mut self, name: Identifier) -> &mut Symbol {
        self.note_use();
        self.symbols.entry((self.block, name.name())).or_insert(Symbol::new(name))
    }
}
