//! The groups of options that several commands share.

use std::num::NonZero;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;
use pal11r::{Charset, Definition, Dialect, Encoding, Lane, ListingFormat};

use crate::load_files::LoadFile;
use crate::sets::Sets;
use crate::values::{byte, even_octal, lane, listing_format, octal, overlay, range, section_value};

// The headings of the options' groups.
pub const OUTPUT: &str = "Output";
pub const LANGUAGE: &str = "Language";
const MACRO11: &str = "MACRO-11";
const LINKING: &str = "Linking";
const ROM: &str = "ROM images, for the formats bin and ihex";

#[derive(Args)]
pub struct Loadable {
    /// A load tape, a DOS or RT-11 program, a HEX file, or with --origin a raw image
    pub image: PathBuf,
    /// The file's format, if its content does not show that
    #[arg(long, value_name = "FORMAT", value_parser = LoadFile::parser())]
    pub from: Option<LoadFile>,
    /// Take the file as raw bytes that load at this address
    #[arg(long, value_name = "ADDRESS", value_parser = octal)]
    pub origin: Option<u16>,
    /// The start address of a raw image
    #[arg(long, value_name = "ADDRESS", value_parser = octal, requires = "origin")]
    pub start: Option<u16>,
}

#[derive(Args, Default)]
pub struct Reports {
    /// Write the listing here
    #[arg(short, long, value_name = "FILE", help_heading = OUTPUT)]
    pub listing: Option<PathBuf>,
    /// Write the symbol table here
    #[arg(short, long, value_name = "FILE", help_heading = OUTPUT)]
    pub symbols: Option<PathBuf>,
    /// Add a cross reference to the listing
    #[arg(long, requires = "listing", help_heading = OUTPUT)]
    pub xref: bool,
    /// The listing's columns: pal11r, or macro11 for programs that read that assembler's listing
    #[arg(long, value_name = "NAME", default_value = "pal11r", value_parser = listing_format, help_heading = OUTPUT)]
    pub listing_format: ListingFormat,
}

#[derive(Args, Clone, Default)]
pub struct Language {
    /// The language: pal11r, macro11 for DEC's MACRO-11, or macro11-cross for the macro11 cross-assembler
    #[arg(long, value_name = "NAME", default_value = "pal11r", overrides_with = "dialect", help_heading = LANGUAGE)]
    pub dialect: Dialect,
    /// Look here for included files and macro libraries
    #[arg(short = 'I', long = "include", value_name = "DIR", help_heading = MACRO11)]
    pub folders: Vec<PathBuf>,
    /// Look for macros in this library; may be repeated
    #[arg(long = "macro-library", value_name = "FILE", help_heading = MACRO11)]
    pub macro_libraries: Vec<PathBuf>,
    /// Read this source before each module; may be repeated
    #[arg(long, value_name = "FILE", help_heading = LANGUAGE)]
    pub prefix: Vec<PathBuf>,
    /// Let every character of a name count, not only six, and allow _ in names
    #[arg(long, help_heading = MACRO11)]
    pub long_names: bool,
    /// Define a symbol before the source is read; without EXPR it is 1
    #[arg(short = 'D', long = "define", value_name = "NAME[=EXPR]", help_heading = LANGUAGE)]
    pub definitions: Vec<Definition>,
    /// Start in the absolute section, as PAL-11A did
    #[arg(long, help_heading = LANGUAGE)]
    pub asect: bool,
    /// Predefine R0-R7, SP and PC
    #[arg(long, help_heading = LANGUAGE)]
    pub registers: bool,
    /// Assemble a relative address X as @#X, that is, mode 67 as mode 37
    #[arg(long, help_heading = LANGUAGE)]
    pub absolute_addressing: bool,
    #[command(flatten)]
    pub sets: Sets,
    /// Cut lines at 72 characters and flag them L
    #[arg(long, help_heading = LANGUAGE)]
    pub strict: bool,
    /// The character set in which the program's text is stored: koi7, koi8-r, bk, cp866, ...
    #[arg(long, value_name = "NAME", help_heading = LANGUAGE)]
    pub charset: Option<Charset>,
    /// How the source files are encoded: auto, tape, utf-8, utf-16le, koi8-r, ...
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = LANGUAGE)]
    pub encoding: Encoding,
}

