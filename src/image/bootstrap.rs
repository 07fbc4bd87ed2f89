//! The tapes for DEC's bootstrap loader, such as that of the absolute loader itself.
//!
//! The loader stores each frame at the next address of its own page. The leader keeps it storing
//! into its own pointer, and the first other frame sets that. The program then runs up to the loader,
//! copies its first words, and changes its last branch.

use super::Image;
use crate::diagnostic::{Diagnostics, Severity};
use crate::record::FormatError;

const LEADER: u8 = 0o351;
/// The page of a machine with 28K words. The tape itself does not say.
const PAGE: u16 = 0o157400;
/// Where the loader starts in that page, and where the word after its last branch is.
const LOADER: usize = 0o344;
const AFTER_BRANCH: u16 = 0o376;
/// The loader's first words, and the frame that moves its pointer to the branch.
const OVERLAY: [u8; 7] = [0o301, 0o35, 0o26, 0, 0o302, 0o25, 0o373];

fn leader_start(file: &[u8]) -> usize {
    file.iter().take_while(|&&frame| frame == 0).count()
}

pub fn recognises(file: &[u8]) -> bool {
    // An absolute tape may have this leader too.
    let frames = &file[leader_start(file)..];
    frames.starts_with(&[LEADER; 2])
        && !frames.iter().skip_while(|&&frame| frame == LEADER || frame == 0).take(2).eq(&[1, 0])
}

pub fn read(file: &[u8], diagnostics: &mut Diagnostics) -> Result<Image, FormatError> {
    let cut = || FormatError::new(file.len(), "the bootstrap tape is cut short");
    let at = (leader_start(file)..file.len()).find(|&at| file[at] != LEADER).ok_or_else(cut)?;
    let first = usize::from(file[at].wrapping_add(1));
    let size = LOADER
        .checked_sub(first)
        .ok_or_else(|| FormatError::new(at, "this offset points into the bootstrap loader"))?;
    let (program, rest) = file[at + 1..].split_at_checked(size).ok_or_else(cut)?;
    let (&[overlay @ .., offset], rest) =
        rest.split_first_chunk::<{ OVERLAY.len() + 1 }>().ok_or_else(cut)?;
    if overlay != OVERLAY {
        return Err(FormatError::new(
            at + 1 + size,
            "the bootstrap loader's own words should be here",
        ));
    }
    let start = (PAGE + AFTER_BRANCH).wrapping_add_signed(2 * i16::from(offset.cast_signed()));
    let cause = format_args!(
        "a bootstrap tape loads at the top of memory; this is for a machine with 28K words"
    );
    diagnostics.add(Severity::Note, cause);
    if let Some(more) = rest.iter().position(|&frame| frame != 0) {
        let at = file.len() - rest.len() + more;
        diagnostics.add(
            Severity::Warning,
            format_args!(
                "at byte {at}: the rest of the tape is for the program to read, and is left out"
            ),
        );
    }
    Image::from_raw(program, PAGE + first as u16, Some(start))
}
