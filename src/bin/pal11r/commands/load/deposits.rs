//! Loading a program with the console's own commands, a word at a time.

use indicatif::ProgressBar;
use pal11r::Image;

use super::console::{ATTEMPTS, Console};
use super::error::LoadError;

/// The address of each word of which the program loads one byte or both.
pub fn words(image: &Image) -> Vec<u16> {
    let mut addresses: Vec<_> = image.addresses().map(|address| address & !1).collect();
    addresses.dedup();
    addresses
}

/// Deposits all of `image`, and then reads it back.
pub fn load(
    image: &Image,
    console: &mut Console<'_, '_>,
    progress: &ProgressBar,
) -> Result<(), LoadError> {
    let addresses = words(image).into_iter();
    let words = addresses.map(|address| Ok((address, whole_word(image, address, console)?)));
    let words = words.collect::<Result<Vec<_>, LoadError>>()?;
    deposit(&words, console, progress)?;
    progress.set_message("verifying");
    progress.set_position(0);
    for &(address, word) in &words {
        if console.examine(address)? != word && examine_twice(address, console)? != word {
            return Err(LoadError::Differs(address));
        }
        progress.inc(2);
    }
    Ok(())
}

/// `words` are addresses with their contents, from the lowest up.
pub fn deposit(
    words: &[(u16, u16)],
    console: &mut Console<'_, '_>,
    progress: &ProgressBar,
) -> Result<(), LoadError> {
    for (index, &(address, word)) in words.iter().enumerate() {
        let is_followed = words.get(index + 1).is_some_and(|&(next, _)| next == address + 2);
        console.deposit(address, word, is_followed)?;
        progress.inc(2);
    }
    Ok(())
}

/// A console deposits whole words, so a byte that the program does not load is read first and kept.
fn whole_word(
    image: &Image,
    address: u16,
    console: &mut Console<'_, '_>,
) -> Result<u16, LoadError> {
    if let Some(word) = image.word(address) {
        return Ok(word);
    }
    let [low, high] = examine_twice(address, console)?.to_le_bytes();
    Ok(u16::from_le_bytes([
        image.byte(address).unwrap_or(low),
        image.byte(address + 1).unwrap_or(high),
    ]))
}

/// What a console prints has no checksum, so a word is trusted once it reads the same twice running.
fn examine_twice(address: u16, console: &mut Console<'_, '_>) -> Result<u16, LoadError> {
    let mut last = None;
    for _ in 0..ATTEMPTS {
        let word = console.examine(address)?;
        if last.replace(word) == Some(word) {
            return Ok(word);
        }
    }
    Err(LoadError::Noisy(address))
}
