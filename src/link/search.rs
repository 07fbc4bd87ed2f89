//! Choosing the members of libraries that a program needs.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::object::{Input, Object};
use crate::radix50::Name;

/// A module that may be linked.
struct Entry<'a> {
    object: &'a Object,
    /// `None` if it is in no library, and so is always taken.
    entry_points: Option<&'a [Name]>,
    /// The offers of its library, if that is RT-11's.
    batch: Option<Range<usize>>,
}

#[derive(Default)]
struct Search<'a> {
    entries: Vec<Entry<'a>>,
    definers: FxHashMap<Name, Vec<usize>>,
    defined: FxHashSet<Name>,
    wanted: FxHashSet<Name>,
    /// The offers that were worth taking when last seen.
    candidates: BTreeSet<usize>,
    taken: Vec<bool>,
    chosen: Vec<Object>,
}

/// The objects among `inputs`, and the members of libraries that they need, in the order to link.
///
/// A library is read where it stands, from front to back, and then all are read again until nothing
/// changes. RT-11's libraries come after all else. No member is taken for a global that an object defines.
pub fn search(inputs: &[Input]) -> Vec<Object> {
    let mut search = Search::default();
    let is_last = |input: &&Input| matches!(input, Input::Library(library) if library.is_rt11);
    let (last, first): (Vec<_>, Vec<_>) = inputs.iter().partition(is_last);
    first.into_iter().chain(last).for_each(|input| search.add(input));
    search.taken = vec![false; search.entries.len()];
    let mut cursor = 0;
    while let Some(&next) = search.candidates.range(cursor..).next().or(search.candidates.first()) {
        // RT-11 takes all that it knows it needs, before it looks at what those need in turn.
        let batch = search.entries[next].batch.clone();
        cursor = batch.as_ref().map_or(next + 1, |batch| batch.start);
        let seen: Vec<_> =
            search.candidates.extract_if(batch.unwrap_or(next..next + 1), |_| true).collect();
        for index in seen {
            search.take_if_needed(index);
        }
    }
    search.chosen
}

impl<'a> Search<'a> {
    fn add(&mut self, input: &'a Input) {
        let first = self.entries.len();
        match input {
            Input::Object(object) => {
                self.defined.extend(object.module.entry_points());
                self.candidates.insert(first);
                self.entries.push(Entry { object, entry_points: None, batch: None });
            }
            Input::Library(library) => {
                let batch = library.is_rt11.then_some(first..first + library.members.len());
                for (index, member) in (first..).zip(&library.members) {
                    for &name in &member.entry_points {
                        self.definers.entry(name).or_default().push(index);
                    }
                    let entry_points = Some(member.entry_points.as_slice());
                    self.entries.push(Entry {
                        object: &member.object,
                        entry_points,
                        batch: batch.clone(),
                    });
                }
            }
        }
    }

    fn take_if_needed(&mut self, index: usize) {
        let Entry { object, entry_points, .. } = self.entries[index];
        let is_missing = |name: &Name| self.wanted.contains(name) && !self.defined.contains(name);
        if entry_points.is_some_and(|names| !names.iter().any(is_missing))
            || std::mem::replace(&mut self.taken[index], true)
        {
            return;
        }
        self.defined.extend(object.module.entry_points());
        for global in object.module.globals.iter().filter(|global| !global.is_weak) {
            if !self.defined.contains(&global.name) && self.wanted.insert(global.name) {
                self.candidates.extend(self.definers.get(&global.name).into_iter().flatten());
            }
        }
        self.chosen.push(object.clone());
    }
}
