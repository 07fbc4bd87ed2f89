//! The kinds of file that `link` and `build` write, as the command line knows them.

use std::path::Path;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use pal11r::Format;

use crate::files::Kind;

#[derive(Clone, Copy)]
pub struct LoadFile {
    name: &'static str,
    help: &'static str,
    pub format: Format,
    pub kind: Kind,
    /// The extensions that choose it, the usual one first.
    pub extensions: &'static [&'static str],
}

/// The first is the default.
#[rustfmt::skip]
const ALL: [LoadFile; 5] = [
    LoadFile { name: "lda", format: Format::Lda, kind: Kind::Binary, extensions: &["lda"],
        help: "A tape for the absolute loader" },
    LoadFile { name: "bin", format: Format::Bin, kind: Kind::Binary, extensions: &["bin"],
        help: "Raw bytes from the lowest address" },
    LoadFile { name: "simh", format: Format::Simh, kind: Kind::Text, extensions: &["simh", "ini", "do"],
        help: "A SIMH script that deposits and starts" },
    LoadFile { name: "odt", format: Format::Odt, kind: Kind::Text, extensions: &["odt"],
        help: "Console ODT keystrokes for a serial line" },
    LoadFile { name: "ihex", format: Format::Ihex, kind: Kind::Text, extensions: &["hex", "ihex", "ihx"],
        help: "Intel HEX" },
];

impl LoadFile {
    pub fn by_extension(path: Option<&Path>) -> Self {
        let extension = path.and_then(Path::extension).unwrap_or_default();
        let has_it = |file: &Self| {
            file.extensions.iter().any(|&known| extension.eq_ignore_ascii_case(known))
        };
        ALL.into_iter().find(has_it).unwrap_or(ALL[0])
    }
}

impl ValueEnum for LoadFile {
    fn value_variants<'a>() -> &'a [Self] {
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name).help(self.help))
    }
}
