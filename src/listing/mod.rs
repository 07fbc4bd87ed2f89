//! Views of an assembly: the listing, the symbol table, the cross reference, and what a debugger asks.

mod cross_reference;
mod debugging;
mod pages;
mod statements;
mod symbol_table;

use crate::assemble::Assembly;

pub use debugging::Statement;
use pages::Pages;

impl Assembly {
    /// The paged listing, if [`Options::listing`](crate::Options::listing) asked for one.
    pub fn listing(&self) -> Option<String> {
        let log = self.log.as_ref()?;
        let size = log.lines().map(|(line, rows)| line.span.len() + 24 * rows.len()).sum();
        let mut pages = Pages::new(self.object().name(), size);
        statements::list(&self.sources, log, self.object().module.is_macro11, &mut pages);
        if let Some(references) = self.symbols.references() {
            cross_reference::list(&self.sources, &self.symbols, references, &mut pages);
        }
        Some(pages.finish())
    }

    /// The symbol table, with each symbol's final value.
    pub fn symbol_table(&self) -> String {
        symbol_table::render(self)
    }
}
