//! Being the machine's terminal, once the program is started.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use super::error::LoadError;
use super::line::Line;
use crate::files;
use crate::messages::Messages;
use crate::{platform, terminal};

/// Ctrl-], as in telnet.
const LEAVE: u8 = 0o35;

/// Ctrl-\, which sends a BREAK.
const BREAK: u8 = 0o34;
/// Once piped input has ended, the command ends when the machine has been quiet for this long.
const QUIET: Duration = Duration::from_secs(1);

pub fn connect(line: &mut Line<'_>, messages: Messages) -> Result<(), LoadError> {
    let is_typed = io::stdin().is_terminal();
    if is_typed {
        messages.note(
            "this is now the machine's terminal; Ctrl-] leaves it, and Ctrl-\\ sends a BREAK",
        );
    }
    let raw =
        || terminal::keyboard_settings().and_then(|mut it| it.make_keyboard_raw().map(|()| it));
    let _settings = is_typed.then(raw).transpose().map_err(LoadError::Keyboard)?;
    let keys = listen(is_typed).map_err(LoadError::Keyboard)?;
    let mut last_heard = Instant::now();
    loop {
        line.poll()?;
        let text = line.take_text();
        if !text.is_empty() {
            last_heard = Instant::now();
            // A reader that has stopped reading must not keep a signal from ending the command.
            let printed = line.signals().wait_for(move || Ok(files::print(&text)));
            if !printed.unwrap_or(Ok(false)).map_err(LoadError::Screen)? {
                return Ok(());
            }
            // A program takes one key at a time, so piped ones wait until it has had its say.
            if !is_typed {
                continue;
            }
        }
        match keys.try_recv() {
            Ok(LEAVE) => return Ok(()),
            Ok(BREAK) if is_typed && line.send_break()? => {}
            Ok(key) => {
                line.send(&[key])?;
                last_heard = Instant::now();
            }
            Err(TryRecvError::Disconnected) if last_heard.elapsed() > QUIET => return Ok(()),
            Err(_) => {}
        }
    }
}

fn listen(is_typed: bool) -> io::Result<Receiver<u8>> {
    let (sender, receiver) = mpsc::sync_channel(1024);
    thread::Builder::new().spawn(move || match is_typed {
        true => platform::terminal::typed_keys().try_for_each(|key| sender.send(key)),
        false => terminal::piped_keys().try_for_each(|key| sender.send(key)),
    })?;
    Ok(receiver)
}
