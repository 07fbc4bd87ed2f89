//! The distinct operands, each parsed once for each notation that it is read in.

use super::builder;
use super::grammar::Rule;
use super::interner::Interner;
use super::macro11::nested_terms::NestedTerms;
use super::memo::Memo;
use super::names::Names;
use super::notation::Notation;
use super::operand::Operands;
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
            texts: Interner::with_capacity(size.isqrt() * 3),
        }
    }

    /// The operand's number among the parsed ones.
    #[inline]
    pub fn number(&mut self, text: &str, memo: &mut Memo, names: &mut Names) -> u32 {
        let number = self.texts.intern(text);
        if number as usize == self.operands.parsed.len() {
            self.parse(text, memo, names);
        }
        number
    }

    #[inline(never)]
    fn parse(&mut self, text: &str, memo: &mut Memo, names: &mut Names) {
        let (notation, all) = (self.notation, &mut self.operands);
        match names.language().grammar() {
            Grammar::Pal11r => {
                let tokens = memo.tokens(Rule::operand, text);
                builder::build::<FlatTerms>(tokens, text, notation, all, names);
            }
            Grammar::Macro11 => {
                let tokens = memo.tokens(Rule::macro11_operand, text);
                builder::build::<NestedTerms>(tokens, text, notation, all, names);
            }
        }
    }
}
