//! Putting each module's bytes in place and applying its fix-ups.

use super::globals::Globals;
use super::layout::Layout;
use super::overlaps;
use crate::diagnostic::{Diagnostics, Severity};
use crate::image::{Extent, Format, HALT_ADDRESS, Image};
use crate::isa::Action;
use crate::object::relocation_expr::Step;
use crate::object::{Base, Fixup, Object, Place, Run, SectionId, section_described};
use crate::radix50::Name;

struct Placer<'a> {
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
    format: Format,
    diagnostics: &mut Diagnostics,
) -> Image {
    let mut placer = Placer { objects, layout, globals, diagnostics, image: Image::empty() };
    overlaps::warn(objects, layout, format, placer.diagnostics);
    for (module, object) in objects.iter().enumerate() {
        let is_dropped =
            |run: &Run| format == Format::Sav && overlaps::is_in_offset_section(object, run);
        for run in object.module.runs.iter().filter(|run| !is_dropped(run)) {
            placer.run(module, run);
        }
    }
    placer.image.transfer = transfer_address(objects, layout);
    placer.image.extent = objects.first().map(|first| Extent {
        name: first.module.name,
        low: layout.low as u16,
        high: layout.high as u32,
    });
    placer.image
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

impl Placer<'_> {
    fn run(&mut self, module: usize, run: &Run) {
        let start =
            self.layout.base(module, run.start.section) as usize + usize::from(run.start.offset);
        if !self.image.load(start, &run.bytes) {
            // The layout has already reported a program that does not fit.
            if !self.diagnostics.has_errors() {
                let module = self.objects[module].described();
                self.diagnostics
                    .add(Severity::Error, format_args!("{module} has text past address 177777"));
            }
            return;
        }
        for &(index, fixup) in &run.fixups {
            let address = start + usize::from(index);
            // The parts of a data section are packed, so an odd one shifts all that follow it.
            if fixup.size() > 1 && !address.is_multiple_of(2) && self.layout.low.is_multiple_of(2) {
                return self.report_odd_word(module, run, address);
            }
            let words = match fixup {
                Fixup::Limits => [self.layout.low as u16, self.layout.high as u16],
                Fixup::Address { base, constant, displaced, byte } => {
                    let Some(origin) = self.origin(module, base, address) else { continue };
                    let next_word = if displaced { (address + 2) as u16 } else { 0 };
                    let value = origin.wrapping_add(constant).wrapping_sub(next_word);
                    if byte && !(-0o400..=0o377).contains(&value.cast_signed()) {
                        self.report_large_byte(module, base, address, value);
                    }
                    [value, 0]
                }
            };
            self.image.load(address, &words.map(u16::to_le_bytes).as_flattened()[..fixup.size()]);
        }
    }

    /// `None` for an undefined global, which has been reported.
    fn origin(&mut self, module: usize, base: Base, address: usize) -> Option<u16> {
        match base {
            Base::Section(section) => {
                Some(self.layout.address(module, Place { section, offset: 0 }))
            }
            Base::External(name) => self.global(module, name),
            Base::Complex(index) => self.work_out(module, index, address),
        }
    }

    fn global(&self, module: usize, name: Name) -> Option<u16> {
        let own = &self.objects[module].module.globals;
        let is_weak = || {
            own.binary_search_by_key(&name, |global| global.name)
                .is_ok_and(|index| own[index].is_weak)
        };
        self.globals
            .get(&name)
            .map(|definition| definition.value)
            .or_else(|| is_weak().then_some(0))
    }

    fn work_out(&mut self, module: usize, index: u32, address: usize) -> Option<u16> {
        let (object, mut stack) = (&self.objects[module], Vec::new());
        for &step in &object.module.relocation_exprs[index as usize] {
            let value = match step {
                Step::Constant(word) => word,
                Step::Global(name) => self.global(module, name)?,
                Step::Place(place) => self.layout.address(module, place),
                Step::Apply(operator) => {
                    let (right, left) =
                        (stack.pop()?, if operator.is_unary() { 0 } else { stack.pop()? });
                    operator.apply(left, right).unwrap_or_else(|| {
                        let cause = format_args!(
                            "{} divides by 0 for address {address:06o}, which gives 0",
                            object.described()
                        );
                        self.diagnostics.add(Severity::Warning, cause);
                        0
                    })
                }
            };
            stack.push(value);
        }
        stack.pop()
    }

    fn report_odd_word(&mut self, module: usize, run: &Run, address: usize) {
        let object = &self.objects[module];
        let section = section_described(object.module.sections[run.start.section.index()].name);
        let cause = format_args!(
            "{} has a relocated word at the odd address {address:06o}, in {section}",
            object.described()
        );
        if let Some(error) = self.diagnostics.add(Severity::Error, cause) {
            error.help = Some(format!(
                "an earlier module's part of that section has an odd size; end it with `{}`",
                Action::Even
            ));
        }
    }

    fn report_large_byte(&mut self, module: usize, base: Base, address: usize, value: u16) {
        let user = &self.objects[module];
        let source = match base {
            Base::Section(id) => format!("section {:?}", user.module.sections[id.index()].name),
            Base::External(name) => match self.globals.get(&name) {
                Some(definition) => {
                    format!("global {name} of {}", self.objects[definition.module].described())
                }
                None => format!("global {name}"),
            },
            Base::Complex(_) => "an expression".to_owned(),
        };
        self.diagnostics.add(
            Severity::Error,
            format_args!(
                "the byte at {address:06o} in {} cannot hold {value:06o}, which comes from {source}; \
                 a byte holds -400 to 377",
                user.described()
            ),
        );
    }
}
