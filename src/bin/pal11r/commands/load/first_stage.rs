//! Putting the loader's first stage into the machine, by deposits or as a tape, and starting it.

use indicatif::ProgressBar;
use pal11r::{Format, Image};

use super::console::{ATTEMPTS, Console, Kind};
use super::deposits;
use super::error::LoadError;
use super::line::Line;
use super::protocol::{self, LoaderImage, READY, RESTART};

/// How often to ask whether it is running.
const QUESTIONS: usize = 5;

pub fn start(image: &LoaderImage, console: &mut Console<'_, '_>) -> Result<(), LoadError> {
    let words = image.first_stage();
    if console.kind == Kind::Absolute {
        let bytes = protocol::to_bytes(&words.iter().map(|&(_, word)| word).collect::<Vec<_>>());
        let tape = Image::from_raw(&bytes, image.first, Some(image.first));
        console.line.send(&tape.map_err(|_| LoadError::NoRoom)?.to_bytes(Format::Lda))?;
        return if is_ready(console.line)? { Ok(()) } else { Err(LoadError::TapeRefused) };
    }
    deposits::deposit(&words, console, &ProgressBar::hidden())?;
    for _ in 0..ATTEMPTS {
        console.start_uninterrupted(image.first)?;
        if is_ready(console.line)? {
            return Ok(());
        }
        match console.cancel(image.first) {
            Err(LoadError::ConsoleStopped(_)) => break,
            other => other?,
        }
    }
    Err(LoadError::LoaderStopped(image.first))
}

/// Whether the first stage is running. A first stage that stays silent is asked again.
fn is_ready(line: &mut Line<'_>) -> Result<bool, LoadError> {
    for _ in 0..QUESTIONS {
        if line.receive()? == Some(READY) || line.receive_rest()?.ends_with(&[READY]) {
            return Ok(true);
        }
        line.send(&[RESTART])?;
    }
    Ok(false)
}
