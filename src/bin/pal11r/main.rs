//! The `pal11r` command. It handles files, terminals and SIMH, and leaves all else to the library.

mod assembler;
mod commands;
mod files;
mod images;
mod linker;
mod load_files;
mod messages;
mod options;
mod parallel;
mod platform;
mod processor;
mod remedies;
mod signals;
mod status;
mod terminal;
mod values;

use std::env;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use commands::Cli;
use messages::Messages;
use status::Failure;

fn main() -> ExitCode {
    let Cli { command, message_format: messages } =
        match files::expand_arguments(env::args_os(), Path::new("")) {
            Ok(arguments) => Cli::parse_from(arguments),
            Err(failure) => return ExitCode::from(Messages::Human.conclude(Err(failure)) as u8),
        };
    let outcome = platform::process::catch_size_limit()
        .map_err(Failure::usage)
        .and_then(|()| command.execute(messages));
    ExitCode::from(messages.conclude(outcome) as u8)
}