#[derive(Args)]
pub struct Writing {
    /// Write the program here [default: named after the first input]
    #[arg(short, long, value_name = "OUT", help_heading = OUTPUT)]
    pub output: Option<PathBuf>,
    /// The kind of file to write [default: by the output's extension, or lda]
    #[arg(long, value_parser = LoadFile::parser(), help_heading = OUTPUT)]
    pub format: Option<LoadFile>,
    /// The addresses that the ROM covers, from LOW to just before HIGH
    #[arg(long, value_name = "LOW:HIGH", value_parser = range, help_heading = ROM)]
    pub range: Option<RangeInclusive<u16>>,
    /// The byte to put where the program stores nothing
    #[arg(long, value_name = "BYTE", value_parser = byte, help_heading = ROM)]
    pub fill: Option<u8>,
    /// Write only this byte of each word, for a pair of 8-bit EPROMs
    #[arg(long, value_name = "low|high", value_parser = lane, help_heading = ROM)]
    pub lane: Option<Lane>,
}

#[derive(Args)]
pub struct Linking {
    #[command(flatten)]
    pub writing: Writing,
    /// Write the load map here
    #[arg(short, long, value_name = "FILE", help_heading = OUTPUT)]
    pub map: Option<PathBuf>,
    /// Start the relocatable code at this address [default: 1000]
    #[arg(long, value_name = "ADDRESS", value_parser = even_octal, conflicts_with = "top", help_heading = LINKING)]
    pub bottom: Option<u16>,
    /// Place the relocatable code so that it ends just below this address
    #[arg(long, value_name = "ADDRESS", value_parser = even_octal, help_heading = LINKING)]
    pub top: Option<u16>,
    /// Start a section at a multiple of N, which is octal; may be repeated
    #[arg(long, value_name = "SECTION=N", value_parser = section_value, help_heading = LINKING)]
    pub align: Vec<(String, u16)>,
    /// Start a section at an address; may be repeated
    #[arg(long, value_name = "SECTION=ADDRESS", value_parser = section_value, help_heading = LINKING)]
    pub place: Vec<(String, u16)>,
    /// Make these inputs one overlay segment of a .sav file; may be repeated
    #[arg(long = "overlay", value_name = "REGION:INPUT[,INPUT]", value_parser = overlay, help_heading = LINKING)]
    pub overlays: Vec<(NonZero<u16>, Vec<PathBuf>)>,
    /// Start the program at this global, whatever its .END lines say
    #[arg(long, value_name = "GLOBAL", help_heading = LINKING)]
    pub transfer: Option<String>,
    /// Start a .sav file's stack at this address or global
    #[arg(long, value_name = "ADDRESS|GLOBAL", help_heading = LINKING)]
    pub stack: Option<String>,
    /// Leave 360 to 377 of a .sav file as the program has them
    #[arg(long, help_heading = LINKING)]
    pub no_bitmap: bool,
    /// Write the program even if there are errors
    #[arg(long, help_heading = OUTPUT)]
    pub keep_going: bool,
}

impl Writing {
    /// The kind of file that `--format` names, or else the kind that has the output's extension.
    pub fn load_file(&self) -> LoadFile {
        self.format.unwrap_or_else(|| LoadFile::by_extension(self.output.as_deref()))
    }
}

impl Linking {
    /// Each overlay segment's region, and how many inputs the segment has.
    pub fn segments(&self) -> Vec<(NonZero<u16>, usize)> {
        self.overlays.iter().map(|(region, paths)| (*region, paths.len())).collect()
    }
    /// The paths of all inputs: those of the `root` segment, and then those of each overlay.
    pub fn inputs(&self, root: &[PathBuf]) -> Vec<PathBuf> {
        root.iter().chain(self.overlays.iter().flat_map(|(_, paths)| paths)).cloned().collect()
    }
}
