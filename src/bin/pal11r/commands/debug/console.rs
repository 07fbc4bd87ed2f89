//! The terminal that the debugger and the program share.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

use pal11r::run::Console;

use crate::platform::terminal::{Settings, has_typed_key, read_typed_key};
use crate::signals::POLL;
use crate::{files, terminal};

#[derive(Clone)]
pub struct Terminal(Rc<RefCell<Inner>>);

struct Inner {
    /// While the program runs at a terminal, the keys are the program's.
    settings: Option<Settings>,
    /// What `input` has typed ahead.
    typed: VecDeque<u8>,
    is_interrupted: Arc<AtomicBool>,
    limit: Option<Duration>,
    started: Instant,
    is_mid_line: bool,
    is_watched: bool,
}

impl Terminal {
    /// `limit` is how long one command may run the program.
    pub fn new(is_interrupted: Arc<AtomicBool>, limit: Option<Duration>) -> Self {
        let (typed, started) = (VecDeque::new(), Instant::now());
        Self(Rc::new(RefCell::new(Inner {
            settings: None,
            typed,
            is_interrupted,
            limit,
            started,
            is_mid_line: false,
            is_watched: true,
        })))
    }

    /// Gives the terminal to the program for as long as `work` takes.
    pub fn lend<T>(&self, work: impl FnOnce() -> T) -> T {
        let mut settings =
            io::stdin().is_terminal().then(terminal::keyboard_settings).and_then(Result::ok);
        settings.take_if(|settings| settings.make_keyboard_raw_but_for_interrupt().is_err());
        let mut inner = self.0.borrow_mut();
        (inner.settings, inner.started) = (settings, Instant::now());
        inner.is_interrupted.store(false, SeqCst);
        drop(inner);
        let result = work();
        let mut inner = self.0.borrow_mut();
        (inner.settings, inner.started) = (None, Instant::now());
        inner.is_interrupted.store(false, SeqCst);
        result
    }

    pub fn type_line(&self, text: &str) {
        self.0.borrow_mut().typed.extend(text.bytes().chain([b'\r']));
    }

    /// Prints a line of the debugger's, which never shares a line with the program's output.
    pub fn say(&mut self, line: &str) {
        let start = if self.0.borrow().is_mid_line { "\n" } else { "" };
        self.print(format!("{start}{}\n", terminal::printable(line)).as_bytes());
    }

    /// Whether somebody still reads standard output.
    pub fn is_watched(&self) -> bool {
        self.0.borrow().is_watched
    }
}

impl Console for Terminal {
    fn print(&mut self, text: &[u8]) {
        let mut inner = self.0.borrow_mut();
        (inner.is_mid_line, inner.is_watched) =
            (!text.ends_with(b"\n"), files::print(text).unwrap_or(false));
    }

    fn has_key(&mut self) -> bool {
        let inner = self.0.borrow();
        !inner.typed.is_empty() || (inner.settings.is_some() && has_typed_key(Duration::ZERO))
    }

    fn take_key(&mut self) -> Option<u8> {
        self.has_key().then(|| self.0.borrow_mut().typed.pop_front().or_else(read_typed_key))?
    }

    fn is_interrupted(&mut self) -> bool {
        let inner = self.0.borrow();
        inner.is_interrupted.load(SeqCst)
            || !inner.is_watched
            || inner.limit.is_some_and(|limit| inner.started.elapsed() > limit)
    }

    fn wait(&mut self) -> bool {
        let may_type = self.0.borrow().settings.is_some();
        if may_type {
            has_typed_key(POLL);
        }
        may_type
    }
}
