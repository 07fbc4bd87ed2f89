//! The sections that the user wants aligned, or at an address of their own.

use super::areas::Area;
use super::options::LinkOptions;
use crate::diagnostic::{Diagnostics, Severity};
use crate::limits::ADDRESS_SPACE;
use crate::object::{SegmentId, section_described};
use crate::radix50::Name;

#[derive(Clone, Copy)]
pub enum Request {
    Align(u16),
    Place(u16),
}

impl Request {
    /// Where the section starts, if `free` is the first address that is not yet taken.
    pub fn start(self, free: u64) -> u64 {
        match self {
            Self::Align(boundary) => free.next_multiple_of(boundary.into()),
            Self::Place(address) => free.max(address.into()),
        }
    }
}

/// What is asked for each area. A request that cannot be met is reported and left out.
pub fn match_areas(
    areas: &[Area],
    options: &LinkOptions,
    diagnostics: &mut Diagnostics,
) -> Vec<Option<Request>> {
    let alignments =
        options.alignments.iter().map(|(name, boundary)| (name, Request::Align(*boundary)));
    let addresses =
        options.addresses.iter().map(|(name, address)| (name, Request::Place(*address)));
    let mut requests = vec![None; areas.len()];
    for (name, request) in alignments.chain(addresses) {
        let index = areas.iter().position(|area| Some(area.name) == Name::parse(name));
        let cause = match (index, request) {
            (None, _) => "no module has such a section",
            (Some(index), _) if !areas[index].is_relocatable() => "it is absolute",
            (Some(index), _) if areas[index].segment != SegmentId::ROOT => {
                "it is not in the root segment"
            }
            (Some(index), _) if requests[index].is_some() => "it has already been given a place",
            (_, Request::Align(boundary)) if !boundary.is_power_of_two() => {
                "the boundary must be a power of 2"
            }
            (_, Request::Place(address)) if !address.is_multiple_of(2) => {
                "the address must be even"
            }
            (Some(index), _) => {
                requests[index] = Some(request);
                continue;
            }
        };
        let verb = if let Request::Align(_) = request { "align" } else { "place" };
        diagnostics.add(Severity::Error, format_args!("cannot {verb} section `{name}`: {cause}"));
    }
    requests
}

/// Reports each area that could not go where it was asked to.
pub fn check_addresses(
    areas: &[Area],
    requests: &[Option<Request>],
    diagnostics: &mut Diagnostics,
) {
    for (area, request) in areas.iter().zip(requests) {
        if let Some(Request::Align(boundary)) = *request
            && area.start >= ADDRESS_SPACE.into()
        {
            let section = section_described(area.name);
            let cause = format_args!(
                "cannot align {section} to {boundary:o}: it would start past address 177777"
            );
            diagnostics.add(Severity::Error, cause);
        } else if let Some(Request::Place(address)) = *request
            && area.start != u64::from(address)
        {
            let (section, start) = (section_described(area.name), area.start);
            let cause = format_args!(
                "cannot place {section} at {address:06o}: what comes before it ends at {start:06o}"
            );
            if let Some(error) = diagnostics.add(Severity::Error, cause) {
                error.help = Some(
                    "sections go in the order met, from the bottom up; --bottom lowers that".into(),
                );
            }
        }
    }
}
