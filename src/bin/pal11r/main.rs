//! The `pal11r` command. Files, terminals and SIMH are its business; all else is the library's.

mod args;
mod assembler;
mod build;
mod dos;
mod files;
mod images;
mod inspect;
mod linker;
mod load_files;
mod messages;
mod processor;
mod remedies;
mod run;
mod signals;
mod status;
mod terminal;
mod values;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Command};
use messages::Messages;
use status::{Failure, Outcome, Status};

fn execute(command: &Command, messages: Messages) -> Outcome {
    signals::catch_size_limit().map_err(Failure::usage)?;
    match command {
        Command::Asm(args) => build::asm(args, messages),
        Command::Link(args) => build::link(args, messages),
        Command::Build(args) => build::build(args, messages),
        Command::Lib(args) => build::lib(args, messages),
        Command::Convert(args) => images::convert(args, messages),
        Command::Run(args) => run::run(args, messages),
        Command::Dos(args) => dos::dos(args, messages),
        Command::Dis(args) => inspect::dis(args, messages),
        Command::Dump { object } => inspect::dump(object),
        Command::Explain { flag } => inspect::explain(flag.as_deref()),
        Command::Completions { shell } => {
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

fn main() -> ExitCode {
    let Cli { command, message_format: messages } = Cli::parse();
    ExitCode::from(messages.conclude(execute(&command, messages)) as u8)
}
