//! Where each section goes.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostics, Severity};
use crate::isa::Attribute;
use crate::limits::ADDRESS_SPACE;
use crate::object::{Attributes, Object, Place, Section, SectionId};
use crate::radix50::Name;

/// Where the relocatable part of a program goes. The default is a bottom of 1000.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// It starts at this address.
    Bottom(u16),
    /// It ends just below this address.
    Top(u16),
    /// As in RT-11: it starts at this address, or above the absolute section if that ends higher.
    Above(u16),
}

impl Default for Placement {
    fn default() -> Self {
        Self::Bottom(0o1000)
    }
}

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
        let start = match has(Attribute::Overlaid) || !has(Attribute::Relocatable) {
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
    pub fn new(objects: &[Object], placement: Placement, diagnostics: &mut Diagnostics) -> Self {
        let mut areas = areas(objects, diagnostics);
        let size: u64 = areas.iter().map(Area::room).sum();
        let (end, address, low, room) = match placement {
            Placement::Bottom(bottom) => ("bottom", bottom, bottom.into(), ADDRESS_SPACE.into()),
            Placement::Above(bottom) => {
                let low = absolute_end(objects).next_multiple_of(2).max(bottom.into());
                ("bottom", bottom, low, ADDRESS_SPACE.into())
            }
            Placement::Top(top) => {
                ("top", top, u64::from(top).saturating_sub(size), u64::from(top))
            }
        };
        if !address.is_multiple_of(2) {
            diagnostics
                .add(Severity::Error, format_args!("the {end} address {address:06o} is odd"));
        }
        let mut bases: Vec<_> =
            objects.iter().map(|object| vec![0; object.module.sections.len()]).collect();
        let mut high = low;
        for area in areas.iter_mut().filter(|area| area.attributes.has(Attribute::Relocatable)) {
            area.start = high;
            for part in &area.parts {
                bases[part.module][part.id.index()] = high + part.start;
            }
            if let Some(part) =
                area.parts.iter().find(|part| high <= room && high + part.end > room)
            {
                let section = if area.name == Name::BLANK {
                    "the unnamed section".into()
                } else {
                    format!("section {}", area.name)
                };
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

/// PAL-11R's form gives the absolute section no size, so its text counts too.
fn absolute_end(objects: &[Object]) -> u64 {
    let ends = objects.iter().flat_map(|Object { module, .. }| {
        let runs = module.runs.iter().filter(|run| run.start.section == SectionId::ABSOLUTE);
        runs.map(|run| run.end() as u64)
            .chain([module.sections[SectionId::ABSOLUTE.index()].size.into()])
    });
    ends.max().unwrap_or_default()
}

/// The areas in the order that they are met. The first module to have one gives its attributes.
fn areas(objects: &[Object], diagnostics: &mut Diagnostics) -> Vec<Area> {
    let (mut areas, mut named) = (Vec::<Area>::new(), FxHashMap::default());
    for (module, object) in objects.iter().enumerate() {
        for (id, &Section { name, size, attributes }) in object.module.section_ids() {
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
