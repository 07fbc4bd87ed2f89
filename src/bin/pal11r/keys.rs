//! The keys that are typed. A thread reads ahead, so that a running program never waits for a key.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::{io, thread};

use crate::signals::POLL;

/// Ctrl-E, which stops a program as it does in SIMH.
pub const STOP_KEY: u8 = 0o5;
const READ_AHEAD: usize = 1 << 16;

pub struct Keys {
    receiver: Receiver<u8>,
    next: Option<u8>,
    is_stop_pressed: Arc<AtomicBool>,
}

impl Keys {
    pub fn read<I: Iterator<Item = u8> + 'static>(
        source: fn() -> I,
        stop_key: Option<u8>,
    ) -> io::Result<Self> {
        let ((sender, receiver), is_stop_pressed) =
            (mpsc::sync_channel(READ_AHEAD), Arc::<AtomicBool>::default());
        let flag = Arc::clone(&is_stop_pressed);
        thread::Builder::new().spawn(move || {
            source().try_for_each(|key| {
                if Some(key) == stop_key {
                    flag.store(true, SeqCst);
                    return Ok(());
                }
                sender.send(key)
            })
        })?;
        Ok(Self { receiver, next: None, is_stop_pressed })
    }

    pub fn has_key(&mut self) -> bool {
        self.next = self.take();
        self.next.is_some()
    }

    pub fn take(&mut self) -> Option<u8> {
        self.next.take().or_else(|| self.receiver.try_recv().ok())
    }

    pub fn is_stop_pressed(&self) -> bool {
        self.is_stop_pressed.load(SeqCst)
    }

    /// Waits a moment for a key. False if the input has ended.
    pub fn wait(&mut self) -> bool {
        match self.next.map_or_else(|| self.receiver.recv_timeout(POLL), Ok) {
            Ok(key) => self.next = Some(key),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                thread::sleep(POLL);
                return false;
            }
        }
        true
    }
}
