//! Holding off the signals that end a process, until what it has begun is cleared away.

use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::Duration;

use signal_hook::{SigId, consts::SIGINT, flag, low_level};

use crate::platform;

/// How often to look for a signal while waiting.
pub const POLL: Duration = Duration::from_millis(20);

#[derive(Default)]
struct Handlers {
    /// The last signal that came, or 0.
    caught: Arc<AtomicUsize>,
    ends_at_once: Arc<AtomicBool>,
    /// The two actions for Ctrl-C.
    on_interrupt: OnceLock<[SigId; 2]>,
}

/// While this lives, a signal is only noted. It takes effect when this is dropped.
pub struct Held(&'static Handlers);

pub fn hold() -> io::Result<Held> {
    static HANDLERS: OnceLock<Handlers> = OnceLock::new();
    let is_first = HANDLERS.get().is_none();
    let handlers = HANDLERS.get_or_init(Handlers::default);
    handlers.ends_at_once.store(false, SeqCst);
    for signal in is_first.then(platform::process::ending_signals).into_iter().flatten() {
        let actions = [
            flag::register_usize(signal, Arc::clone(&handlers.caught), signal as usize)?,
            flag::register_conditional_default(signal, Arc::clone(&handlers.ends_at_once))?,
        ];
        if signal == SIGINT {
            handlers.on_interrupt.get_or_init(|| actions);
        }
    }
    Ok(Held(handlers))
}

impl Held {
    pub fn has_come(&self) -> bool {
        self.0.caught.load(SeqCst) != 0
    }

    /// Forgets a signal that the caller has answered in its own way.
    pub fn dismiss(&self) {
        self.0.caught.store(0, SeqCst);
    }

    /// Does `work`, which may block for ever, but stops waiting for it when a signal comes.
    pub fn wait_for<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> io::Result<T> + Send + 'static,
    ) -> io::Result<T> {
        let (sender, receiver) = mpsc::channel();
        thread::Builder::new().spawn(move || sender.send(work()).is_ok())?;
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(result) => return result,
                Err(_) if self.has_come() => return Err(ErrorKind::Interrupted.into()),
                Err(_) => {}
            }
        }
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        self.0.ends_at_once.store(true, SeqCst);
        if self.has_come() {
            // If this fails, the command ends as it would have without the signal.
            let _ = low_level::emulate_default_handler(self.0.caught.load(SeqCst) as i32);
        }
    }
}

/// Has Ctrl-C set the flag that is returned, instead of ending the process.
pub fn catch_interrupt() -> io::Result<Arc<AtomicBool>> {
    let has_come = Arc::<AtomicBool>::default();
    flag::register(SIGINT, Arc::clone(&has_come))?;
    for action in hold()?.0.on_interrupt.get().into_iter().flatten() {
        low_level::unregister(*action);
    }
    Ok(has_come)
}
