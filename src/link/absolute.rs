//! The memory that the absolute section takes, which the relocatable program must keep clear of.

use std::ops::Range;

use crate::limits::{ADDRESS_SPACE, IO_PAGE};
use crate::object::Object;

pub struct Absolute {
    /// What is stored or reserved, each with its module's index, from the lowest address up.
    ranges: Vec<(Range<u64>, usize)>,
    /// The first address above all of it.
    pub end: u64,
}

impl Absolute {
    pub fn new(objects: &[Object]) -> Self {
        let (mut ranges, mut end) = (Vec::new(), 0);
        for (index, Object { module, .. }) in objects.iter().enumerate() {
            let own = module.absolute_ranges();
            end =
                own.iter().map(|range| range.end).fold(end.max(module.absolute_size()), usize::max);
            ranges
                .extend(own.into_iter().map(|range| (range.start as u64..range.end as u64, index)));
        }
        ranges.retain(|(range, _)| !range.is_empty());
        ranges.sort_by_key(|(range, _)| range.start);
        Self { ranges, end: (end as u64).next_multiple_of(2) }
    }

    /// The first address of `program` that is taken, and the module that has it.
    pub fn collision(&self, program: Range<u64>) -> Option<(u64, usize)> {
        self.ranges.iter().find_map(|(range, module)| {
            let first = range.start.max(program.start);
            (first < range.end.min(program.end)).then_some((first, *module))
        })
    }

    /// A bottom from `low` up at which `size` bytes are clear. As in RT-11 that is above the whole
    /// section, unless there is no memory there. Then it is the first gap that is large enough.
    pub fn clear_bottom(&self, low: u64, size: u64) -> Option<u64> {
        let gap = self.ranges.iter().fold(low, |bottom, (range, _)| {
            if range.start < bottom + size {
                bottom.max(range.end.next_multiple_of(2))
            } else {
                bottom
            }
        });
        let fits = |bottom: u64, limit: u64| Some(bottom).filter(|bottom| bottom + size <= limit);
        let above = self.end.max(low);
        let below = |limit: u64| fits(above, limit).or(fits(gap, limit));
        below(IO_PAGE.into()).or(below(ADDRESS_SPACE.into()))
    }
}
