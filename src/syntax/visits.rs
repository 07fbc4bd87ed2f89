//! Which line stands at each place of the module's own sources.
//!
//! Those are read from front to back, so this finds a line again without hashing its text.

pub struct Visits {
    /// Each line's offset and number, in the order of the offsets.
    known: Vec<(u32, u32)>,
    /// The entry that is most likely asked for next.
    cursor: usize,
    /// Text from this offset on is not of the module's own sources.
    end: u32,
}

impl Visits {
    pub fn new(end: u32, capacity: usize) -> Self {
        Self { known: Vec::with_capacity(capacity), cursor: 0, end }
    }

    #[inline]
    pub fn find(&mut self, offset: u32) -> Option<usize> {
        if offset >= self.end {
            return None;
        } else if self.known.get(self.cursor).is_none_or(|&(at, _)| at != offset) {
            self.known.last().filter(|&&(last, _)| last >= offset)?;
            self.cursor = self.known.binary_search_by_key(&offset, |&(at, _)| at).ok()?;
        }
        self.cursor += 1;
        Some(self.known[self.cursor - 1].1 as usize)
    }

    /// Only a line that lies beyond all the others is kept.
    pub fn add(&mut self, offset: u32, number: usize) {
        if offset < self.end && self.known.last().is_none_or(|&(last, _)| last < offset) {
            self.known.push((offset, number as u32));
        }
    }

    /// Expects to be asked for the line after the last.
    pub fn catch_up(&mut self, offset: u32) {
        if offset < self.end {
            self.cursor = self.known.len();
        }
    }
}
