//! Gathering the modules' sections by name.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostics, Severity};
use crate::isa::Attribute;
use crate::object::{Attributes, Object, Section, SectionId, SegmentId};
use crate::radix50::Name;

/// The sections of one name, from all modules that share it.
#[derive(Clone, Debug)]
pub struct Area {
    pub name: Name,
    pub attributes: Attributes,
    pub segment: SegmentId,
    pub start: u64,
    pub size: u64,
    pub parts: Vec<Part>,
    /// Areas of one segment are placed in the order of this.
    rank: usize,
}

/// One module's section.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub module: usize,
    pub id: SectionId,
    /// Offsets in the area.
    pub start: u64,
    pub end: u64,
}

impl Area {
    pub fn is_relocatable(&self) -> bool {
        self.attributes.has(Attribute::Relocatable)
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

#[derive(Default)]
struct Areas {
    all: Vec<Area>,
    /// By the name, and for a local section its segment.
    indexes: FxHashMap<(Name, SegmentId), usize>,
    next_rank: usize,
}

impl Areas {
    /// The area for a section of a module in `segment`. A global section that a second segment has
    /// moves to the root.
    fn find(&mut self, name: Name, attributes: Attributes, mut segment: SegmentId) -> &mut Area {
        if attributes.has(Attribute::Saved) || !attributes.has(Attribute::Relocatable) {
            segment = SegmentId::ROOT;
        }
        self.next_rank += 1;
        let (scope, rank) = (
            if attributes.has(Attribute::Global) { SegmentId::ROOT } else { segment },
            self.next_rank,
        );
        let index = *self.indexes.entry((name, scope)).or_insert_with(|| {
            self.all.push(Area {
                name,
                attributes,
                segment,
                start: 0,
                size: 0,
                parts: Vec::new(),
                rank,
            });
            self.all.len() - 1
        });
        let area = &mut self.all[index];
        if ![segment, SegmentId::ROOT].contains(&area.segment) {
            (area.segment, area.rank) = (SegmentId::ROOT, rank);
        }
        area
    }
}

/// The sections of the overlay handler and of its table, which come first in the root.
const OVERLAY_SECTIONS: [(Name, Attributes); 2] = [
    (Name::new("$OHAND"), Attributes::CONCATENATED.with(Attribute::Global, true)),
    (OVERLAY_TABLE, Attributes::COMMON.with(Attribute::Data, true)),
];
pub const OVERLAY_TABLE: Name = Name::new("$OTABL");

/// The areas of each segment, in the order that they are met. The first module to have one gives its
/// attributes.
pub fn gather(objects: &[Object], diagnostics: &mut Diagnostics) -> Vec<Area> {
    let mut areas = Areas::default();
    if objects.iter().any(|object| object.segment != SegmentId::ROOT) {
        areas.find(crate::object::ABSOLUTE_SECTION_NAME, Attributes::ABSOLUTE, SegmentId::ROOT);
        for (name, attributes) in OVERLAY_SECTIONS {
            areas.find(name, attributes, SegmentId::ROOT);
        }
    }
    for (module, object) in objects.iter().enumerate() {
        for id in object.module.declared() {
            let Section { name, size, attributes } = object.module.sections[id.index()];
            let area = areas.find(name, attributes, object.segment);
            if let Some(first) =
                area.parts.first().filter(|_| area.attributes != attributes && size > 0)
            {
                let (this, first, kept) =
                    (object.described(), objects[first.module].described(), area.attributes);
                let cause = format_args!(
                    "section {name:?} is {attributes} in {this}, but {kept} in {first}, which counts"
                );
                diagnostics.add(Severity::Warning, cause);
            }
            area.add(module, id, size);
        }
    }
    areas.all.sort_by_key(|area| (area.segment, area.rank));
    areas.all
}
