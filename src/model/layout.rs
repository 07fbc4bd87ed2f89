//! Where the linker put everything.

use crate::link::Linked;
use crate::object::Object;

/// Where the linker put each section and each module. An address is above 177777 only if the
/// program does not fit in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// The lowest relocatable address.
    pub low: u64,
    /// The first free address.
    pub high: u64,
    /// Where the program starts. It is odd if the program has no start.
    pub transfer_address: u16,
    /// The sections, in the order that they were placed.
    pub sections: Vec<Section>,
    /// The overlay segments, without the root.
    pub segments: Vec<Segment>,
    /// The modules, in the order that they were linked.
    pub modules: Vec<LinkedModule>,
}

/// An overlay segment, which is read into memory when it is called.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Segment {
    /// The segment's number, from 1.
    pub number: usize,
    /// The region whose memory it shares.
    pub region: u16,
    /// The segment's first address.
    pub address: u64,
    /// The segment's size in bytes.
    pub size: u64,
    /// The globals that other segments call it by, each with the address of its stub in the root.
    pub entry_points: Vec<(String, u64)>,
}

/// The parts of one section from all modules, taken together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    /// The section's name, which is empty for the unnamed section.
    pub name: String,
    /// The section's first address.
    pub address: u64,
    /// The section's size in bytes.
    pub size: u64,
    /// The section's attributes, as MACRO-11 writes them.
    pub attributes: String,
    /// The number of its overlay segment, or 0 for the root.
    pub segment: usize,
}

/// A module of the program, whether it came from a source, an object file or a library.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LinkedModule {
    /// The module's title.
    pub name: String,
    /// The file that the module came from.
    pub file: String,
    /// The module came from a library.
    pub is_from_library: bool,
    /// The number of its overlay segment, or 0 for the root.
    pub segment: usize,
    /// The module's part of each section: the absolute one, the unnamed one, and then the named ones.
    pub parts: Vec<Part>,
    /// The globals that the module defines, in Radix-50 order.
    pub globals: Vec<Global>,
    pub(crate) is_macro11: bool,
}

/// One module's part of a section.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// The section's name.
    pub section: String,
    /// The part's first address.
    pub address: u64,
    /// The part's size in bytes.
    pub size: u16,
    /// The number of its overlay segment, or 0 for the root.
    pub segment: usize,
}

/// A global symbol that a module defines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Global {
    /// The global's name.
    pub name: String,
    /// The global's value in the linked program.
    pub value: u16,
    /// An index into [`LinkedModule::parts`].
    pub part: usize,
}

impl Layout {
    pub(crate) fn of(linked: &Linked) -> Self {
        let layout = linked.layout();
        let sections = layout.areas.iter().map(|area| Section {
            name: area.name.to_string(),
            address: area.start,
            size: area.size,
            attributes: area.attributes.to_string(),
            segment: area.segment.number,
        });
        let segments = layout.segments[1..].iter().map(|segment| {
            let stubs = layout.stubs.iter().enumerate().filter(|(_, (_, id))| *id == segment.id);
            Segment {
                number: segment.id.number,
                region: segment.id.region,
                address: segment.start,
                size: segment.end - segment.start,
                entry_points: stubs
                    .map(|(index, (name, _))| (name.to_string(), layout.stub(index)))
                    .collect(),
            }
        });
        Self {
            low: layout.low,
            high: layout.high,
            transfer_address: linked.image().transfer,
            sections: sections.collect(),
            segments: segments.collect(),
            modules: (0..linked.objects().len())
                .map(|index| LinkedModule::of(linked, index))
                .collect(),
        }
    }
}

impl LinkedModule {
    fn of(linked: &Linked, index: usize) -> Self {
        let (Object { module, file, is_member, segment, .. }, layout) =
            (&linked.objects()[index], linked.layout());
        let parts = module.section_ids().map(|(id, section)| Part {
            section: section.name.to_string(),
            address: layout.base(index, id),
            size: section.size,
            segment: layout.segment(index, id).number,
        });
        let globals = module.globals.iter().filter_map(|global| {
            let (name, place) = (global.name.to_string(), global.place?);
            Some(Global { name, value: layout.address(index, place), part: place.section.index() })
        });
        Self {
            name: module.name.to_string(),
            file: file.clone(),
            is_from_library: *is_member,
            segment: segment.number,
            parts: parts.collect(),
            globals: globals.collect(),
            is_macro11: module.is_macro11,
        }
    }
}
