//! What only MACRO-11 does. A reader who wants PAL-11R alone can pass this folder by.

mod blocks;
pub mod calls;
pub mod conditions;
mod files;
pub mod floats;
mod library;
mod library_file;
mod listing;
mod lists;
mod macros;
pub mod notices;
pub mod packed;
pub mod repeats;

pub mod sections;
pub mod settings;
mod template;
pub mod text;

pub use blocks::{Extent, RemainingText, next_closing};
pub use files::{Files, Loader, NoFiles, report_search};
pub use library::MacroLibrary;
pub use lists::{misplaced, spare_comma, wanted_macros};
pub use macros::MacroDefinition;

/// The state that MACRO-11's directives keep. Each part is lent out on its own.
#[derive(Default)]
pub struct Macro11State {
    pub macros: macros::Macros,

    pub saved: sections::Saved,
    pub listing: listing::Listing,
}

impl Macro11State {
    /// Macros stay defined from pass 1. A listing `for_loaders` shows every word that is stored.
    pub fn begin_pass(&mut self, for_loaders: bool) {
        self.macros.begin_pass();
        (self.saved, self.listing) = (Default::default(), listing::Listing::new(for_loaders));
    }
}
