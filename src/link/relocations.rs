//! The words of a relocatable program that depend on where it is loaded, in the order that RT-11's linker lists them.

use std::sync::Arc;

use super::globals::Globals;
use super::layout::Layout;
use super::overlays;
use crate::diagnostic::{Diagnostics, Severity};
use crate::image::Image;
use crate::image::rel::{self, Relocation};
use crate::object::relocation_expr::Step;
use crate::object::{Base, Fixup, Object};
use crate::radix50::Name;

pub fn file(
    image: &Image,
    objects: &[Object],
    layout: &Layout,
    globals: &Globals,
    diagnostics: &mut Diagnostics,
) -> Option<Arc<[u8]>> {
    if layout.low != u64::from(rel::BASE) {
        let cause = format_args!(
            "a .rel file is linked at {:06o}, so it takes no other bottom, and its absolute section must end there",
            rel::BASE
        );
        diagnostics.add(Severity::Error, cause);
        return None;
    }
    let word = |segment: usize, address: u64, subtracts: bool| {
        let offset = (address - layout.segments[segment].start) as u16;
        let value = if segment == 0 {
            image.word(address as u16)
        } else {
            image.overlay_word(segment, offset)
        };
        Relocation { segment, address: address as u16, value: value.unwrap_or_default(), subtracts }
    };
    let moves = |name: Name| globals.get(&name).is_some_and(|global| global.constant.is_none());
    let (mut limits, mut texts) = (Vec::new(), Vec::new());
    for (index, object @ Object { module, .. }) in objects.iter().enumerate() {
        for run in module.runs.iter().filter(|run| module.is_relocatable(run.start.section)) {
            let segment = layout.segment(index, run.start.section).number;
            for &(offset, fixup) in &run.fixups {
                let address = layout.base(index, run.start.section)
                    + u64::from(run.start.offset)
                    + u64::from(offset);
                let Fixup::Address { base, displaced, .. } = fixup else {
                    texts.extend(
                        [address, address + 2].map(|address| word(segment, address, false)),
                    );
                    continue;
                };
                let is_moved = match base {
                    Base::External(overlays::ROOT_END | overlays::REGIONS_END) => {
                        limits.push(word(segment, address, false));
                        continue;
                    }
                    Base::External(name) => moves(name),
                    Base::Section(section) => module.is_relocatable(section),
                    Base::Complex(number) => {
                        let step_moves = |step: &Step| {
                            matches!(*step, Step::Global(name) if moves(name))
                                || matches!(*step, Step::Place(place) if module.is_relocatable(place.section))
                        };
                        if displaced
                            || module.relocation_exprs[number as usize].iter().any(step_moves)
                        {
                            let cause = format_args!(
                                "the word at {address:06o} in {} is a complex expression, which RT-11 cannot relocate",
                                object.described()
                            );
                            diagnostics.add(Severity::Warning, cause);
                        }
                        continue;
                    }
                };
                texts.extend((is_moved != displaced).then(|| word(segment, address, displaced)));
            }
        }
    }
    let table = (0..layout.segments.len() as u64 - 1)
        .map(|index| layout.overlay_table() + index * overlays::ENTRY_SIZE);
    let stubs =
        (0..layout.stubs.len()).flat_map(|index| [layout.stub(index) + 2, layout.stub(index) + 6]);
    let all: Vec<_> = limits
        .into_iter()
        .chain(table.chain(stubs).map(|address| word(0, address, false)))
        .chain(texts)
        .collect();
    Some(rel::write(image, [layout.segments[0].end as u16, layout.high as u16], &all).into())
}
