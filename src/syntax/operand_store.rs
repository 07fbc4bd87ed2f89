//! The distinct operands, each parsed once for each notation that it is read in.

use super::builder;
use super::grammar::{self, GaveUp, Rule};
use super::interner::Interner;
use super::macro11::nested_terms::NestedTerms;
use super::names::Names;
use super::notation::Notation;
use super::operand::{Operands, Parsed};
use super::terms::FlatTerms;
use crate::isa::Grammar;

pub struct OperandStore {
    pub notation: Notation,
    pub operands: Operands,
    texts: Interner,
}

impl OperandStore {
    /// `size` is that of the text in which they are expected.
    pub fn new(notation: Notation, size: usize) -> Self {
        let (parsed, terms) = (Vec::with_capacity(size / 32), Vec::with_capacity(size / 16));
        Self {
            notation,
            operands: Operands { parsed, terms, faults: Vec::new() },
            texts: Interner::with_capacity(size / 4, size / 128),
        }
    }

    /// The operand's number. It is parsed by the next [`Self::catch_up`].
    pub fn add(&mut self, text: &str) -> u32 {
        self.texts.intern(text) as u32
    }

    /// If the parser gives up, the new operands are empty.
    pub fn catch_up(&mut self, names: &mut Names) -> Result<(), GaveUp> {
        let (batch, notation, all) =
            (self.texts.since(self.operands.parsed.len()), self.notation, &mut self.operands);
        let result = match names.language().grammar() {
            _ if batch.is_empty() => return Ok(()),
            Grammar::Pal11r => grammar::tokens(Rule::operands, batch)
                .map(|tokens| builder::build::<FlatTerms>(tokens, batch, notation, all, names)),
            Grammar::Macro11 => grammar::tokens(Rule::later_operands, batch)
                .map(|tokens| builder::build::<NestedTerms>(tokens, batch, notation, all, names)),
        };
        self.operands.parsed.resize(self.texts.len(), Parsed::default());
        result
    }
}
