//! The commands, each in a file or a folder with its own arguments.

mod asm;
mod build;
mod convert;
mod dap;
mod debug;
mod dis;
mod dos;
mod dump;
mod explain;
mod librarian;
mod link;
mod load;
mod lsp;
mod program;
mod recover;
mod run;

use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};

use crate::context::Context;
use crate::files;
use crate::messages::Messages;
use crate::status::{Outcome, Status};
use asm::Asm;
use build::Build;
use convert::Convert;
use dis::Dis;
use dos::Dos;
use librarian::Lib;
use link::Link;
use load::Load;
use recover::Recover;
use run::Run;

const EXAMPLES: &str = "\
Examples:
  pal11r run hello.pal                     assemble, link and run in SIMH
  pal11r debug hello.pal                   the same, a step at a time
  pal11r build main.pal io.pal -o a.lda    two modules to one load tape
  pal11r asm main.pal -l main.lst          one object and its listing
  pal11r asm --asect tape1 tape2           a PAL-11A program from two tape images
  pal11r link main.obj io.obj -o rom.hex --bottom 173000
  pal11r load hello.pal --port COM3        build, send to a real machine, and start
  pal11r dis a.lda --follow                from a load tape back to source
  pal11r build --dialect macro11 a.mac -o a.sav
  pal11r explain A                         what an error flag means

Addresses are octal. A file named - is standard input or output. @FILE reads more arguments from FILE.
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
    /// Build, then step through the program in SIMH, forwards and backwards
    #[command(
        after_help = "Example:\n  pal11r debug sum.pal\nAt the prompt, `help` lists the commands."
    )]
    Debug(Run),
    /// Build, then load into a real machine over its console line and start it
    #[command(after_help = "Example:\n  pal11r load hello.pal --port /dev/ttyUSB0 --baud 9600")]
    Load(Load),
    /// Assemble with a command string, as PAL-11R did under DOS-11
    #[command(
        after_help = "Example:\n  pal11r dos --device PP=out.obj 'PP:,LP:<PARAM/PASS:1,MAIN'"
    )]
    Dos(Dos),
    /// Make or change a library of object modules or of macros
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
    /// Turn a printed listing back into source, and check it against the listing's octal
    #[command(after_help = "Example:\n  pal11r recover scanned.lst -o game.pal")]
    Recover(Recover),
    /// Describe an object file or a library
    Dump { object: PathBuf },
    /// Explain an instruction, a directive or an error flag, or list the flags
    #[command(after_help = "Example:\n  pal11r explain .WORD")]
    Explain(explain::Explain),
    /// Be a language server for an editor, on standard input and output
    Lsp {
        /// Some editors pass this. It changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Be a debug adapter for an editor, on standard input and output
    Dap,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    pub fn execute(&self, context: Context<'_>) -> Outcome {
        match self {
            Self::Asm(args) => asm::asm(args, context),
            Self::Link(args) => link::link(args, context),
            Self::Build(args) => build::build(args, context),
            Self::Lib(args) => librarian::lib(args, context),
            Self::Convert(args) => convert::convert(args, context),
            Self::Run(args) => run::run(args, context),
            Self::Debug(args) => debug::debug(args, context),
            Self::Dap => dap::serve(),
            Self::Load(args) => load::load(args, context),
            Self::Dos(args) => dos::dos(args, context),
            Self::Dis(args) => dis::dis(args, context),
            Self::Recover(args) => recover::recover(args, context),
            Self::Dump { object } => dump::dump(object),
            Self::Explain(args) => explain::explain(args, context.messages),
            Self::Lsp { .. } => lsp::serve(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(
                    *shell,
                    &mut Cli::command(),
                    env!("CARGO_BIN_NAME"),
                    &mut script,
                );
                files::print(&script).map(|_| Status::Done)
            }
        }
    }
}
