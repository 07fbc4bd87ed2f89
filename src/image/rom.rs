//! Shaping an image for a ROM programmer.

use std::ops::RangeInclusive;

use super::{HALT_ADDRESS, Image};

/// What one ROM holds. The default is the image as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rom {
    /// The addresses that the PROM answers to. The PROM's own addresses count from the first of these.
    pub range: Option<RangeInclusive<u16>>,
    /// What goes where the program loads nothing.
    pub fill: Option<u8>,
    /// The ROM has only one byte of each word.
    pub lane: Option<Lane>,
}

/// One of a pair of byte-wide ROMs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    /// The bytes at even addresses.
    Low,
    /// The bytes at odd addresses.
    High,
}

/// The program loads a byte that its ROM cannot hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the byte at {address:06o} is outside the ROM, which holds {:06o} to {:06o}", range.start(), range.end())]
#[non_exhaustive]
pub struct DoesNotFit {
    /// The first such byte.
    pub address: u16,
    /// The ROM's addresses.
    pub range: RangeInclusive<u16>,
}

impl Image {
    /// The contents of a ROM, to be written as [`Format::Bin`](super::Format::Bin) or as HEX.
    ///
    /// # Errors
    ///
    /// If a byte lies outside its range.
    pub fn to_rom(&self, rom: &Rom) -> Result<Self, DoesNotFit> {
        let (odd, step) = if rom.lane.is_some() { (1, 2) } else { (0, 1) };
        let stored = || Some(self.addresses().next()? & !odd..=self.addresses().next_back()? | odd);
        let Some(range) = rom.range.clone().or_else(stored) else { return Ok(self.clone()) };
        if let Some(address) = self.addresses().find(|address| !range.contains(address)) {
            return Err(DoesNotFit { address, range });
        }
        let is_moved = rom.range.is_some() || rom.lane.is_some();
        let mut shaped =
            Self { transfer: if is_moved { HALT_ADDRESS } else { self.transfer }, ..Self::empty() };
        let base = if rom.range.is_some() { *range.start() } else { 0 };
        for address in
            range.filter(|address| rom.lane.is_none_or(|lane| address % 2 == lane as u16))
        {
            shaped.memory[usize::from(address - base) / step] = self.byte(address).or(rom.fill);
        }
        Ok(shaped)
    }
}
