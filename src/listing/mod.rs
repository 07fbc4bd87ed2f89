//! Views of an assembly: the listing, the symbol table and the cross reference.

mod cross_reference;
mod pages;
mod statements;
mod symbol_table;

use crate::assemble::Assembly;

use crate::diagnostic::Location;
use crate::link::Linked;
use crate::source::Span;
use pages::Pages;

impl Assembly {
    /// The paged listing, if [`Options::listing`](crate::Options::listing) asked for one.
    pub fn listing(&self) -> Option<String> {
        let trace = self.trace.as_ref()?;
        let size = trace.lines().map(|(line, rows)| line.span.len() + 24 * rows.len()).sum();
        let mut pages = Pages::new(self.object().name(), size);
        statements::list(&self.sources, trace, self.object().module.is_later, &mut pages);
        if let Some(mentions) = self.symbols.mentions() {
            cross_reference::list(&self.sources, &self.symbols, mentions, &mut pages);
        }
        Some(pages.finish())
    }

    /// The symbol table, with each symbol's final value.
    pub fn symbol_table(&self) -> String {
        symbol_table::render(self)
    }
}

impl Linked {
    /// The statement that made the byte at `address`.
    ///
    /// `assemblies` are those whose objects were linked, in the same order. They must have
    /// been made with [`Options::listing`](crate::Options::listing).
    pub fn source_of(&self, address: u16, assemblies: &[Assembly]) -> Option<Location> {
        // What is loaded last is what stays in memory.
        assemblies.iter().enumerate().rev().find_map(|(module, assembly)| {
            let row = assembly.trace.as_ref()?.rows().iter().rfind(|row| {
                self.address(module, row.place)
                    .is_some_and(|start| address.wrapping_sub(start) < row.cell.size())
            })?;
            Some(assembly.sources.locate(Span::at(row.at)))
        })
    }
}
