//! The command line.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use pal11r::{Definition, Dialect, Encoding, Isa, Lane};

use crate::load_files::LoadFile;
use crate::messages::Messages;
use crate::values::{byte, device, even_octal, lane, octal, range, seconds, window};

// The headings of the options' groups.
const OUTPUT: &str = "Output";
const LANGUAGE: &str = "Language";
const MACRO11: &str = "MACRO-11";
const LINKING: &str = "Linking";
const ROM: &str = "ROM, with bin or ihex";
const RUNNING: &str = "Running";

const EXAMPLES: &str = "\
Examples:
  pal11r run hello.pal                     assemble, link and run in SIMH
  pal11r build main.pal io.pal -o a.lda    two modules to one load tape
  pal11r asm main.pal -l main.lst          one object and its listing
  pal11r asm --asect tape1 tape2           a PAL-11A program from two tape images
  pal11r link main.obj io.obj -o rom.hex --bottom 173000
  pal11r dis a.lda --isa 11/45             from a load tape back to source
  pal11r build --dialect macro11 a.mac -o a.sav
  pal11r explain A                         what an error flag means

Addresses are octal. A file named - is standard input or output.
Exit status: 0 done, 1 errors in the input, 2 bad usage or a file that cannot be read or written.";

/// PAL-11R, DEC's relocatable assembler for the PDP-11, with a linker and a disassembler
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// How to print errors and warnings
    #[arg(long, global = true, value_name = "FORM", default_value = "human", display_order = 100)]
    pub message_format: Messages,
}

// Deferred, so that start-up builds the arguments of one command only.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Assemble sources into one object module
    #[command(
        after_help = "Example:\n  pal11r asm params.pal main.pal -o main.obj -l main.lst -D DEBUG"
    )]
    Asm(Asm),
    /// Link object modules into a program
    #[command(after_help = "Example:\n  pal11r link main.obj io.obj -o game.lda -m game.map")]
    Link(Link),
    /// Assemble each source as a module, then link
    #[command(after_help = "Example:\n  pal11r build main.pal io.pal --registers -o game.lda")]
    Build(Build),
    /// Build, then run in SIMH until the program halts
    #[command(after_help = "Example:\n  pal11r run sum.pal --show TABLE:4 --timeout 5")]
    Run(Run),
    /// Take DOS-11 command strings, as in the manual's chapter 9
    #[command(
        after_help = "Example:\n  pal11r dos --device PP=out.obj 'PP:,LP:<PARAM/PASS:1,MAIN'"
    )]
    Dos(Dos),
    /// Gather object modules into a library
    #[command(after_help = "Example:\n  pal11r lib print.obj read.obj -o util.lib")]
    Lib(Lib),
    /// Turn one kind of load file into another
    #[command(
        after_help = "Example:\n  pal11r convert a.lda -o low.hex --range 140000:150000 --lane low"
    )]
    Convert(Convert),
    /// Turn a load file back into source
    #[command(after_help = "Example:\n  pal11r dis boot.bin --origin 173000 --isa all")]
    Dis(Dis),
    /// Describe an object file or a library
    Dump { object: PathBuf },
    /// Explain an error flag, or list them all
    Explain { flag: Option<String> },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Asm {
    /// Text files or tape images, read in order
    #[arg(required = true, value_name = "SOURCE")]
    pub sources: Vec<PathBuf>,
    /// The object file [default: named after the first source]
    #[arg(short, long, value_name = "OBJECT", help_heading = OUTPUT)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub reports: Reports,
    #[command(flatten)]
    pub language: Language,
    /// Write the object even if there are errors
    #[arg(long, help_heading = OUTPUT)]
    pub keep_going: bool,
}

#[derive(Args)]
pub struct Link {
    /// Objects and libraries, from pal11r or from DEC's tools
    #[arg(required = true, value_name = "OBJECT")]
    pub objects: Vec<PathBuf>,
    #[command(flatten)]
    pub linking: Linking,
}

#[derive(Args)]
pub struct Build {
    /// One source for each module, and any objects and libraries
    #[arg(required = true, value_name = "SOURCE")]
    pub sources: Vec<PathBuf>,
    #[command(flatten)]
    pub linking: Linking,
    #[command(flatten)]
    pub reports: Reports,
    #[command(flatten)]
    pub language: Language,
}

#[derive(Args)]
#[command(
    mut_arg("output", |output| output.help("Also write the program to this file")),
    mut_arg("sources", |sources| sources.value_name("INPUT").help("Sources, objects and libraries, or one load file"))
)]
pub struct Run {
    #[command(flatten)]
    pub build: Build,
    /// At the stop, print memory at a symbol or an address
    #[arg(long, value_name = "WHERE[:WORDS]", value_parser = window, help_heading = RUNNING)]
    pub show: Vec<(String, u16)>,
    /// Print the instructions that ran, with their source lines
    #[arg(long, help_heading = RUNNING)]
    pub trace: bool,
    /// Stop the program after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = RUNNING)]
    pub timeout: Option<Duration>,
    /// SIMH's PDP-11 simulator [default: pdp11 or simh-pdp11 on the PATH]
    #[arg(long, value_name = "PATH", help_heading = RUNNING)]
    pub simulator: Option<PathBuf>,
}

