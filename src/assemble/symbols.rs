//! The user symbol table.

use rustc_hash::FxHashMap;

use super::value::Value;
use crate::object::{Base, Global, Place};
use crate::radix50::Name;
use crate::source::Span;

pub type Symbols = FxHashMap<Name, Symbol>;

#[derive(Clone, Copy, Debug, Default)]
pub struct Symbol {
    pub value: Option<Value>,
    /// Its first definition as a label.
    pub label: Option<Span>,
    /// Its first assignment, whether or not that gave it a value.
    pub assignment: Option<Span>,
    pub global: bool,
    /// It is a label more than once.
    pub doubled: bool,
    /// Its definition failed, and that has been reported.
    pub failed: bool,
    /// A longer name that packs to the same one has been warned of.
    pub confused: bool,
}

impl Symbol {
    pub fn definition(&self) -> Option<Span> {
        self.label.or(self.assignment)
    }

    /// Whether a use at `span` comes before the definition.
    pub fn is_forward_at(&self, span: Span) -> bool {
        self.definition().is_some_and(|definition| definition.start > span.start)
    }

    pub fn is_external(&self) -> bool {
        self.global && self.definition().is_none()
    }
}

/// The symbols in Radix-50 order.
pub fn sorted(symbols: &Symbols) -> Vec<(Name, &Symbol)> {
    let mut sorted: Vec<_> = symbols.iter().map(|(&name, symbol)| (name, symbol)).collect();
    sorted.sort_unstable_by_key(|&(name, _)| name);
    sorted
}

/// The entry points and externals, in Radix-50 order.
pub fn globals(symbols: &Symbols) -> Vec<Global> {
    let place = |value: Value| match value.base {
        Base::Section(section) => Some(Place { section, offset: value.word }),
        Base::External(_) => None,
    };
    let mut globals: Vec<_> = symbols
        .iter()
        .filter(|(_, symbol)| symbol.global)
        .map(|(&name, symbol)| Global { name, place: symbol.value.and_then(place) })
        .collect();
    globals.sort();
    globals
}
