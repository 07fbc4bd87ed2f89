//! `lsp`: a language server. The answers come from `pal11r::editor`, and this folder puts them into the protocol.
//!
//! An editor's messages go through `transport` to `server`, which keeps the workspace up to date and hands
//! each request to `requests`. The workspace reads files through `disk`.

mod convert;
pub mod disk;
mod requests;
mod server;
mod transport;
mod uri;

use crate::status::{Failure, Outcome, Status};
use server::Server;

pub fn serve() -> Outcome {
    let messages = transport::listen().map_err(Failure::usage)?;
    let mut server = Server::new();
    while let Ok(first) = messages.recv() {
        // All messages that came during the last analysis are taken together, so their edits cost one analysis.
        let batch = [first].into_iter().chain(messages.try_iter()).collect();
        // If writing fails, the editor has gone.
        if !server.handle(batch).unwrap_or(false) {
            break;
        }
    }
    Ok(if server.is_shut_down { Status::Done } else { Status::Errors })
}
