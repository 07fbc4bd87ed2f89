//! Writing to what cannot be replaced: open streams, pipes, terminals and serial lines.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

use same_file::Handle;

use super::target::Stream;
use crate::platform::terminal::{Settings, drain};
use crate::signals::Held;
use crate::status::Failure;
use crate::{platform, terminal};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A listing or the like. Several may go to one file, one after another.
    Report,
    /// A program that is text.
    Text,
    Binary,
}

/// Writes to standard output, and says whether anyone is still reading.
pub fn print(bytes: &[u8]) -> Result<bool, Failure> {
    let mut out = io::stdout().lock();
    is_read(out.write_all(bytes).and_then(|()| out.flush()))
        .map_err(|cause| Failure::file("write", Path::new("standard output"), cause))
}

fn is_read(written: io::Result<()>) -> io::Result<bool> {
    match written {
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true),
    }
}

fn open(stream: &Stream) -> io::Result<File> {
    match stream {
        Stream::Output => Handle::stdout()?.as_file().try_clone(),
        Stream::Error => Handle::stderr()?.as_file().try_clone(),
        Stream::Named(path) => platform::files::open_in_place(path),
    }
}

/// Whether this is the terminal that the user sits at, rather than a line to another machine.
fn is_screen(stream: &Stream) -> bool {
    let out = Handle::stdout().ok();
    match stream {
        Stream::Output => {
            [Handle::stdin(), Handle::stderr()].into_iter().any(|other| other.ok() == out)
        }
        Stream::Error => true,
        Stream::Named(_) => false,
    }
}

pub fn write(stream: &Stream, kind: Kind, mut content: Vec<u8>, signals: &Held) -> io::Result<()> {
    let name = stream.clone();
    let mut file = signals.wait_for(move || open(&name))?;
    let settings = file.is_terminal().then(|| Settings::of(file.try_clone()?)).transpose()?;
    match &settings {
        Some(_) if kind == Kind::Report => {
            let text = String::from_utf8_lossy(&content);
            let page = |page: &str| {
                page.split('\n').map(terminal::printable).collect::<Vec<_>>().join("\n")
            };
            content = text.split('\x0c').map(page).collect::<Vec<_>>().join("\x0c").into();
        }
        Some(settings) if !is_screen(stream) => settings.make_output_raw()?,
        _ => {}
    }
    let is_for_screen = settings.is_some() && kind == Kind::Report && *stream == Stream::Output;
    signals.wait_for(move || {
        if is_for_screen {
            // This way a Windows console gets Unicode, whatever its code page.
            is_read(io::stdout().write_all(&content).and_then(|()| io::stdout().flush()))?;
        } else if is_read(file.write_all(&content))? && file.is_terminal() {
            drain(&file)?;
        }
        Ok(())
    })
}
