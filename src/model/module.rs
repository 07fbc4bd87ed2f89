//! One assembled module.

use std::sync::{Arc, OnceLock};

use super::index::{LineIndex, MacroIndex, SymbolIndex};
use super::layout::LinkedModule;
use super::macros::Macro;
use super::operator::Operator;
use super::statement::Statement;
use super::symbol::{Reference, Symbol};
use crate::assemble::{Assembly, ModuleData};
use crate::eval;
use crate::image::Image;
use crate::isa::{Language, REGISTERS};
use crate::object::{Object, Place, SectionId};
use crate::radix50::{NAME_LENGTH, Name};
use crate::syntax::Syntax;

/// A module that was assembled from source. Its statements and references are there only if
/// [`Options::model`](crate::Options::model) asked for them.
#[derive(Debug)]
pub struct Module {
    pub(crate) data: Arc<ModuleData>,
    /// The module's name, sections and globals, without its code.
    pub(crate) object: Object,
    /// Once it is linked: the address of each of its sections, and the program's memory.
    linked: Option<(Vec<u16>, Arc<Image>)>,
    /// Once it is linked: the overlay segment of each of its sections.
    pub(super) segments: Vec<usize>,
    symbols: OnceLock<SymbolIndex>,
    macros: OnceLock<MacroIndex>,
    statement_lines: OnceLock<LineIndex>,
    reference_lines: OnceLock<LineIndex>,
}

impl Module {
    pub(crate) fn of(assembly: &Assembly) -> Self {
        Self {
            data: Arc::clone(&assembly.data),
            object: assembly.object().without_text(),
            linked: None,
            segments: Vec::new(),
            symbols: OnceLock::new(),
            macros: OnceLock::new(),
            statement_lines: OnceLock::new(),
            reference_lines: OnceLock::new(),
        }
    }

    pub(super) fn place(&mut self, placed: &LinkedModule, image: Arc<Image>) {
        self.segments = placed.parts.iter().map(|part| part.segment).collect();
        self.linked = Some((placed.parts.iter().map(|part| part.address as u16).collect(), image));
    }

    /// The name that its title gives it.
    pub fn name(&self) -> String {
        self.object.name()
    }

    /// The lines in the order that they were read, with those of macro expansions and included files.
    pub fn statements(&self) -> impl ExactSizeIterator<Item = Statement<'_>> {
        (0..self.data.log.lines().len()).map(|index| Statement::new(self, index))
    }

    /// The statements that come from a line of a file. A line in a macro has one for each call.
    pub fn statements_on(&self, file: &str, line: usize) -> impl Iterator<Item = Statement<'_>> {
        let offsets = || self.data.log.lines().iter().map(|line| line.span.start);
        let lines =
            self.statement_lines.get_or_init(|| LineIndex::new(&self.data.sources, offsets()));
        lines.find(file, line).map(|index| Statement::new(self, index))
    }

    /// The symbols in Radix-50 order, and after them the local labels.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol<'_>> {
        (0..self.symbol_index().symbols.len()).map(|index| Symbol::new(self, index))
    }

    /// The symbol that `name` means in this module. A local label cannot be found by its name.
    pub fn symbol(&self, name: &str) -> Option<Symbol<'_>> {
        self.symbol_index()
            .by_name
            .get(&self.significant(name))
            .map(|&index| Symbol::new(self, index))
    }

    /// The uses and definitions of symbols that are written on a line of a file.
    pub fn references_on(&self, file: &str, line: usize) -> impl Iterator<Item = Reference<'_>> {
        let offsets = || self.references().iter().map(|reference| reference.span.start);
        let lines =
            self.reference_lines.get_or_init(|| LineIndex::new(&self.data.sources, offsets()));
        lines.find(file, line).filter_map(|index| Reference::new(self, index))
    }

    /// Each definition of a macro, those from libraries included.
    pub fn macros(&self) -> impl Iterator<Item = Macro<'_>> {
        (0..self.macro_index().macros.len()).map(|index| Macro::new(self, index))
    }

    /// The instruction or directive that `name` means in this module.
    pub fn operator(&self, name: &str) -> Option<Operator> {
        self.language().lookup_text(&self.significant(name)).map(Operator)
    }

    /// All instructions and directives that this module may use, in no order.
    pub fn operators(&self) -> impl Iterator<Item = Operator> {
        let language = self.language();
        language.names().filter_map(move |name| language.lookup(name)).map(Operator)
    }

    /// The names that stand for registers in this module without being defined.
    pub fn registers(&self) -> impl Iterator<Item = String> {
        let names = REGISTERS.iter().map(|&(name, _)| name);
        let is_known = |name: &Name| {
            self.data.options.registers || self.language().table().registers.contains(name)
        };
        names.filter(is_known).map(|name| name.to_string())
    }

    pub(crate) fn language(&self) -> Language {
        Language::new(self.data.options.dialect, self.data.options.isa)
    }

    /// The part of `name` that tells it from other names, in upper case. That is six characters, unless
    /// the module has [long names](crate::Options::long_names).
    pub fn significant(&self, name: &str) -> String {
        let length = if self.data.options.has_long_names() { name.len() } else { NAME_LENGTH };
        name[..name.floor_char_boundary(length)].to_ascii_uppercase()
    }

    /// A parser for text in this module's dialect.
    pub(crate) fn syntax(&self) -> Syntax {
        Syntax::new(self.language(), self.data.options.has_long_names(), 0)
    }

    pub(super) fn symbol_index(&self) -> &SymbolIndex {
        self.symbols.get_or_init(|| SymbolIndex::new(&self.data.symbols))
    }

    pub(super) fn macro_index(&self) -> &MacroIndex {
        self.macros.get_or_init(|| MacroIndex::new(&self.data))
    }

    /// Each use and definition of a symbol or of a predefined register, in order.
    pub(crate) fn references(&self) -> &[eval::Reference] {
        self.data.symbols.references().unwrap_or_default()
    }

    pub(super) fn section_name(&self, section: SectionId) -> String {
        self.object.module.sections[section.index()].name.to_string()
    }

    /// Before linking, only a place in the absolute section has an address.
    pub(super) fn address(&self, place: Place) -> Option<u16> {
        match &self.linked {
            Some((bases, _)) => Some(bases.get(place.section.index())?.wrapping_add(place.offset)),
            None => (place.section == SectionId::ABSOLUTE).then_some(place.offset),
        }
    }

    pub(super) fn image(&self) -> Option<&Image> {
        self.linked.as_ref().map(|(_, image)| &**image)
    }
}
