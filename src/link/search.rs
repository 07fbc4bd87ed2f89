//! Choosing the members of libraries that a program needs.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::overlays;
use crate::object::{Input, Library, Object, Overlay, SegmentId};
use crate::radix50::Name;

/// A module that may be linked.
struct Entry<'a> {
    object: &'a Object,
    segment: SegmentId,
    /// `None` if it is in no library, and so is always taken.
    entry_points: Option<&'a [Name]>,
    /// For a member of an RT-11 library, the library's entries.
    batch: Option<Range<usize>>,
}

#[derive(Default)]
struct Search<'a> {
    entries: Vec<Entry<'a>>,
    definers: FxHashMap<Name, Vec<usize>>,
    defined: FxHashSet<Name>,
    wanted: FxHashSet<Name>,
    /// The entries that defined a wanted global when that was first seen.
    candidates: BTreeSet<usize>,
    taken: Vec<bool>,
    chosen: Vec<Object>,
    /// For each module that came from a library: its index in `chosen`, and in `entries`.
    members: Vec<(usize, usize)>,
}

/// The objects among `inputs`, and the members of libraries that they need, in the order to link.
///
/// A library is read where it stands, from front to back, and then all are read again until nothing
/// changes. RT-11's libraries come after all else. No member is taken for a global that an object
/// defines. A member that only one overlay segment needs goes into that segment.
pub fn search(inputs: &[Input]) -> Vec<Object> {
    let (mut search, mut placed, mut overlays) = (Search::default(), Vec::new(), Vec::new());
    flatten(inputs, SegmentId::ROOT, &mut placed, &mut overlays);
    overlays.sort_by_key(|overlay| overlay.region);
    for (number, overlay) in (1..).zip(&overlays) {
        flatten(
            &overlay.inputs,
            SegmentId { region: overlay.region.get(), number },
            &mut placed,
            &mut Vec::new(),
        );
    }
    placed.sort_by_key(|(input, _)| matches!(input, Input::Library(library) if library.is_rt11));
    for (input, segment) in placed {
        match input {
            Input::Object(object) => search.add_object(object, segment),
            Input::Library(library) => search.add_library(library),
            Input::Overlay(_) => {}
        }
    }
    search.taken = vec![false; search.entries.len()];
    if !overlays.is_empty() {
        search.want(overlays::HANDLER);
    }
    search.run();
    if !overlays.is_empty() {
        search.place_members();
    }
    search.chosen
}

/// Lists the objects and libraries of one segment. An overlay that is inside another is part of it.
fn flatten<'a>(
    inputs: &'a [Input],
    segment: SegmentId,
    placed: &mut Vec<(&'a Input, SegmentId)>,
    overlays: &mut Vec<&'a Overlay>,
) {
    for input in inputs {
        match input {
            Input::Overlay(overlay) if segment == SegmentId::ROOT => overlays.push(overlay),
            Input::Overlay(overlay) => flatten(&overlay.inputs, segment, placed, overlays),
            Input::Object(_) | Input::Library(_) => placed.push((input, segment)),
        }
    }
}

impl<'a> Search<'a> {
    fn add_object(&mut self, object: &'a Object, segment: SegmentId) {
        self.defined.extend(object.module.entry_points());
        self.candidates.insert(self.entries.len());
        self.entries.push(Entry { object, segment, entry_points: None, batch: None });
    }

    fn add_library(&mut self, library: &'a Library) {
        let first = self.entries.len();
        let batch = library.is_rt11.then_some(first..first + library.members.len());
        for (index, member) in (first..).zip(&library.members) {
            for &name in &member.entry_points {
                self.definers.entry(name).or_default().push(index);
            }
            let (object, entry_points) = (&member.object, Some(member.entry_points.as_slice()));
            self.entries.push(Entry {
                object,
                segment: SegmentId::ROOT,
                entry_points,
                batch: batch.clone(),
            });
        }
    }

    fn run(&mut self) {
        let mut cursor = 0;
        while let Some(&next) = self.candidates.range(cursor..).next().or(self.candidates.first()) {
            // RT-11 takes all that it knows it needs, before it looks at what those need in turn.
            let batch = self.entries[next].batch.clone();
            cursor = batch.as_ref().map_or(next + 1, |batch| batch.start);
            let seen: Vec<_> =
                self.candidates.extract_if(batch.unwrap_or(next..next + 1), |_| true).collect();
            seen.into_iter().for_each(|index| self.take_if_needed(index));
        }
    }

    /// Gives the library members of an overlaid program their segments. RT-11's linker takes them in
    /// the order of their libraries then.
    fn place_members(&mut self) {
        let (positions, mut entries): (Vec<_>, Vec<_>) = self.members.iter().copied().unzip();
        entries.sort_unstable();
        for (&position, entry) in positions.iter().zip(entries) {
            self.chosen[position] = self.entries[entry].object.clone();
        }
        overlays::place_members(&mut self.chosen, &positions);
    }

    fn want(&mut self, name: Name) {
        if !self.defined.contains(&name) && self.wanted.insert(name) {
            self.candidates.extend(self.definers.get(&name).into_iter().flatten());
        }
    }

    fn take_if_needed(&mut self, index: usize) {
        let Entry { object, segment, entry_points, .. } = self.entries[index];
        let is_missing = |name: &Name| self.wanted.contains(name) && !self.defined.contains(name);
        if entry_points.is_some_and(|names| !names.iter().any(is_missing))
            || std::mem::replace(&mut self.taken[index], true)
        {
            return;
        }
        self.defined.extend(object.module.entry_points());
        object
            .module
            .globals
            .iter()
            .filter(|global| !global.is_weak)
            .for_each(|global| self.want(global.name));
        self.members.extend(entry_points.map(|_| (self.chosen.len(), index)));
        self.chosen.push(Object { segment, ..object.clone() });
    }
}
