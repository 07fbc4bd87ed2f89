//! The kinds of file that `link` and `build` write, as the command line knows them.

use std::path::Path;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use pal11r::{Format, Linked};

use crate::files::Kind;
use crate::messages::{Message, Messages};

/// From here up are the registers of devices, not memory.
const IO_PAGE: u16 = 0o160000;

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

/// Says what a file of this format cannot carry.
pub fn warn(linked: &Linked, format: Format, messages: Messages) {
    let first_from = |low: u16| (low..=u16::MAX).find(|&at| linked.image().byte(at).is_some());
    let (level, text) = match format {
        Format::Simh | Format::Odt if let Some(address) = first_from(IO_PAGE) => (
            "warning",
            format!(
                "this form cannot load {address:06o}: from {IO_PAGE:06o} up is the I/O page, which has no memory"
            ),
        ),
        Format::Bin
            if let Some(address) = first_from(0).filter(|&first| first != linked.bottom()) =>
        {
            (
                "note",
                format!(
                    "the raw image starts at {address:06o}, the first byte that is stored, and not at the bottom, {:06o}",
                    linked.bottom()
                ),
            )
        }
        _ => return,
    };
    messages.print(&Message::new(level, &text));
}
