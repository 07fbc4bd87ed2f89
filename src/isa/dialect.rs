//! Choosing a dialect.

use std::fmt;
use std::str::FromStr;

use super::tables::{DIALECTS, DialectTable};
use super::vocabulary::Grammar;

/// A dialect of the language. The default is PAL-11R.
///
/// Parse one from its name, `pal11r` or `macro11`, which is also how it displays.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Dialect(usize);

impl Dialect {
    /// Every dialect that this build has.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..DIALECTS.len()).map(Self)
    }

    /// The first that has MACRO-11's grammar.
    pub(crate) fn macro11() -> Option<Self> {
        Self::all().find(|dialect| dialect.is_macro11())
    }

    pub(crate) fn is_macro11(self) -> bool {
        self.table().grammar == Grammar::Macro11
    }

    pub(crate) fn table(self) -> &'static DialectTable {
        &DIALECTS[self.0]
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.table().name)
    }
}

impl fmt::Debug for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dialect({self})")
    }
}

impl FromStr for Dialect {
    type Err = UnknownDialect;

    fn from_str(name: &str) -> Result<Self, UnknownDialect> {
        let is_named = |dialect: &Self| {
            dialect.table().name.replace('-', "").eq_ignore_ascii_case(&name.replace('-', ""))
        };
        Self::all().find(is_named).ok_or_else(|| UnknownDialect(name.to_owned()))
    }
}

/// A name that is no dialect.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is no dialect ({})", .0.escape_debug(), DIALECTS.iter().map(|table| table.name).collect::<Vec<_>>().join(", "))]
pub struct UnknownDialect(String);
