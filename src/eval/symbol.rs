//! What is known of one user symbol.

use super::value::Value;
use crate::source::{SequencePoint, Span};
use crate::syntax::Identifier;

#[derive(Clone, Copy, Debug)]
pub struct Symbol {
    pub(super) name: Identifier,
    pub(super) value: Option<Value>,
    /// The symbol's first definition as a label.
    pub(super) label: Option<Span>,
    /// The symbol's first assignment, whether or not that gave it a value.
    pub(super) assignment: Option<Span>,
    /// When [`Self::definition`] was read.
    pub(super) defined_at: SequencePoint,
    /// A bit for each [`SymbolFlag`].
    flags: u16,
}

#[derive(Clone, Copy)]
pub enum SymbolFlag {
    Global,
    /// The symbol is global only because nothing defines it.
    Undeclared,
    Weak,
    /// The symbol may not be given another value.
    Fixed,
    /// The symbol is a label more than once.
    Doubled,
    /// A message explains why it may have no value.
    Failed,
    /// A longer name that packs to the same one has been warned of.
    SpeltTwoWays,
    /// The symbol is external, and its first use has been noted.
    Used,
    /// Pass 2 has yet to assign it, so it still has the value that pass 1 left.
    FromPass1,
    /// The symbol's value was worked out from a symbol that was [`Self::FromPass1`].
    Derived,
    /// The symbol was assigned before it became a label.
    AssignedFirst,
    /// The symbol has a register's name and another value, which counts only while the registers are not predefined.
    ShadowsRegister,
}

impl Symbol {
    pub fn new(name: Identifier) -> Self {
        Self {
            name,
            value: None,
            label: None,
            assignment: None,
            defined_at: SequencePoint::default(),
            flags: 0,
        }
    }

    pub fn name(&self) -> Identifier {
        self.name
    }

    pub fn is(&self, flag: SymbolFlag) -> bool {
        self.flags >> flag as u8 & 1 == 1
    }

    /// Says whether the mark is new.
    pub(super) fn set_flag(&mut self, flag: SymbolFlag) -> bool {
        let is_new = !self.is(flag);
        self.flags |= 1 << flag as u8;
        is_new
    }

    pub(super) fn clear_flag(&mut self, flag: SymbolFlag) {
        self.flags &= !(1 << flag as u8);
    }

    pub fn value(&self) -> Option<Value> {
        self.value
    }

    pub fn definition(&self) -> Option<Span> {
        self.label.or(self.assignment)
    }

    pub fn assignment(&self) -> Option<Span> {
        self.assignment
    }

    pub fn is_label(&self) -> bool {
        self.label.is_some()
    }

    /// Whether pass 1 had not yet defined it at that moment.
    pub fn is_forward_at(&self, now: SequencePoint) -> bool {
        self.defined_at > now
    }

    pub fn is_external(&self) -> bool {
        self.is(SymbolFlag::Global) && self.definition().is_none()
    }
}
