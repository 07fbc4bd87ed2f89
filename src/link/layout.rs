//! Where each section goes.

use rustc_hash::FxHashMap;

use super::Named;
use crate::diagnostic::{Diagnostics, Severity};
use crate::limits::ADDRESS_SPACE;
use crate::object::{Object, Place, SectionId};
use crate::radix50::Name;

/// Where the relocatable part of a program goes. The default is a bottom of 1000.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// It starts at this address.
    Bottom(u16),
    /// It ends just below this address.
    Top(u16),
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
}

/// A stretch of memory: one module's unnamed section, or a named section of many.
struct Area {
    name: Name,
    size: u64,
    /// The module that gave it its size.
    module: usize,
}

impl Layout {
    pub fn new(objects: &[Object], placement: Placement, diagnostics: &mut Diagnostics) -> Self {
        let (areas, named) = areas(objects);
        let size: u64 = areas.iter().map(|area| area.size).sum();
        let (end, address, low, room) = match placement {
            Placement::Bottom(bottom) => ("bottom", bottom, bottom.into(), ADDRESS_SPACE.into()),
            Placement::Top(top) => {
                ("top", top, u64::from(top).saturating_sub(size), u64::from(top))
            }
        };
        if !address.is_multiple_of(2) {
            diagnostics
                .add(Severity::Error, format_args!("the {end} address {address:06o} is odd"));
        }
        let mut starts = Vec::with_capacity(areas.len());
        let mut high = low;
        for Area { name, size: area_size, module } in areas {
            starts.push(high);
            if high <= room && high + area_size > room {
                let section = if name == Name::BLANK {
                    "the unnamed section".into()
                } else {
                    format!("section {name}")
                };
                let limit = match placement {
                    Placement::Bottom(_) => "in 64 KB from its bottom",
                    Placement::Top(_) => "below its top",
                };
                let module = Named(&objects[module]);
                diagnostics.add(
                    Severity::Error,
                    format_args!(
                        "the program's {size:o} bytes do not fit {limit} of {address:06o}: \
                         {section} of {module} is the first that has no room"
                    ),
                );
            }
            high += area_size;
        }
        let bases = objects.iter().enumerate().map(|(index, object)| {
            let bases = object.module.section_ids().map(|(id, section)| match id {
                SectionId::ABSOLUTE => 0,
                SectionId::UNNAMED => starts[index],
                _ => starts[named[&section.name]],
            });
            bases.collect()
        });
        Self { low, high, bases: bases.collect() }
    }

    /// The base of a section, which is past the end of memory if the program is too large.
    pub fn base(&self, module: usize, section: SectionId) -> u64 {
        self.bases[module][section.index()]
    }

    pub fn address(&self, module: usize, place: Place) -> u16 {
        (self.base(module, place.section) as u16).wrapping_add(place.offset)
    }
}

/// The areas in the order of memory, and the index of each named one.
fn areas(objects: &[Object]) -> (Vec<Area>, FxHashMap<Name, usize>) {
    let area = |module: usize, id: SectionId| {
        let section = objects[module].module.sections[id.index()];
        Area { name: section.name, size: u64::from(section.size).next_multiple_of(2), module }
    };
    let mut areas: Vec<Area> =
        (0..objects.len()).map(|module| area(module, SectionId::UNNAMED)).collect();
    let mut named = FxHashMap::default();
    for (module, object) in objects.iter().enumerate() {
        for (id, section) in object.module.section_ids().filter(|(id, _)| id.is_named()) {
            let (new, index) =
                (area(module, id), *named.entry(section.name).or_insert(areas.len()));
            match areas.get_mut(index) {
                None => areas.push(new),
                Some(old) if new.size > old.size => *old = new,
                Some(_) => {}
            }
        }
    }
    (areas, named)
}
