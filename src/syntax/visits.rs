//! Which line stands at each place, so that one is found again without hashing its text.

/// The last line that starts in each stretch of so many bytes is kept. Any other there is short,
/// and is looked up anew.
const CELL: u32 = 8;

const STEP: usize = 1024;

/// Offsets past this are too thinly used to be worth a table.
const END: u32 = 64 << 20;

/// Each cell has a line's number, plus 1, and its place within the cell.
pub struct Visits(Vec<u32>);

impl Visits {
    pub fn new(size: usize) -> Self {
        // It is filled as it is needed: memory that is read before it is written is mapped twice.
        Self(Vec::with_capacity(size / CELL as usize + STEP))
    }

    #[inline]
    pub fn find(&self, offset: u32) -> Option<usize> {
        let cell =
            self.0.get((offset / CELL) as usize).filter(|&cell| cell % CELL == offset % CELL)?;
        ((cell / CELL) as usize).checked_sub(1)
    }

    #[inline]
    pub fn add(&mut self, offset: u32, number: usize) {
        let index = (offset / CELL) as usize;
        if index >= self.0.len() && offset < END {
            self.0.resize((index + 1).next_multiple_of(STEP), 0);
        }
        if let Some(cell) = self.0.get_mut(index).filter(|cell| **cell % CELL <= offset % CELL) {
            *cell = (number as u32 + 1) * CELL + offset % CELL;
        }
    }
}
