//! What decides the meaning of a statement, apart from the symbols.

use crate::isa::Language;

/// Why a line is being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// Pass 1: only sizes and definitions count, and nothing is said.
    Sizing,
    /// Pass 1 of a source that pass 2 will not read, so its faults are reported now.
    Checking,
    /// Pass 2, which makes the code.
    Final,
}

#[derive(Clone, Copy)]
pub struct Rules {
    pub language: Language,
    pub reading: Reading,
    /// The usual register names stand where the program has not defined them.
    pub registers: bool,
    /// Relative addresses are assembled as absolute ones.
    pub absolute_addressing: bool,
}
