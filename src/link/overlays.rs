//! RT-11's overlays.
//!
//! The root segment is always in memory. The segments of each region take turns in the memory after
//! the root. A call into a segment goes to a stub in the root, which has the overlay handler read that
//! segment from the program's file. The handler finds the segment through a table, which the stubs follow.

use rustc_hash::{FxHashMap, FxHashSet};

use super::areas::Area;
use crate::image::{OVERLAY_ENTRY_SIZE, overlay_id};
use crate::isa::{self, Attribute};
use crate::object::{Object, SegmentId};
use crate::radix50::Name;

/// The handler's entry point. The user's `SYSLIB.OBJ` has the handler.
pub const HANDLER: Name = Name::new("$OVRH");

/// The globals that tell the handler where the root ends, and where the last region ends.
pub const ROOT_END: Name = Name::new("$OVDF1");
pub const REGIONS_END: Name = Name::new("$OVDF2");

pub const ENTRY_SIZE: u64 = OVERLAY_ENTRY_SIZE as u64;
pub const STUB_SIZE: u64 = 8;
/// A segment starts with a word that tells the handler which one is in memory.
pub const ID_SIZE: u64 = 2;

/// The register through which a stub passes its two arguments to the handler.
const LINKAGE_REGISTER: u16 = 5;

/// The words of a stub: a call of the handler, the segment, and the real entry point.
pub fn stub(handler: u16, segment: SegmentId, entry_point: u16) -> [u16; 4] {
    [isa::absolute_call(LINKAGE_REGISTER), handler, overlay_id(segment.number), entry_point]
}

fn externals(object: &Object) -> impl Iterator<Item = Name> {
    object.module.globals.iter().filter(|global| global.place.is_none()).map(|global| global.name)
}

/// Moves each library member that only one segment needs into that segment. `members` are indexes
/// into `objects`.
pub fn place_members(objects: &mut [Object], members: &[usize]) {
    let definers: FxHashMap<Name, usize> = members
        .iter()
        .flat_map(|&index| objects[index].module.entry_points().map(move |name| (name, index)))
        .collect();
    let mut homes: Vec<_> = objects.iter().map(|object| Some(object.segment)).collect();
    members.iter().for_each(|&index| homes[index] = None);
    definers.get(&HANDLER).into_iter().for_each(|&index| homes[index] = Some(SegmentId::ROOT));
    let mut pending: Vec<_> = (0..objects.len()).collect();
    while let Some(user) = pending.pop() {
        let Some(segment) = homes[user] else { continue };
        for &member in externals(&objects[user]).filter_map(|name| definers.get(&name)) {
            let home = Some(if homes[member].is_none_or(|home| home == segment) {
                segment
            } else {
                SegmentId::ROOT
            });
            if std::mem::replace(&mut homes[member], home) != home {
                pending.push(member);
            }
        }
    }
    objects
        .iter_mut()
        .zip(homes)
        .for_each(|(object, home)| object.segment = home.unwrap_or_default());
}

/// The globals that need a stub, in the order of the table: those in the instruction sections of an
/// overlay segment that another segment refers to.
pub fn entry_points(objects: &[Object], areas: &[Area]) -> Vec<(Name, SegmentId)> {
    let mut users = FxHashMap::<Name, FxHashSet<SegmentId>>::default();
    for object in objects {
        for name in externals(object) {
            users.entry(name).or_default().insert(object.segment);
        }
    }
    let mut found = Vec::new();
    for area in areas
        .iter()
        .filter(|area| area.segment != SegmentId::ROOT && !area.attributes.has(Attribute::Data))
    {
        let first = found.len();
        for part in &area.parts {
            for global in &objects[part.module].module.globals {
                if let Some(place) = global.place.filter(|place| place.section == part.id)
                    && users
                        .get(&global.name)
                        .is_some_and(|users| users.iter().any(|&user| user != area.segment))
                {
                    let order =
                        (part.start + u64::from(place.offset), part.module, global.position);
                    found.push((order, global.name, area.segment));
                }
            }
        }
        found[first..].sort();
    }
    found.into_iter().map(|(_, name, segment)| (name, segment)).collect()
}
