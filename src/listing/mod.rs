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
