//! The `pal11r` command. It handles files, terminals and SIMH, and leaves all else to the library.

mod assembler;
mod commands;
mod context;
mod files;
mod framing;
mod images;
mod keys;
mod linker;
mod load_files;
mod messages;
mod options;
mod parallel;
mod platform;
mod processor;
mod remedies;
mod sets;
mod signals;
mod simulator;
mod status;
mod terminal;
mod values;

use std::env;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use commands::Cli;
use context::Context;
use files::Arguments;
use messages::Messages;
use status::Failure;

fn main() -> ExitCode {
    let (arguments, Cli { command, message_format: messages }) = match parse_arguments() {
        Ok(parsed) => parsed,
        Err(failure) => return ExitCode::from(Messages::Human.conclude(Err(failure)) as u8),
    };
    let context = Context { messages, argument_files: &arguments.files };
    let outcome = platform::process::catch_size_limit()
        .map_err(Failure::usage)
        .and_then(|()| command.execute(context))
        .map_err(|failure| arguments.locate(failure, Path::new("")));
    ExitCode::from(messages.conclude(outcome) as u8)
}

fn parse_arguments() -> Result<(Arguments, Cli), Failure> {
    let arguments = Arguments::expand(env::args_os(), Path::new(""))?;
    match Cli::try_parse_from(&arguments.list) {
        Ok(cli) => Ok((arguments, cli)),
        Err(error) => match arguments.refusal(&error) {
            failure if failure.place.is_some() => Err(failure),
            _ => error.exit(),
        },
    }
}
