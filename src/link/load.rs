//! Putting each module's bytes in place and applying its fix-ups.

use super::globals::Globals;
use super::layout::Layout;
use super::{Named, overlaps};
use crate::diagnostic::{Diagnostics, Severity};
use crate::image::{HALT_ADDRESS, Image};
use crate::object::{Base, Fixup, Object, Place, Run, SectionId};

struct Loader<'a> {
    objects: &'a [Object],
    layout: &'a Layout,
    globals: &'a Globals,
    diagnostics: &'a mut Diagnostics,
    image: Image,
}

pub fn image(
    objects: &[Object],
    layout: &Layout,
    globals: &Globals,
    diagnostics: &mut Diagnostics,
) -> Image {
    let mut loader = Loader { objects, layout, globals, diagnostics, image: Image::empty() };
    overlaps::warn(objects, layout, loader.diagnostics);
    for (module, object) in objects.iter().enumerate() {
        for run in &object.module.runs {
            loader.run(module, run);
        }
    }
    loader.image.transfer = transfer_address(objects, layout);
    loader.image
}

/// The first even one. Failing that an odd one, which only tells the loader to halt.
fn transfer_address(objects: &[Object], layout: &Layout) -> u16 {
    let places = objects
        .iter()
        .enumerate()
        .filter_map(|(index, object)| Some((index, object.module.transfer?)));
    let even = places.clone().find(|(_, place)| place.offset.is_multiple_of(2));
    even.or_else(|| places.clone().find(|(_, place)| place.section == SectionId::ABSOLUTE))
        .map_or(HALT_ADDRESS, |(module, place)| layout.address(module, place))
}

impl Loader<'_> {
    fn run(&mut self, module: usize, run: &Run) {
        let start =
            self.layout.base(module, run.start.section) as usize + usize::from(run.start.offset);
        if !self.image.load(start, &run.bytes) {
            // The layout has already reported a program that does not fit.
            if !self.diagnostics.has_errors() {
                let module = Named(&self.objects[module]);
                self.diagnostics
                    .add(Severity::Error, format_args!("{module} has text past address 177777"));
            }
            return;
        }
        for &(index, fixup) in &run.fixups {
            let address = start + usize::from(index);
            let words = match fixup {
                Fixup::Limits => [self.layout.low as u16, self.layout.high as u16],
                Fixup::Address { base, constant, displaced, byte } => {
                    let Some(origin) = self.origin(module, base) else { continue };
                    let next_word = if displaced { (address + 2) as u16 } else { 0 };
                    let value = origin.wrapping_add(constant).wrapping_sub(next_word);
                    if byte && !(-0o200..=0o377).contains(&value.cast_signed()) {
                        self.report_large_byte(module, base, address, value);
                    }
                    [value, 0]
                }
            };
            self.image.load(address, &words.map(u16::to_le_bytes).as_flattened()[..fixup.size()]);
        }
    }

    /// `None` for an undefined global, which has been reported.
    fn origin(&self, module: usize, base: Base) -> Option<u16> {
        match base {
            Base::Section(section) => {
                Some(self.layout.address(module, Place { section, offset: 0 }))
            }
            Base::External(name) => self.globals.get(&name).map(|definition| definition.value),
        }
    }

    fn report_large_byte(&mut self, module: usize, base: Base, address: usize, value: u16) {
        let user = &self.objects[module];
        let source = match base {
            Base::Section(id) => format!("section {:?}", user.module.sections[id.index()].name),
            Base::External(name) => {
                format!("global {name} of {}", Named(&self.objects[self.globals[&name].module]))
            }
        };
        self.diagnostics.add(
            Severity::Error,
            format_args!(
                "the byte at {address:06o} in {} cannot hold {value:06o}, which comes from {source}; \
                 a byte holds -200 to 377",
                Named(user)
            ),
        );
    }
}
