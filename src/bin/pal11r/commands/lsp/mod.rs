//! `lsp`: a language server. All its answers come from the assembler, through the program model.
//!
//! An editor's messages go through `transport` to `server`, which keeps the `workspace`: the open
//! files, and the projects that they belong to. Each kind of request has a file of its own.

mod commands;
mod completion;
mod cursor;
mod decorations;
mod diagnostics;
mod document;
mod documents;
mod hover;
mod includers;
mod occurrences;
mod project;
mod rename;
mod server;
pub mod settings;
mod signature;
mod structure;
mod symbols;
mod transport;
mod unit;
mod uri;
mod view;
mod workspace;

use crate::status::{Failure, Outcome, Status};
use server::Server;

pub fn serve() -> Outcome {
    let messages = transport::listen().map_err(Failure::usage)?;
    let mut server = Server::default();
    while let Ok(first) = messages.recv() {
        // What has come during the last analysis is taken at once, so its edits cost one analysis.
        let batch = [first].into_iter().chain(messages.try_iter()).collect();
        // If writing fails, the editor has gone.
        if !server.handle(batch).unwrap_or(false) {
            break;
        }
    }
    Ok(if server.is_shut_down { Status::Done } else { Status::Errors })
}
