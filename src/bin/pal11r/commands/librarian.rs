//! `lib`: making and changing object libraries and macro libraries.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use pal11r::{Encoding, Input, Library, MacroLibrary};

use crate::assembler::read_macros;
use crate::files::{self, Kind, Outputs};
use crate::messages::{Message, Messages};
use crate::options::OUTPUT;
use crate::status::{Failure, Outcome, Status};

#[derive(Args)]
pub struct Lib {
    /// Objects and libraries. For a macro library: sources that define macros, and macro libraries
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// If an earlier input has a module of the same name, replace that
    #[arg(long)]
    pub replace: bool,
    /// Leave this module or macro out; may be repeated
    #[arg(long, value_name = "MODULE")]
    pub delete: Vec<String>,
    /// Write the library here [default: named after the first input]
    #[arg(short, long, value_name = "LIBRARY", help_heading = OUTPUT)]
    pub output: Option<PathBuf>,
    /// The kind of library [default: that of the first input, or dos for an object]
    #[arg(long, help_heading = OUTPUT)]
    pub format: Option<LibraryFormat>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum LibraryFormat {
    Dos,
    Rt11,
    Macro,
}

type Files = [(String, Vec<u8>)];

pub fn lib(args: &Lib, messages: Messages) -> Outcome {
    let inputs = files::read_all(&args.inputs)?;
    let format = args.format.unwrap_or_else(|| guess_format(args, &inputs));
    let extension = if format == LibraryFormat::Macro { "mlb" } else { "lib" };
    let path =
        args.output.clone().unwrap_or_else(|| files::default_output(&args.inputs, extension));
    // The first input is the library to change, so only then may the output replace it.
    let is_edited = args.replace || !args.delete.is_empty();
    let mut outputs =
        Outputs::new(&args.inputs[usize::from(is_edited && args.output.is_some())..])?;
    let slot = outputs.declare(&path, Kind::Binary)?;
    let (status, bytes) = match format {
        LibraryFormat::Macro => macros(args, &inputs, messages)?,
        LibraryFormat::Dos | LibraryFormat::Rt11 => objects(args, &inputs, format, messages)?,
    };
    let bytes =
        bytes.ok_or_else(|| Failure::input("the library is too large for RT-11's format"))?;
    outputs.add(Some(slot).filter(|_| status == Status::Done), || bytes);
    outputs.commit().map(|()| status)
}

fn guess_format(args: &Lib, inputs: &Files) -> LibraryFormat {
    let (name, bytes) = &inputs[0];
    let extension = args.output.as_ref().and_then(|path| path.extension()).unwrap_or_default();
    if MacroLibrary::recognises(bytes)
        || (!Input::recognises(bytes)
            && ["mlb", "sml"].iter().any(|known| extension.eq_ignore_ascii_case(known)))
    {
        LibraryFormat::Macro
    } else if Library::read(name, bytes).is_ok_and(|library| library.is_rt11()) {
        LibraryFormat::Rt11
    } else {
        LibraryFormat::Dos
    }
}

/// `delete` removes what has a name, and says how many there were.
fn delete_each(names: &[String], mut delete: impl FnMut(&str) -> usize) -> Result<(), Failure> {
    names.iter().try_for_each(|name| match delete(name) {
        1 => Ok(()),
        0 => Err(Failure::input(format_args!(
            "cannot delete {name}: the library has nothing of that name"
        ))),
        count => Err(Failure::input(format_args!(
            "cannot delete {name}: {count} modules have that name"
        ))),
    })
}

fn objects(
    args: &Lib,
    inputs: &Files,
    format: LibraryFormat,
    messages: Messages,
) -> Result<(Status, Option<Vec<u8>>), Failure> {
    let mut library = Library::default();
    for (index, (name, bytes)) in inputs.iter().enumerate() {
        let more = Library::read(name, bytes).map_err(|fault| match Input::recognises(bytes) {
            true => Failure::bad_object(name, &fault),
            false => Failure::bad_object(name, &fault)
                .help("to make a library of macros, pass --format macro"),
        })?;
        if args.replace && index > 0 {
            library.replace(more).map_err(|module| {
                Failure::input(format_args!(
                    "cannot replace {module}: several modules have that name"
                ))
                .help("give each module a .TITLE of its own")
            })?;
        } else {
            library.append(more);
        }
    }
    delete_each(&args.delete, |name| library.delete(name))?;
    let status = messages.diagnostics(&library.diagnostics());
    if format == LibraryFormat::Rt11 {
        return Ok((status, library.to_rt11()));
    } else if library.hides_globals() {
        let text = "DOS's format cannot keep RT-11's table of entry points, so a program may get other modules";
        messages
            .print(&Message { help: Some("pass --format rt11"), ..Message::new("warning", text) });
    }
    Ok((status, Some(library.to_bytes())))
}

fn macros(
    args: &Lib,
    inputs: &Files,
    messages: Messages,
) -> Result<(Status, Option<Vec<u8>>), Failure> {
    let mut library = MacroLibrary::default();
    for (name, bytes) in inputs {
        let more = read_macros(name, bytes, Encoding::default())?;
        if more.names().is_empty() && !MacroLibrary::recognises(bytes) {
            return Err(Failure::input(format_args!("{name} defines no macro")));
        }
        if args.replace { library.replace(more) } else { library.append(more) }
    }
    delete_each(&args.delete, |name| library.delete(name))?;
    Ok((messages.diagnostics(&library.diagnostics()), library.to_bytes()))
}
