//! Where each section goes.

use rustc_hash::FxHashMap;

use super::absolute::Absolute;
use super::options::{LinkOptions, Placement};
use crate::diagnostic::{Diagnostics, Severity};
use crate::isa::Attribute;
use crate::limits::ADDRESS_SPACE;
use crate::object::{Attributes, Object, Place, Section, SectionId, section_described};
use crate::radix50::Name;

#[derive(Clone, Debug)]
pub struct Layout {
    pub low: u64,
    /// The first free address.
    pub high: u64,
    /// For each module, the address of each of its sections.
    bases: Vec<Vec<u64>>,
    pub areas: Vec<Area>,
}

/// The sections of one name, from all modules.
#[derive(Clone, Debug)]
pub struct Area {
    pub name: Name,
    pub attributes: Attributes,
    pub start: u64,
    pub size: u64,
    parts: Vec<Part>,
}

/// One module's section.
#[derive(Clone, Copy, Debug)]
struct Part {
    module: usize,
    id: SectionId,
    /// Within the area.
    start: u64,
    end: u64,
}

impl Area {
    /// How much memory it takes.
    fn room(&self) -> u64 {
        if self.attributes.has(Attribute::Relocatable) { self.size.next_multiple_of(2) } else { 0 }
    }

    fn add(&mut self, module: usize, id: SectionId, size: u16) {
        let has = |attribute: Attribute| self.attributes.has(attribute);
        let start = match has(Attribute::Overlaid) {
            true => 0,
            false if has(Attribute::Data) => self.size,
            false => self.size.next_multiple_of(2),
        };
        let end = start + u64::from(size);
        self.size = self.size.max(end);
        self.parts.push(Part { module, id, start, end });
    }
}

impl Layout {
    pub fn new(objects: &[Object], options: &LinkOptions, diagnostics: &mut Diagnostics) -> Self {
        let (mut areas, placement) = (areas(objects, diagnostics), options.placement());
        let size: u64 = areas.iter().map(Area::room).sum();
        let low = bottom(objects, options, size, diagnostics);
        let (end, address, room) = match placement {
            Placement::Bottom(bottom) | Placement::Above(bottom) => {
                ("bottom", bottom, ADDRESS_SPACE.into())
            }
            Placement::Top(top) => ("top", top, u64::from(top)),
        };
        if !address.is_multiple_of(2) {
            diagnostics
                .add(Severity::Error, format_args!("the {end} address {address:06o} is odd"));
        }
        let mut bases: Vec<_> =
            objects.iter().map(|object| vec![0; object.module.sections.len()]).collect();
        let mut high = low;
        for area in &mut areas {
            let is_relocatable = area.attributes.has(Attribute::Relocatable);
            area.start = if is_relocatable { high } else { 0 };
            for part in &area.parts {
                bases[part.module][part.id.index()] = area.start + part.start;
            }
            if let Some(part) = area
                .parts
                .iter()
                .find(|part| is_relocatable && high <= room && high + part.end > room)
            {
                let section = section_described(area.name);
                let limit = match placement {
                    Placement::Bottom(_) | Placement::Above(_) => "in 64 KB from its bottom",
                    Placement::Top(_) => "below its top",
                };
                let module = objects[part.module].described();
                diagnostics.add(
                    Severity::Error,
                    format_args!(
                        "the program's {size:o} bytes do not fit {limit} of {address:06o}: \
                         {section} of {module} is the first that has no room"
                    ),
                );
            }
            high += area.room();
        }
        Self { low, high, bases, areas }
    }

    /// The base of a section, which is past the end of memory if the program is too large.
    pub fn base(&self, module: usize, section: SectionId) -> u64 {
        self.bases[module][section.index()]
    }

    pub fn address(&self, module: usize, place: Place) -> u16 {
        (self.base(module, place.section) as u16).wrapping_add(place.offset)
    }
}

/// Where a relocatable program of `size` bytes starts.
fn bottom(
    objects: &[Object],
    options: &LinkOptions,
    size: u64,
    diagnostics: &mut Diagnostics,
) -> u64 {
    let (absolute, placement) = (Absolute::new(objects), options.placement());
    let low = match placement {
        Placement::Bottom(bottom) => bottom.into(),
        Placement::Above(bottom) => absolute.end.max(bottom.into()),
        Placement::Top(top) => u64::from(top).saturating_sub(size),
    };
    let Some((address, module)) = absolute.collision(low..low + size) else { return low };
    let (module, clear) = (objects[module].described(), absolute.clear_bottom(low, size));
    // LINK-11S stays at the bottom that it is given.
    let may_move = matches!(placement, Placement::Bottom(_))
        && (options.placement.is_none() || objects.iter().any(|object| object.module.is_macro11));
    if let Some(clear) = clear.filter(|_| may_move) {
        let text = format_args!(
            "the relocatable program starts at {clear:06o}, not {low:06o}, because {module} has absolute address {address:06o}"
        );
        diagnostics.add(Severity::Note, text);
        return clear;
    }
    let high = low + size;
    let cause = format_args!(
        "{module} has absolute address {address:06o}, inside the relocatable program ({low:06o} up to {high:06o})"
    );
    if let Some(warning) = diagnostics.add(Severity::Warning, cause) {
        warning.help = clear.map(|clear| format!("it fits with --bottom {clear:o}"));
    }
    low
}

/// The areas in the order that they are met. The first module to have one gives its attributes.
fn areas(objects: &[Object], diagnostics: &mut Diagnostics) -> Vec<Area> {
    let (mut areas, mut named) = (Vec::<Area>::new(), FxHashMap::default());
    for (module, object) in objects.iter().enumerate() {
        for id in object.module.declared() {
            let Section { name, size, attributes } = object.module.sections[id.index()];
            let index = *named.entry(name).or_insert_with(|| {
                areas.push(Area { name, attributes, start: 0, size: 0, parts: Vec::new() });
                areas.len() - 1
            });
            let area = &mut areas[index];
            if area.attributes != attributes && size > 0 {
                let (first, kept) = (objects[area.parts[0].module].described(), area.attributes);
                diagnostics.add(
                    Severity::Warning,
                    format_args!("section {name:?} is {attributes} in {}, but {kept} in {first}, which counts", object.described()),
                );
            }
            area.add(module, id, size);
        }
    }
    areas
}
