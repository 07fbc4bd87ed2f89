//! Putting each module's bytes in place and applying its fix-ups.

use super::globals::Globals;
use super::layout::Layout;
use super::{overlaps, overlays};
use crate::diagnostic::{Diagnostics, Severity};
use crate::image::{Extent, Format, Image, SaveHeader};
use crate::isa::Action;
use crate::limits::ADDRESS_SPACE;
use crate::object::relocation_expr::Step;
use crate::object::{Base, Fixup, Object, Place, Run, SegmentId, section_described};
use crate::radix50::Name;

struct Placer<'a> {
    objects: &'a [Object],
    layout: &'a Layout,
    globals: &'a Globals,
    diagnostics: &'a mut Diagnostics,
    /// The root segment.
    image: Image,
    /// The bytes of each overlay segment.
    overlays: Vec<Vec<u8>>,
}

pub fn image(
    objects: &[Object],
    layout: &Layout,
    globals: &Globals,
    (format, transfer, header): (Format, u16, SaveHeader),
    diagnostics: &mut Diagnostics,
) -> Image {
    // A program that does not fit has been reported, and its segments could be of any size.
    let sizes = layout.segments[1..]
        .iter()
        .map(|segment| (segment.end - segment.start).min(ADDRESS_SPACE.into()));
    let overlays = sizes.map(|size| vec![0; size as usize]).collect();
    let mut placer =
        Placer { objects, layout, globals, diagnostics, image: Image::empty(), overlays };
    overlaps::warn(objects, layout, format, placer.diagnostics);
    for (module, object) in objects.iter().enumerate() {
        let is_dropped =
            |run: &Run| format == Format::Sav && overlaps::is_in_offset_section(object, run);
        for run in object.module.runs.iter().filter(|run| !is_dropped(run)) {
            placer.run(module, run);
        }
    }
    (placer.image.transfer, placer.image.save_header) = (transfer, header);
    placer.image.extent = objects.first().map(|first| Extent {
        name: first.module.name,
        low: layout.low as u16,
        high: layout.high as u32,
    });
    if layout.has_overlays() {
        placer.finish_overlays(format);
    }
    placer.image
}

impl Placer<'_> {
    /// Says whether the bytes were within memory.
    fn store(&mut self, segment: SegmentId, address: usize, bytes: &[u8]) -> bool {
        let Ok(index @ 1..) =
            self.layout.segments.binary_search_by_key(&segment, |segment| segment.id)
        else {
            return self.image.load(address, bytes);
        };
        let offset = address - self.layout.segments[index].start as usize;
        let room = self.overlays[index - 1].get_mut(offset..offset + bytes.len());
        room.map(|room| room.copy_from_slice(bytes)).is_some()
    }

    fn store_words<const N: usize>(&mut self, segment: SegmentId, address: u64, words: [u16; N]) {
        self.store(segment, address as usize, words.map(u16::to_le_bytes).as_flattened());
    }

    /// Writes the handler's table and the stubs, and puts the segments after the root in the file.
    fn finish_overlays(&mut self, format: Format) {
        let (layout, table) = (self.layout, self.layout.overlay_table());
        if format != Format::Sav {
            let cause = format_args!("only a .sav file for RT-11 can hold overlays");
            if let Some(error) = self.diagnostics.add(Severity::Error, cause) {
                error.help = Some("name the output x.sav, or pass --format sav".into());
            }
        }
        let root_size = layout.segments[0].end as usize;
        let blocks: Vec<u16> = Image::overlay_blocks(root_size, &self.overlays).collect();
        for (index, (segment, block)) in (0..).zip(layout.segments[1..].iter().zip(blocks)) {
            let entry = [segment.start as u16, block, ((segment.end - segment.start) / 2) as u16];
            self.store_words(SegmentId::ROOT, table + index * overlays::ENTRY_SIZE, entry);
            self.store_words(
                segment.id,
                segment.start,
                [crate::image::overlay_id(segment.id.number)],
            );
        }
        let value = |name: Name| self.globals.get(&name).map_or(0, |definition| definition.value);
        let stubs = layout
            .stubs
            .iter()
            .map(|&(name, segment)| overlays::stub(value(overlays::HANDLER), segment, value(name)));
        for (index, stub) in stubs.collect::<Vec<_>>().into_iter().enumerate() {
            self.store_words(SegmentId::ROOT, layout.stub(index), stub);
        }
        self.image.add_overlays(root_size, table as u16, &self.overlays);
    }
    fn run(&mut self, module: usize, run: &Run) {
        let start =
            self.layout.base(module, run.start.section) as usize + usize::from(run.start.offset);
        let segment = self.layout.segment(module, run.start.section);
        if !self.store(segment, start, &run.bytes) {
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
                    let constant = self.offset_from(module, base, constant);
                    let next_word = if displaced { (address + 2) as u16 } else { 0 };
                    let value = origin.wrapping_add(constant).wrapping_sub(next_word);
                    if byte && !(-0o400..=0o377).contains(&value.cast_signed()) {
                        self.report_large_byte(module, base, address, value);
                    }
                    [value, 0]
                }
            };
            self.store(
                segment,
                address,
                &words.map(u16::to_le_bytes).as_flattened()[..fixup.size()],
            );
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
        let value = self.stub(name).or_else(|| Some(self.globals.get(&name)?.value));
        value.or_else(|| is_weak().then_some(0))
    }

    /// Once a global has a stub, every other module gets the stub's address for it.
    fn stub(&self, name: Name) -> Option<u16> {
        self.globals.get(&name)?.stub
    }

    /// An offset from a stub would mean nothing. As RT-11's linker does, this warns and leaves it out.
    fn offset_from(&mut self, module: usize, base: Base, offset: u16) -> u16 {
        match base {
            Base::External(name) if offset != 0 && self.stub(name).is_some() => {
                let user = self.objects[module].described();
                let cause = format_args!(
                    "{user} refers to {name}+{offset:o}, but {name} is code in an overlay; it gets {name} itself"
                );
                self.diagnostics.add(Severity::Warning, cause);
                0
            }
            _ => offset,
        }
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
