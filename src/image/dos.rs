//! DOS-11's load module: a COMD (communication directory), a spare byte, and a load tape.

use super::{Extent, HALT_ADDRESS, Image, tape};
use crate::diagnostic::Diagnostics;
use crate::radix50::Name;
use crate::record::{self, FormatError, write_words};

/// The low byte of the word that opens each part of the COMD. Its high byte counts the part's words.
const GENERAL: u8 = 1;
const MONITOR_CALLS: u8 = 2;
const GENERAL_WORDS: u8 = 7;

/// DOS V9 and its buffers need the memory below this.
const MONITOR_END: u16 = 0o14300;

pub fn write(image: &Image) -> Vec<u8> {
    let (Extent { name, low, high }, mut out) = (image.extent(), Vec::new());
    record::write(&mut out, |out| {
        write_words(out, [low, u16::from_le_bytes([GENERAL, GENERAL_WORDS])]);
        // The debugger's transfer address and the flags follow the program's.
        write_words(out, [low, (high as u16).wrapping_sub(low), image.transfer, HALT_ADDRESS, 0]);
        write_words(out, name.words());
        write_words(out, [MONITOR_CALLS.into(), 0]);
    });
    // DOS's loader swallows one byte here.
    out.push(0);
    [out, tape::write(image)].concat()
}

pub fn objections(image: &Image) -> Vec<String> {
    let Extent { low, high, .. } = image.extent();
    let causes = [
        image.start().is_none().then(|| "that has no transfer address".to_owned()),
        (low < MONITOR_END)
            .then(|| format!("at {low:06o}: its monitor needs the memory below {MONITOR_END:06o}")),
        (high > Image::IO_PAGE.into()).then(|| "that reaches the I/O page".to_owned()),
    ];
    causes.into_iter().flatten().map(|cause| format!("DOS cannot run a program {cause}")).collect()
}

/// `None` if the file does not start with a COMD.
pub fn read(file: &[u8], diagnostics: &mut Diagnostics) -> Option<Result<Image, FormatError>> {
    let mut reader = record::Reader::new(file);
    let payload = reader.next().ok()??.bytes;
    let words: Vec<_> = payload.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect();
    let (general, rest) = part(&words[1..], GENERAL)?;
    let (&[low, size, transfer, _, _, first, second, ..], (_, [0])) =
        (general, part(rest, MONITOR_CALLS)?)
    else {
        return None;
    };
    let extent = Extent {
        name: Name::from_words([first, second]),
        low,
        high: u32::from(low) + u32::from(size),
    };
    let image = tape::read(file, reader.offset(), diagnostics);
    Some(image.map(|image| Image { transfer, extent: Some(extent), ..image }))
}

/// The words of a part of this `kind`, and those after it.
fn part(words: &[u16], kind: u8) -> Option<(&[u16], &[u16])> {
    let (head, rest) = words.split_first()?;
    let [found, count] = head.to_le_bytes();
    rest.split_at_checked(count.into()).filter(|_| found == kind)
}
