//! A save image as the pieces that are in memory at different times.

use super::sav::overlay_id;
use super::{Image, System, sav};
use crate::isa;
use crate::record::{BLOCK, word_at};

/// Blocks that belong to no segment are shown in pieces of this size, from address 0.
const DATA_PIECE: usize = 64 * BLOCK;
/// An overlay stub calls the handler through this register.
const LINKAGE_REGISTER: u16 = 5;

/// The root of a save image, an overlay segment, or blocks of data. This is no part of the library's promise.
pub struct SavePart {
    /// The block at which the part starts in the file.
    pub block: usize,
    /// The segment's bytes, at the addresses that they run at.
    pub image: Image,
    /// The routines in it that the root's stubs lead to.
    pub entry_points: Vec<u16>,
}

impl Image {
    /// The pieces of the save image that this was read from, with the root first. Together they have all of its bytes.
    #[doc(hidden)]
    pub fn save_parts(&self) -> Option<Vec<SavePart>> {
        let file = self.save_file.as_deref()?;
        let segments = sav::segments(file);
        let root_end = segments
            .first()
            .map_or(self.extent().high as usize, |first| first.bytes.start)
            .next_multiple_of(BLOCK)
            .min(file.len());
        let part = |start: usize, end: usize, address: usize, entry_points: Vec<u16>| {
            let image =
                Self::from_raw(&file[start..end.min(file.len())], address as u16, None).ok()?;
            Some(SavePart {
                block: start / BLOCK,
                image: Self { system: Some(System::Rt11), ..image },
                entry_points,
            })
        };
        let mut parts = vec![part(0, root_end, 0, Vec::new())?];
        parts[0].image.transfer = word_at(file, sav::START)?;
        let mut end = root_end;
        for (segment, number) in segments.iter().zip(1..) {
            let is_stub = |&at: &usize| {
                word_at(file, at) == Some(isa::absolute_call(LINKAGE_REGISTER))
                    && word_at(file, at + 4) == Some(overlay_id(number))
            };
            let entry_points =
                (0..root_end).step_by(2).filter(is_stub).filter_map(|at| word_at(file, at + 6));
            end = segment.bytes.end.next_multiple_of(BLOCK);
            // What fills the last block is kept only if it is not zeros.
            let used = file
                .get(segment.bytes.end..end)
                .and_then(|rest| rest.iter().rposition(|&byte| byte != 0))
                .map_or(0, |last| (last | 1) + 1);
            let is_inside = |&entry: &u16| {
                (segment.address..segment.address + segment.bytes.len()).contains(&entry.into())
            };
            parts.push(part(
                segment.bytes.start,
                segment.bytes.end + used,
                segment.address,
                entry_points.filter(is_inside).collect(),
            )?);
        }
        for start in (end..file.len()).step_by(DATA_PIECE) {
            parts.push(part(start, start + DATA_PIECE, 0, Vec::new())?);
        }
        Some(parts)
    }
}
