//! How to link.

use crate::image::Format;

/// Where the relocatable part of a program goes. The default is a bottom of 1000.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// The program starts at this address. A program with a MACRO-11 module moves up if it would collide
    /// with the absolute section there.
    Bottom(u16),
    /// The program ends just below this address.
    Top(u16),
    /// As in RT-11: it starts at this address, or above the absolute section if that ends higher.
    Above(u16),
}

const USUAL_BOTTOM: u16 = 0o1000;
/// The first free address under DOS, in a machine with 28K words.
const DOS_TOP: u16 = 0o157460;
const FIRST_BOOT_ROM: u16 = 0o173000;

impl Default for Placement {
    fn default() -> Self {
        Self::Bottom(USUAL_BOTTOM)
    }
}

/// How to link. Start from the default, which makes a load tape's program, and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LinkOptions {
    /// The kind of file that the program is for. One for RT-11 is laid out as that system's linker does it.
    pub format: Format,
    /// `None` puts the program where that format usually has it, and clear of the absolute section.
    pub placement: Option<Placement>,
    /// Sections that start at a multiple of a number, as with RT-11's `/BOUNDARY`.
    pub alignments: Vec<(String, u16)>,
    /// Sections that start at an address, as with RT-11's `/Q`. The sections after one follow it.
    pub addresses: Vec<(String, u16)>,
    /// The global at which the program starts, whatever its modules say.
    pub transfer: Option<String>,
    /// A save image's first stack pointer, as with RT-11's `/STACK`: an octal address, or a global.
    pub stack: Option<String>,
    /// Leave 360 to 377 of a save image as the program has them, as with RT-11's `/NOBITMAP`.
    pub no_bitmap: bool,
    /// Keep every message, not only the first hundred of each severity.
    pub all_messages: bool,
}

impl LinkOptions {
    /// A relocatable program is laid out as a save image is.
    pub(super) fn for_layout(&self) -> Self {
        Self {
            format: if self.format == Format::Rel { Format::Sav } else { self.format },
            ..self.clone()
        }
    }

    pub(super) fn placement(&self) -> Placement {
        match (self.placement, self.format) {
            (Some(Placement::Bottom(bottom)), Format::Sav) => Placement::Above(bottom),
            (Some(placement), _) => placement,
            (None, Format::Sav) => Placement::Above(USUAL_BOTTOM),
            (None, Format::Dos) => Placement::Top(DOS_TOP),
            (None, Format::M9312) => Placement::Bottom(FIRST_BOOT_ROM),
            (None, _) => Placement::default(),
        }
    }
}
