//! The console of a run: keys from standard input, and the program's output to standard output.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

use pal11r::Processor;
use pal11r::run::Console;
use same_file::Handle;

use crate::keys::{Keys, STOP_KEY};
use crate::messages::Messages;
use crate::platform::terminal::{Settings, typed_keys};
use crate::signals::Held;
use crate::status::Failure;
use crate::{files, terminal};

#[derive(Clone)]
pub struct Terminal(Rc<RefCell<Inner>>);

struct Inner {
    /// The user's terminal, which is raw for as long as this is kept.
    settings: Option<Settings>,
    signals: Rc<Held>,
    keys: Keys,
    limit: Option<(Instant, Duration)>,
    is_mid_line: bool,
    /// Whether somebody still reads standard output.
    is_watched: Result<bool, Failure>,
}

impl Terminal {
    pub fn open(
        signals: Rc<Held>,
        processor: Processor,
        messages: Messages,
    ) -> Result<Self, Failure> {
        let mut settings =
            io::stdin().is_terminal().then(terminal::keyboard_settings).and_then(Result::ok);
        let keys = if let Some(settings) = &mut settings {
            messages.note(&format!("running on a PDP-{}; Ctrl-E stops it", processor.name()));
            settings.make_keyboard_raw().and_then(|()| Keys::read(typed_keys, Some(STOP_KEY)))
        } else {
            Keys::read(terminal::piped_keys, None)
        };
        let keys = keys.map_err(Failure::usage)?;
        Ok(Self(Rc::new(RefCell::new(Inner {
            settings,
            signals,
            keys,
            limit: None,
            is_mid_line: false,
            is_watched: Ok(true),
        }))))
    }

    /// Gives the program so long from now.
    pub fn limit(&self, limit: Option<Duration>) {
        self.0.borrow_mut().limit = limit.map(|limit| (Instant::now(), limit));
    }

    /// Ends the program's line of output, so that messages can follow, and says why the program was stopped. `None`
    /// if the reader of the output has gone.
    pub fn close(&self, messages: Messages) -> Result<Option<String>, Failure> {
        let mut inner = self.0.borrow_mut();
        inner.settings = None;
        if !inner.is_watched.clone()? {
            return Ok(None);
        } else if inner.is_mid_line
            && (!matches!(messages, Messages::Json)
                || Handle::stdout().ok() == Handle::stderr().ok())
        {
            // If standard error is closed, no message will follow.
            let _ = io::stderr().write_all(b"\n");
        }
        Ok(Some(match inner.limit.filter(|(start, limit)| start.elapsed() > *limit) {
            Some((_, limit)) => format!("timed out after {} s", limit.as_secs_f64()),
            None => "stopped (interrupted)".to_owned(),
        }))
    }
}

impl Console for Terminal {
    fn print(&mut self, text: &[u8]) {
        let mut inner = self.0.borrow_mut();
        inner.is_mid_line = !text.ends_with(b"\n");
        if matches!(inner.is_watched, Ok(true)) {
            // A reader that has stopped reading must not keep a signal from ending the run.
            let text = text.to_vec();
            inner.is_watched =
                inner.signals.wait_for(move || Ok(files::print(&text))).unwrap_or(Ok(false));
        }
    }

    fn has_key(&mut self) -> bool {
        self.0.borrow_mut().keys.has_key()
    }

    fn take_key(&mut self) -> Option<u8> {
        self.0.borrow_mut().keys.take()
    }

    fn is_interrupted(&mut self) -> bool {
        let inner = self.0.borrow();
        let is_late = inner.limit.is_some_and(|(start, limit)| start.elapsed() > limit);
        is_late
            || inner.signals.has_come()
            || inner.keys.is_stop_pressed()
            || !matches!(inner.is_watched, Ok(true))
    }

    fn wait(&mut self) -> bool {
        self.0.borrow_mut().keys.wait()
    }
}
