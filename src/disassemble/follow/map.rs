//! What tracing has found out about each address.

use std::collections::{BTreeMap, BTreeSet};

use crate::limits::ADDRESS_SPACE;

/// What is known of one byte.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cell {
    Unknown,
    /// The first byte of an instruction.
    Instruction,
    /// A later byte of an instruction.
    Inside,
    Data,
    /// A byte of a string that follows a call.
    Text,
}

/// Why there is a routine at an address.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Start,
    Hint,
    Vector(u16),
    /// The instruction at this address calls the routine.
    Call(u16),
    /// The routine is in the dispatch table at this address.
    Table(u16),
    /// The instruction or the word at this address holds the routine's address.
    Pointer(u16),
    /// Nothing leads to the address, but its words read as code.
    Guess,
}

pub struct Map {
    cells: Vec<Cell>,
    pub origins: BTreeMap<u16, BTreeSet<Origin>>,
    /// The addresses that instructions read or write.
    pub variables: BTreeSet<u16>,
    /// The words that are known to hold addresses.
    pub pointers: BTreeSet<u16>,
    /// The words that follow a call or a trap as its arguments.
    pub arguments: BTreeSet<u16>,
    /// For a trap whose handler has a dispatch table, the routine that the trap leads to.
    pub dispatched: BTreeMap<u16, u16>,
}

impl Map {
    pub fn new() -> Self {
        Self {
            cells: vec![Cell::Unknown; ADDRESS_SPACE as usize],
            origins: BTreeMap::new(),
            variables: BTreeSet::new(),
            pointers: BTreeSet::new(),
            arguments: BTreeSet::new(),
            dispatched: BTreeMap::new(),
        }
    }

    pub fn cell(&self, address: u16) -> Cell {
        self.cells[usize::from(address)]
    }

    pub fn is_free(&self, address: u16, size: u16) -> bool {
        self.cells[address.into()..].iter().take(size.into()).all(|&cell| cell == Cell::Unknown)
    }

    pub fn is_code(&self, address: u16) -> bool {
        matches!(self.cell(address), Cell::Instruction | Cell::Inside)
    }

    /// Bytes that are already known stay as they are.
    pub fn mark(&mut self, address: u16, size: usize, cell: Cell) {
        let cells = self.cells[address.into()..].iter_mut().take(size);
        cells.filter(|old| **old == Cell::Unknown).for_each(|old| *old = cell);
    }

    /// Forgets the origins at which no instruction was found after all.
    pub fn prune(&mut self) {
        self.origins.retain(|&address, _| self.cells[usize::from(address)] == Cell::Instruction);
    }
}
