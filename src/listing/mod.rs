//! The reports that are printed from the program model: the listing, the cross reference, the symbol
//! table and the load map.

mod cross_reference;
mod macro11;
mod map;
mod pages;
mod statements;
mod symbol_table;

pub use statements::{relocation_mark, shown_rows};

use crate::assemble::{Assembly, ListingFormat};
use crate::diagnostic::Severity;
use crate::link::Linked;
use crate::model::{Layout, Module};
use pages::Pages;

impl Assembly {
    /// The listing, if [`Options::listing`](crate::Options::listing) asked for one.
    pub fn listing(&self) -> Option<String> {
        let module = self.data.options.listing.then(|| Module::of(self))?;
        let size = module.statements().map(|it| it.line().span.len() + 24 * it.rows().len()).sum();
        let mut pages = Pages::new(module.name(), size);
        let mut text = String::new();
        match module.data.options.listing_format {
            ListingFormat::Pal11r => statements::list(&module, &mut pages),
            ListingFormat::Macro11 => {
                text = macro11::Listing {
                    module: &module,
                    errors: self.diagnostics().count(Severity::Error),
                }
                .to_string();
            }
        }
        if module.data.options.cross_reference && module.data.symbols.references().is_some() {
            cross_reference::list(&module, &mut pages);
        }
        Some(if text.is_empty() { pages.finish() } else { text + &pages.finish() })
    }

    /// The symbol table, with each symbol's final value.
    pub fn symbol_table(&self) -> String {
        symbol_table::render(&Module::of(self))
    }
}

impl Linked {
    /// The load map.
    pub fn map(&self) -> String {
        map::Map(&Layout::of(self)).to_string()
    }
}
