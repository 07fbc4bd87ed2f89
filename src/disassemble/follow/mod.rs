//! Telling code from data by following the flow of control.
//!
//! `trace` walks from the entry points. `flow` says where an instruction leads. Where the destination cannot be
//! known, `odds` weighs whether the words look like code, from the `likelihood` of each. `names` and
//! `lines` then write the result.

mod arguments;
mod dispatch;
mod flow;
mod hints;
mod likelihood;
mod lines;
mod map;
mod names;
mod odds;
mod requests;
mod strings;
mod trace;

pub use hints::Hints;

use super::Marks;
use super::decode::{self, Decoded};
use super::source::Text;
use crate::image::Image;
use crate::isa::Isa;
use map::{Cell, Map};

/// An image, with the instruction that each of its words would be.
struct Memory<'a> {
    image: &'a Image,
    /// The sets that the source may use. Instructions of the others are followed, but written as words.
    isa: Isa,
    decoded: Vec<Option<Decoded>>,
}

impl Memory<'_> {
    fn instruction(&self, address: u16) -> Option<&Decoded> {
        self.decoded[usize::from(address / 2)].as_ref().filter(|_| address.is_multiple_of(2))
    }

    /// The instructions that have been traced, each with its address.
    fn traced(&self, map: &Map) -> impl Iterator<Item = (u16, &Decoded)> {
        let starts = (0..=u16::MAX).filter(|&address| map.cell(address) == Cell::Instruction);
        starts.filter_map(|address| Some((address, self.instruction(address)?)))
    }

    fn holds(&self, address: u16) -> bool {
        self.image.byte(address).is_some()
    }
}

pub fn text(image: &Image, isa: Isa, hints: &Hints, marks: &Marks) -> Text {
    let decode = |address: u16| {
        decode::decode(image, address, isa).or_else(|| decode::decode(image, address, Isa::all()))
    };
    let memory = Memory { image, isa, decoded: (0..=u16::MAX).step_by(2).map(decode).collect() };
    let map = trace::run(&memory, hints, marks);
    let text = strings::find(image, &map, marks);
    lines::write(&memory, &map, &text, &names::Names::new(&memory, &map, &text, hints), hints)
}
