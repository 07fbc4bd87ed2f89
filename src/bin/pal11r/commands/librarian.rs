//! `lib`: making and changing object libraries and macro libraries.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use pal11r::{Encoding, Input, Library, MacroLibrary};

use crate::assembler::read_macros;
use crate::context::Context;
use crate::files::{self, Kind};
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

pub fn lib(args: &Lib, context: Context<'_>) -> Outcome {
    let messages = context.messages;
    let inputs = files::read_all(&args.inputs)?;
    let format = args.format.unwrap_or_else(|| guess_format(args, &inputs));
    let extension = if format == LibraryFormat::Macro { "mlb" } else { "lib" };
    let path =
        args.output.clone().unwrap_or_else(|| files::default_output(&args.inputs, extension));
    // The first input is the library to change, so only then may the output replace it.
    let is_edited = args.replace || !args.delete.is_empty();
    let is_in_place = is_edited && args.output.is_some() && is_library(&inputs[0], format);
    let mut outputs = context.outputs(&args.inputs[usize::from(is_in_place)..])?;
    let slot = outputs.declare(&path, Kind::Binary)?;
    let (status, bytes) = match format {
        LibraryFormat::Macro => macros(args, &inputs, messages)?,
        LibraryFormat::Dos | LibraryFormat::Rt11 => objects(args, &inputs, format, messages)?,
    };
    let bytes =
        bytes.ok_or_else(|| Failure::input("the library is too large for RT-11's format"))?;
    if is_edited {
        check_nothing_is_lost(args, &path, &bytes)?;
    }
    outputs.add((status == Status::Done).then_some(slot), || bytes);
    outputs.commit().map(|()| status)
}

fn is_library((name, bytes): &(String, Vec<u8>), format: LibraryFormat) -> bool {
    match format {
        LibraryFormat::Macro => MacroLibrary::recognises(bytes),
        _ => matches!(Input::read(name, bytes).as_deref(), Ok([Input::Library(_)])),
    }
}

/// The modules or the macros of a library. Any other file has none.
fn members(bytes: &[u8]) -> Vec<String> {
    match Input::read("", bytes).as_deref() {
        Ok([Input::Library(library)]) => library.names(),
        _ if MacroLibrary::recognises(bytes) => {
            MacroLibrary::read("", bytes, Encoding::default()).unwrap_or_default().names()
        }
        _ => Vec::new(),
    }
}

/// Someone who asks for a change means to keep the rest of the library at `path`.
fn check_nothing_is_lost(args: &Lib, path: &Path, new: &[u8]) -> Result<(), Failure> {
    let old = if path.is_file() { members(&files::read(path)?) } else { Vec::new() };
    let mut kept = members(new);
    kept.extend(args.delete.iter().map(|name| name.to_ascii_uppercase().chars().take(6).collect()));
    let Some(lost) = old.iter().find(|name| !kept.contains(name)) else { return Ok(()) };
    let library = path.display();
    Err(Failure::usage(format_args!(
        "{library} would lose {lost}, because it is not among the inputs"
    ))
    .help(format_args!(
        "to change it, name it first as well: `pal11r lib {library} ... -o {library}`"
    )))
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
