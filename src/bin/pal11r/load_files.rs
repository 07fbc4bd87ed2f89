//! The kinds of file that hold a program, as the command line knows them.

use std::path::Path;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use pal11r::{Format, Placement};

use crate::files::Kind;

#[derive(Clone, Copy)]
pub struct LoadFile {
    name: &'static str,
    pub format: Format,
    pub kind: Kind,
    /// The extensions that choose it, the usual one first.
    pub extensions: &'static [&'static str],
    /// Where the program goes unless the user says, if that is not the linker's default.
    pub placement: Option<Placement>,
    /// It has the cells of the M9312's PROM.
    pub is_prom: bool,
}

const TAPE: LoadFile = LoadFile {
    name: "lda",
    format: Format::Lda,
    kind: Kind::Binary,
    extensions: &["lda"],
    placement: None,
    is_prom: false,
};

/// Of two with one extension, the first is meant.
#[rustfmt::skip]
const ALL: [LoadFile; 8] = [
    TAPE,
    LoadFile { name: "bin", format: Format::Bin, extensions: &["bin"], ..TAPE },
    LoadFile { name: "simh", format: Format::Simh, kind: Kind::Text, extensions: &["simh", "ini", "do"], ..TAPE },
    LoadFile { name: "odt", format: Format::Odt, kind: Kind::Text, extensions: &["odt"], ..TAPE },
    LoadFile { name: "ihex", format: Format::Ihex, kind: Kind::Text, extensions: &["hex", "ihex", "ihx"], ..TAPE },
    LoadFile { name: "dos", format: Format::Dos, placement: Some(Placement::Top(0o157460)), ..TAPE },
    LoadFile { name: "sav", format: Format::Sav, extensions: &["sav"], placement: Some(Placement::Above(0o1000)), ..TAPE },
    LoadFile { name: "m9312", format: Format::Ihex, kind: Kind::Text, extensions: &["hex"],
        placement: Some(Placement::Bottom(0o173000)), is_prom: true },
];

impl LoadFile {
    pub fn by_extension(path: Option<&Path>) -> Self {
        let extension = path.and_then(Path::extension).unwrap_or_default();
        let has_it = |file: &Self| {
            file.extensions.iter().any(|&known| extension.eq_ignore_ascii_case(known))
        };
        ALL.into_iter().find(has_it).unwrap_or(TAPE)
    }
}

impl ValueEnum for LoadFile {
    fn value_variants<'a>() -> &'a [Self] {
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name))
    }
}
