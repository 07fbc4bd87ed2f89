//! The kinds of file that hold a program, as the command line knows them.

use std::path::Path;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use pal11r::Format;

use crate::files::Kind;

#[derive(Clone, Copy)]
pub struct LoadFile {
    pub name: &'static str,
    pub format: Format,
    pub kind: Kind,
    /// The extensions that choose this kind, the usual one first.
    pub extensions: &'static [&'static str],
}

/// The first is the default. Where two kinds share an extension, the extension chooses the first.
#[rustfmt::skip]
const ALL: [LoadFile; 10] = [
    LoadFile { name: "lda", format: Format::Lda, kind: Kind::Binary, extensions: &["lda"] },
    LoadFile { name: "bin", format: Format::Bin, kind: Kind::Binary, extensions: &["bin"] },
    LoadFile { name: "simh", format: Format::Simh, kind: Kind::Text, extensions: &["simh", "ini", "do"] },
    LoadFile { name: "odt", format: Format::Odt, kind: Kind::Text, extensions: &["odt"] },
    LoadFile { name: "ihex", format: Format::Ihex, kind: Kind::Text, extensions: &["hex", "ihex", "ihx"] },
    LoadFile { name: "dos", format: Format::Dos, kind: Kind::Binary, extensions: &["lda"] },
    LoadFile { name: "sav", format: Format::Sav, kind: Kind::Binary, extensions: &["sav"] },
    LoadFile { name: "rel",   format: Format::Rel,   kind: Kind::Binary, extensions: &["rel"] },
    LoadFile { name: "m9312", format: Format::M9312, kind: Kind::Text, extensions: &["hex"] },
    LoadFile { name: "bk", format: Format::Bk, kind: Kind::Binary, extensions: &["bin"] },
];

/// The extensions of programs that are no paper tapes, and that no format is chosen by.
const FOREIGN: [(&str, &str); 2] = [
    ("sys", "an RT-11 handler or monitor is a save image: pass --format sav"),
    ("tsk", "RSX's task images cannot be written; choose another kind of file with --format"),
];

fn has_extension(path: Option<&Path>, extension: &str) -> bool {
    path.and_then(Path::extension).is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl LoadFile {
    /// Reads a format's name. A kind of file that cannot be written is refused with the reason.
    pub fn parser() -> impl TypedValueParser<Value = Self> {
        let hidden = FOREIGN.map(|(name, _)| PossibleValue::new(name).hide(true));
        PossibleValuesParser::new(ALL.iter().map(|file| file.name.into()).chain(hidden)).try_map(
            |name| {
                let reason = || {
                    FOREIGN.iter().find(|(known, _)| *known == name).map_or("", |(_, help)| help)
                };
                ALL.into_iter().find(|file| file.name == name).ok_or_else(reason)
            },
        )
    }

    pub fn by_extension(path: Option<&Path>) -> Self {
        let has_it = |file: &Self| file.extensions.iter().any(|known| has_extension(path, known));
        ALL.into_iter().find(has_it).unwrap_or(ALL[0])
    }
}

/// Help for an output whose name promises another kind of file than a tape.
pub fn foreign_help(path: &Path) -> Option<&'static str> {
    FOREIGN
        .iter()
        .find(|(extension, _)| has_extension(Some(path), extension))
        .map(|&(_, help)| help)
}
