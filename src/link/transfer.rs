//! Choosing the address at which the program starts.

use super::globals::Globals;
use super::layout::Layout;
use super::options::LinkOptions;
use crate::diagnostic::{Diagnostics, Severity};
use crate::image::HALT_ADDRESS;
use crate::object::{Object, SectionId, SegmentId};
use crate::radix50::Name;

pub fn address(
    objects: &[Object],
    layout: &Layout,
    globals: &Globals,
    options: &LinkOptions,
    diagnostics: &mut Diagnostics,
) -> u16 {
    let found = match &options.transfer {
        None => of_modules(objects, layout),
        Some(name) => {
            let global = Name::parse(name).and_then(|name| globals.get(&name));
            if global.is_none() {
                diagnostics.add(
                    Severity::Error,
                    format_args!("cannot start at `{name}`: no module defines such a global"),
                );
            }
            global.map(|global| (global.value, global.segment))
        }
    };
    let (address, segment) = found.unwrap_or((HALT_ADDRESS, SegmentId::ROOT));
    if segment != SegmentId::ROOT {
        let cause = format_args!(
            "the program starts in overlay segment {}, which is not yet in memory then",
            segment.number
        );
        diagnostics.add(Severity::Error, cause);
    }
    address
}

/// The first even one. Failing that an odd one, which only tells the loader to halt.
fn of_modules(objects: &[Object], layout: &Layout) -> Option<(u16, SegmentId)> {
    let places = objects
        .iter()
        .enumerate()
        .filter_map(|(index, object)| Some((index, object.module.transfer?)));
    let even = places.clone().find(|(_, place)| place.offset.is_multiple_of(2));
    let (module, place) =
        even.or_else(|| places.clone().find(|(_, place)| place.section == SectionId::ABSOLUTE))?;
    Some((layout.address(module, place), layout.segment(module, place.section)))
}
