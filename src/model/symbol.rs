//! A symbol, and the places that define and use it.

use super::module::Module;
use crate::diagnostic::Location;
use crate::eval::{self, SymbolFlag, Value};

/// A user symbol or a local label of one module.
#[derive(Clone, Copy, Debug)]
pub struct Symbol<'a> {
    module: &'a Module,
    index: usize,
}

/// A place that defines or uses a symbol.
#[derive(Clone, Copy, Debug)]
pub struct Reference<'a> {
    symbol: Symbol<'a>,
    index: usize,
}

impl<'a> Symbol<'a> {
    pub(super) fn new(module: &'a Module, index: usize) -> Self {
        Self { module, index }
    }

    /// The module that the symbol belongs to.
    pub fn module(self) -> &'a Module {
        self.module
    }

    /// The characters of its name that count, in upper case.
    pub fn name(self) -> String {
        self.module.data.symbols.spelling(self.entry().name())
    }

    /// The symbol's last value in the assembly. A relocatable symbol's value is an offset in its section. An
    /// external or an undefined symbol has none.
    pub fn value(self) -> Option<u16> {
        self.entry().value().map(|value| value.word)
    }

    /// The symbol's value in the linked program. Before linking, only an absolute symbol has one.
    pub fn linked_value(self) -> Option<u16> {
        self.module.address(self.entry().value()?.place()?)
    }

    /// The name of its section if it is relocatable, which is empty for the unnamed section.
    pub fn section(self) -> Option<String> {
        let place =
            self.entry().value().filter(|value| value.is_relocatable()).and_then(Value::place)?;
        Some(self.module.section_name(place.section))
    }

    /// Whether the symbol is a label, rather than assigned.
    pub fn is_label(self) -> bool {
        self.entry().is_label()
    }

    /// Whether the symbol is a local label, such as `1$`.
    pub fn is_local(self) -> bool {
        self.entry().name().is_local()
    }

    /// Whether the symbol is shared with other modules. It is an external if it has no definition here.
    pub fn is_global(self) -> bool {
        self.entry().is(SymbolFlag::Global)
    }

    /// Whether the symbol is external only because nothing defines it, as MACRO-11 allows.
    pub fn is_undeclared(self) -> bool {
        self.entry().is(SymbolFlag::Undeclared)
    }

    /// Whether the symbol stands for a register.
    pub fn is_register(self) -> bool {
        self.entry().value().is_some_and(|value| value.register)
    }

    /// The symbol's label, or else its first assignment.
    pub fn definition(self) -> Option<Location> {
        self.entry().definition().map(|span| self.module.data.sources.locate(span))
    }

    /// Each definition and use that was assembled, in order.
    pub fn references(self) -> impl Iterator<Item = Reference<'a>> {
        self.module.symbol_index().symbols[self.index]
            .1
            .iter()
            .map(move |&index| Reference { symbol: self, index })
    }

    /// The number of the overlay segment that it is in, or 0 for the root.
    pub(crate) fn segment(self) -> usize {
        let place =
            self.entry().value().filter(|value| value.is_relocatable()).and_then(Value::place);
        place
            .and_then(|place| self.module.segments.get(place.section.index()).copied())
            .unwrap_or(0)
    }

    pub(crate) fn entry(self) -> &'a eval::Symbol {
        &self.module.symbol_index().symbols[self.index].0
    }
}

/// Two are equal if they are the same symbol of the same module.
impl PartialEq for Symbol<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.module, other.module) && self.index == other.index
    }
}

impl<'a> Reference<'a> {
    /// `None` for a use of a predefined register.
    pub(super) fn new(module: &'a Module, index: usize) -> Option<Self> {
        let eval::Reference { name, block, .. } = module.references()[index];
        let &symbol = module.symbol_index().by_identifier.get(&(name, block))?;
        Some(Self { symbol: Symbol::new(module, symbol), index })
    }

    /// The symbol that is referred to.
    pub fn symbol(self) -> Symbol<'a> {
        self.symbol
    }

    /// Where the user wrote it: in a macro's body, or in the argument that it came from.
    pub fn location(self) -> Location {
        self.symbol.module.data.sources.locate(self.entry().span)
    }

    /// Whether the reference is a label or an assignment.
    pub fn is_definition(self) -> bool {
        self.entry().defines
    }

    /// Whether the name is written out at [`Self::location`]. If not, a macro has built it.
    pub fn is_written_whole(self) -> bool {
        self.symbol.module.data.sources.is_written_whole(self.entry().span)
    }

    fn entry(self) -> &'a eval::Reference {
        &self.symbol.module.references()[self.index]
    }
}