#[derive(Args)]
pub struct Dos {
    /// BINARY,LISTING,SYMBOLS<SOURCE,... Without it, commands are read at a # prompt
    pub command: Option<String>,
    /// Give a disk or DECtape a folder, or LP, KB, PP or PR a file. Repeat PR for more tapes
    #[arg(long = "device", value_name = "NAME=PATH", value_parser = device)]
    pub devices: Vec<(String, PathBuf)>,
    #[command(flatten)]
    pub language: Language,
}

#[derive(Args)]
pub struct Lib {
    /// Objects, and libraries to take the modules of
    #[arg(required = true, value_name = "OBJECT")]
    pub objects: Vec<PathBuf>,
    /// The library [default: named after the first input]
    #[arg(short, long, value_name = "LIBRARY", help_heading = OUTPUT)]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
#[command(mut_arg("output", |output| output.required(true).help("The new file")))]
pub struct Convert {
    #[command(flatten)]
    pub input: Loadable,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
pub struct Dis {
    #[command(flatten)]
    pub input: Loadable,
    /// Where to write the source
    #[arg(short, long, value_name = "SOURCE", default_value = "-", help_heading = OUTPUT)]
    pub output: PathBuf,
    /// Show these addresses as words; may be repeated
    #[arg(long, value_name = "LOW:HIGH", value_parser = range)]
    pub data: Vec<RangeInclusive<u16>>,
    /// Show these addresses as strings; may be repeated
    #[arg(long, value_name = "LOW:HIGH", value_parser = range)]
    pub text: Vec<RangeInclusive<u16>>,
    #[command(flatten)]
    pub sets: Sets,
}

#[derive(Args)]
pub struct Loadable {
    /// A load tape, a DOS or RT-11 program, a HEX file, or with --origin a raw image
    pub image: PathBuf,
    /// The file's format, if its content does not show that
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<LoadFile>,
    /// Take the file as raw bytes that load at this address
    #[arg(long, value_name = "ADDRESS", value_parser = octal)]
    pub origin: Option<u16>,
    /// The start address of a raw image
    #[arg(long, value_name = "ADDRESS", value_parser = octal, requires = "origin")]
    pub start: Option<u16>,
}

#[derive(Args)]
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
}

#[derive(Args)]
pub struct Language {
    /// The language: pal11r, or its successor macro11
    #[arg(long, value_name = "NAME", default_value = "pal11r", help_heading = LANGUAGE)]
    pub dialect: Dialect,
    /// Look here for included files and macro libraries
    #[arg(short = 'I', long = "include", value_name = "DIR", help_heading = MACRO11)]
    pub folders: Vec<PathBuf>,
    /// Every character of a name counts, and _ is a letter
    #[arg(long, help_heading = MACRO11)]
    pub long_names: bool,
    /// Define a symbol first; without EXPR it is 1
    #[arg(short = 'D', long = "define", value_name = "NAME[=EXPR]", help_heading = LANGUAGE)]
    pub definitions: Vec<Definition>,
    /// Start in the absolute section, as PAL-11A did
    #[arg(long, help_heading = LANGUAGE)]
    pub asect: bool,
    /// Predefine R0-R7, SP and PC
    #[arg(long, help_heading = LANGUAGE)]
    pub registers: bool,
    /// Assemble mode 67 as mode 37
    #[arg(long, help_heading = LANGUAGE)]
    pub absolute_addressing: bool,
    #[command(flatten)]
    pub sets: Sets,
    /// Cut lines at 72 characters and flag them L
    #[arg(long, help_heading = LANGUAGE)]
    pub strict: bool,
    /// auto, tape, utf-8, utf-16le, koi8-r, ...
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = LANGUAGE)]
    pub encoding: Encoding,
}

#[derive(Args)]
pub struct Sets {
    #[arg(long, value_name = "SET[,SET]", help = sets_help(), help_heading = LANGUAGE)]
    isa: Vec<Isa>,
}

impl Sets {
    pub fn isa(&self) -> Isa {
        self.isa.iter().copied().fold(Isa::default(), Isa::union)
    }
}

#[derive(Args)]
pub struct Writing {
    /// The program [default: named after the first input]
    #[arg(short, long, value_name = "OUT", help_heading = OUTPUT)]
    pub output: Option<PathBuf>,
    /// The kind of file, if not by its extension
    #[arg(long, help_heading = OUTPUT)]
    pub format: Option<LoadFile>,
    /// The ROM's addresses, up to but without HIGH
    #[arg(long, value_name = "LOW:HIGH", value_parser = range, help_heading = ROM)]
    pub range: Option<RangeInclusive<u16>>,
    /// What to put in the gaps
    #[arg(long, value_name = "BYTE", value_parser = byte, help_heading = ROM)]
    pub fill: Option<u8>,
    /// Write only this byte of each word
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
    /// The program's lowest relocatable address [default: 1000]
    #[arg(long, value_name = "ADDRESS", value_parser = even_octal, conflicts_with = "top", help_heading = LINKING)]
    pub bottom: Option<u16>,
    /// Place the program so that this is the first free address
    #[arg(long, value_name = "ADDRESS", value_parser = even_octal, help_heading = LINKING)]
    pub top: Option<u16>,
    /// Write the program even if there are errors
    #[arg(long, help_heading = OUTPUT)]
    pub keep_going: bool,
}

fn sets_help() -> String {
    let sets: Vec<_> = Isa::all().sets().collect();
    format!(
        "Add instruction sets ({}, all), or those of a processor such as 11/45",
        sets.join(", ")
    )
}
