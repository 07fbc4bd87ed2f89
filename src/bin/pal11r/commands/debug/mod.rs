//! `debug`: the debugger in a terminal, with gdb's commands.

mod commands;
mod console;
mod display;
pub mod paths;

use std::io::{self, BufRead, IsTerminal, Read};
use std::rc::Rc;

use pal11r::debug::Session;
use pal11r::run::Machine;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::run::show::Window;
use super::run::{Prepared, Run};
use crate::context::Context;
use crate::signals;
use crate::simulator::{self, Simulator};
use crate::status::{Failure, Outcome, Status};
use console::Terminal;

const PROMPT: &str = "(pal11r) ";
const MAX_LINE: u64 = 1 << 16;

struct Debugger<'a> {
    args: &'a Run,
    session: Session,
    terminal: Terminal,
    windows: Vec<Window>,
    /// The file that `list` last showed, and the next line to show.
    listed: Option<(String, usize)>,
}

pub fn debug(args: &Run, context: Context<'_>) -> Outcome {
    let Some(Prepared { target, processor, windows }) = args.prepare(context)? else {
        return Ok(Status::Errors);
    };
    let link = Simulator::start(args.simulator.as_deref())?;
    let mut editor =
        io::stdin().is_terminal().then(DefaultEditor::new).transpose().map_err(Failure::usage)?;
    let terminal = Terminal::new(signals::catch_interrupt().map_err(Failure::usage)?, args.timeout);
    let session = Session::new(Machine::new(
        Box::new(link),
        Box::new(terminal.clone()),
        Rc::clone(&target),
        processor,
    ));
    let mut debugger = Debugger { args, session, terminal, windows, listed: None };
    if editor.is_some() {
        debugger.say(format!(
            "Debugging on a PDP-{}. `help` lists the commands, and Ctrl-C pauses the program.",
            processor.name()
        ));
    }
    debugger.show_position();
    let mut last = String::new();
    while !debugger.session.machine.is_lost() {
        let Some(line) = read_line(editor.as_mut()).filter(|_| debugger.terminal.is_watched())
        else {
            return Ok(Status::Done);
        };
        // As in gdb, an empty line at the prompt repeats the last command.
        if !line.trim().is_empty() || editor.is_none() || !commands::may_repeat(&last) {
            last = line;
        }
        match debugger.execute(last.trim()) {
            Ok(true) => {}
            Ok(false) => return Ok(Status::Done),
            Err(cause) if !debugger.session.machine.is_lost() => {
                debugger.say(format!("error: {cause}"))
            }
            Err(_) => {}
        }
    }
    Err(simulator::lost())
}

/// `None` at the end of the input.
fn read_line(editor: Option<&mut DefaultEditor>) -> Option<String> {
    let Some(editor) = editor else {
        let mut line = Vec::new();
        let size = io::stdin().lock().take(MAX_LINE).read_until(b'\n', &mut line).ok()?;
        return (size > 0).then(|| String::from_utf8_lossy(&line).into_owned());
    };
    loop {
        match editor.readline(PROMPT) {
            Err(ReadlineError::Interrupted) => {}
            line => return line.ok().inspect(|line| drop(editor.add_history_entry(line))),
        }
    }
}
