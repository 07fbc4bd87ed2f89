//! Where each section goes.

use super::absolute::Absolute;
use super::areas::{self, Area};
use super::options::{LinkOptions, Placement};
use super::overlays;
use super::requests::{self, Request};
use crate::diagnostic::{Diagnostics, Severity};
use crate::limits::ADDRESS_SPACE;
use crate::object::{Object, Place, SectionId, SegmentId, section_described};
use crate::radix50::Name;

#[derive(Clone, Debug)]
pub struct Layout {
    pub low: u64,
    /// The first free address.
    pub high: u64,
    /// For each module, the address and the segment of each of its sections.
    bases: Vec<Vec<(u64, SegmentId)>>,
    pub areas: Vec<Area>,
    /// The root, and then the overlay segments.
    pub segments: Vec<Segment>,
    /// The globals that are called through the overlay handler, in the order of their stubs.
    pub stubs: Vec<(Name, SegmentId)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub id: SegmentId,
    pub start: u64,
    pub end: u64,
}

/// Gives each area its address, from `low` up. Each region starts where the one before it ends.
fn allocate(areas: &mut [Area], requests: &[Option<Request>], low: u64) -> Vec<Segment> {
    let (mut segments, mut current) =
        (Vec::new(), Segment { id: SegmentId::ROOT, start: low, end: low });
    for (area, request) in areas.iter_mut().zip(requests).filter(|(area, _)| area.is_relocatable())
    {
        if area.segment != current.id {
            segments.push(current);
            let start = if area.segment.region == current.id.region {
                current.start
            } else {
                end_of(&segments)
            };
            current = Segment { id: area.segment, start, end: start + overlays::ID_SIZE };
        }
        area.start = request.map_or(current.end, |request| request.start(current.end));
        current.end = area.start + area.size.next_multiple_of(2);
    }
    segments.push(current);
    segments
}

fn end_of(segments: &[Segment]) -> u64 {
    segments.iter().map(|segment| segment.end).max().unwrap_or_default()
}

impl Layout {
    pub fn new(objects: &[Object], options: &LinkOptions, diagnostics: &mut Diagnostics) -> Self {
        let mut areas = areas::gather(objects, diagnostics);
        let requests = requests::match_areas(&areas, options, diagnostics);
        let (mut stubs, overlay_count) = (Vec::new(), allocate(&mut areas, &requests, 0).len() - 1);
        if overlay_count > 0 {
            stubs = overlays::entry_points(objects, &areas);
            let size = overlay_count as u64 * overlays::ENTRY_SIZE
                + stubs.len() as u64 * overlays::STUB_SIZE;
            areas
                .iter_mut()
                .filter(|area| area.name == areas::OVERLAY_TABLE)
                .take(1)
                .for_each(|area| area.size += size);
        }
        let low = bottom(
            objects,
            options,
            |low| end_of(&allocate(&mut areas, &requests, low)) - low,
            diagnostics,
        );
        let segments = allocate(&mut areas, &requests, low);
        requests::check_addresses(&areas, &requests, diagnostics);

        let unplaced = |object: &Object| vec![(0, SegmentId::ROOT); object.module.sections.len()];
        let mut bases: Vec<_> = objects.iter().map(unplaced).collect();
        for area in &areas {
            for part in &area.parts {
                bases[part.module][part.id.index()] = (area.start + part.start, area.segment);
            }
        }
        let layout = Self { low, high: end_of(&segments), bases, areas, segments, stubs };
        layout.check_fit(objects, options.placement(), diagnostics);
        layout
    }

    fn check_fit(&self, objects: &[Object], placement: Placement, diagnostics: &mut Diagnostics) {
        let (end, address, room, limit) = match placement {
            Placement::Bottom(bottom) | Placement::Above(bottom) => {
                ("bottom", bottom, ADDRESS_SPACE.into(), "in 64 KB from its bottom")
            }
            Placement::Top(top) => ("top", top, u64::from(top), "below its top"),
        };
        if !address.is_multiple_of(2) {
            diagnostics
                .add(Severity::Error, format_args!("the {end} address {address:06o} is odd"));
        }
        let areas = self.areas.iter().filter(|area| area.is_relocatable());
        let mut parts = areas.flat_map(|area| area.parts.iter().map(move |part| (area, part)));
        if let Some((area, part)) = parts.find(|(area, part)| area.start + part.end > room) {
            let (size, section) = (self.high - self.low, section_described(area.name));
            let module = objects[part.module].described();
            let cause = format_args!(
                "the program's {size:o} bytes do not fit {limit} of {address:06o}: \
                 {section} of {module} is the first that has no room"
            );
            diagnostics.add(Severity::Error, cause);
        }
    }

    pub fn has_overlays(&self) -> bool {
        self.segments.len() > 1
    }

    /// The address of the overlay handler's table.
    pub fn overlay_table(&self) -> u64 {
        self.areas
            .iter()
            .find(|area| area.name == areas::OVERLAY_TABLE)
            .map_or(0, |area| area.start)
    }

    /// The address of the stub with this index.
    pub fn stub(&self, index: usize) -> u64 {
        let table_size = (self.segments.len() as u64 - 1) * overlays::ENTRY_SIZE;
        self.overlay_table() + table_size + index as u64 * overlays::STUB_SIZE
    }

    pub fn segment(&self, module: usize, section: SectionId) -> SegmentId {
        self.bases[module][section.index()].1
    }

    /// The base of a section, which is past the end of memory if the program is too large.
    pub fn base(&self, module: usize, section: SectionId) -> u64 {
        self.bases[module][section.index()].0
    }

    pub fn address(&self, module: usize, place: Place) -> u16 {
        (self.base(module, place.section) as u16).wrapping_add(place.offset)
    }
}

/// Where the relocatable program starts. `size_at` gives its size for a bottom, which varies if a
/// section is aligned or placed.
fn bottom(
    objects: &[Object],
    options: &LinkOptions,
    mut size_at: impl FnMut(u64) -> u64,
    diagnostics: &mut Diagnostics,
) -> u64 {
    let (absolute, placement) = (Absolute::new(objects), options.placement());
    let low = match placement {
        Placement::Bottom(bottom) => bottom.into(),
        Placement::Above(bottom) => absolute.end.max(bottom.into()),
        Placement::Top(top) => {
            let mut low = u64::from(top);
            while let Some(excess @ 1..) =
                (low + size_at(low)).checked_sub(top.into()).filter(|_| low > 0)
            {
                low = low.saturating_sub(excess);
            }
            low
        }
    };
    let size = size_at(low);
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
