//! The disassembler: an image in, source that assembles to the same image out.
//!
//! `sweep` takes every word for an instruction if it can. `follow` tells code from data.

mod decode;
mod follow;
mod instruction;
mod source;
mod sweep;

pub(crate) use decode::{Decoded, Operand, Value, decode, decode_with};
pub use follow::Hints;
pub use instruction::Instruction;
pub(crate) use source::{alone, past};

use std::borrow::Cow;
use std::ops::RangeInclusive;

use crate::diagnostic::Diagnostics;
use crate::image::{Image, SAVE_HEADER};
use crate::isa::Isa;

/// The parts of an image that are not code. Where two overlap, text wins.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Marks {
    /// Addresses to show as words.
    pub data: Vec<RangeInclusive<u16>>,
    /// Addresses to show as strings.
    pub text: Vec<RangeInclusive<u16>>,
}

/// Turns `image` into source, with labels for the addresses that it refers to within itself.
///
/// Assembling that source with the same `isa` and linking it gives the same image. Words that
/// are no instruction of `isa` become data.
pub fn disassemble(image: &Image, isa: Isa) -> String {
    disassemble_with(image, isa, &Marks::default())
}

/// As [`disassemble()`], but the `marks` are never taken for code.
pub fn disassemble_with(image: &Image, isa: Isa, marks: &Marks) -> String {
    let (image, marks, reserved_end) = prepare(image, marks);
    source::Text { reserved_end, ..sweep::text(&image, isa, &marks) }.to_string()
}

/// As [`disassemble()`], but follows the flow of control to tell code from data. Also gives warnings
/// about `hints` that do not fit the image.
pub fn disassemble_following(image: &Image, isa: Isa, hints: &Hints) -> (String, Diagnostics) {
    let warnings = hints.check(image);
    let (image, marks, reserved_end) = prepare(image, &hints.marks);
    (
        source::Text { reserved_end, ..follow::text(&image, isa, hints, &marks) }.to_string(),
        warnings,
    )
}

/// A save image becomes an absolute program that links to the same file. The program reserves memory as far as the
/// image does.
fn prepare<'a>(image: &'a Image, marks: &Marks) -> (Cow<'a, Image>, Marks, Option<usize>) {
    let mut marks = marks.clone();
    let Some(absolute) = image.as_absolute() else { return (Cow::Borrowed(image), marks, None) };
    marks.data.push(SAVE_HEADER);
    let end = absolute.extent.map(|extent| extent.high as usize);
    (Cow::Owned(absolute), marks, end)
}
