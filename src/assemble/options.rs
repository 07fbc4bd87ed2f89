//! How to assemble.

use std::str::FromStr;

use super::macro11::MacroLibrary;
use crate::diagnostic::Remedy;
use crate::isa::{Dialect, Isa};
use crate::source::{Charset, Source};
use crate::syntax;

/// How to assemble. Start from the default, which is the manual's language, and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The dialect.
    pub dialect: Dialect,
    /// In MACRO-11, every character of a name counts, and `_` is a letter.
    pub long_names: bool,
    /// Symbols to define before the first source line.
    pub definitions: Vec<Definition>,
    /// Start in the absolute section, as PAL-11A did.
    pub asect: bool,
    /// Predefine the usual register names. A program's own definitions win.
    pub registers: bool,
    /// Assemble relative addresses as absolute ones: the manual's `/37` switch.
    pub absolute_addressing: bool,
    /// The instruction sets to know. In MACRO-11, the default stands for all of them.
    pub isa: Isa,
    /// Cut lines at 72 characters and flag them L.
    pub strict: bool,
    /// Keep what the listing needs, and the source line of each address.
    pub listing: bool,
    /// Keep the statements and the references that the [program model](crate::model) shows.
    pub model: bool,
    /// Keep every message, not only the first hundred of each severity.
    pub all_messages: bool,
    /// Add a cross reference to the listing.
    pub cross_reference: bool,
    /// The columns that the listing has.
    pub listing_format: ListingFormat,
    /// Sources to read before the module's own.
    pub prefix: Vec<Source>,
    /// Libraries to look for macros in. The last is searched first, but after any that the source names.
    pub macro_libraries: Vec<MacroLibrary>,
    /// The character set to store text in. Without one, PAL-11R takes only ASCII.
    pub charset: Option<Charset>,
    /// What this assembly shares with the others of one project.
    #[doc(hidden)]
    pub shared: Option<std::sync::Arc<super::Shared>>,
}

/// The columns of a listing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListingFormat {
    /// The columns of the PAL-11R manual, in pages.
    #[default]
    Pal11r,
    /// The columns of the macro11 cross-assembler, which other programs read. Expansions are listed.
    Macro11,
}

impl Options {
    /// Whether long names are asked for, and the dialect has them.
    pub(crate) fn has_long_names(&self) -> bool {
        self.long_names && self.dialect.is_macro11()
    }

    /// Sets the option that a diagnostic suggests.
    pub fn apply(&mut self, remedy: Remedy) {
        match remedy {
            Remedy::Dialect(dialect) => self.dialect = dialect,
            Remedy::Isa(isa) => self.isa = self.isa.union(isa),
            Remedy::Registers => self.registers = true,
            Remedy::Asect => self.asect = true,
            Remedy::LongNames => self.long_names = true,
            Remedy::AbsoluteAddressing => self.absolute_addressing = true,
        }
    }
}

/// A symbol defined from outside the source. Parse one from `NAME=EXPRESSION`, or `NAME` for 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub(super) line: String,
}

/// Text that is not `NAME` or `NAME=EXPRESSION`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is not NAME or NAME=EXPRESSION", .0.escape_debug())]
pub struct BadDefinition(String);

impl FromStr for Definition {
    type Err = BadDefinition;

    fn from_str(text: &str) -> Result<Self, BadDefinition> {
        match syntax::definition_has_value(text).filter(|_| !text.contains('\r')) {
            Some(true) => Ok(Self { line: format!("{text}\n") }),
            Some(false) => Ok(Self { line: format!("{text}=1\n") }),
            None => Err(BadDefinition(text.to_owned())),
        }
    }
}
