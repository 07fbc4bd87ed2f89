//! A program in memory, and the files that load it.

mod export;
mod tape;

use std::fmt;

use crate::diagnostic::Diagnostics;
use crate::limits::ADDRESS_SPACE;
use crate::record::FormatError;

/// The transfer address that makes a loader halt. Any odd one does.
pub const HALT_ADDRESS: u16 = 1;

/// The bytes that a program loads, and where it starts.
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    /// One entry for each address; `None` where the program loads nothing.
    memory: Vec<Option<u8>>,
    pub(crate) transfer: u16,
}

/// A kind of file that loads an [`Image`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A paper tape for the absolute loader.
    Lda,
    /// Raw bytes from the lowest address to the highest, with zeros in the gaps.
    Bin,
    /// A SIMH script that deposits the program and starts it.
    Simh,
    /// Keystrokes for console ODT that deposit the program and start it.
    Odt,
    /// Intel HEX.
    Ihex,
}

impl Image {
    pub(crate) fn empty() -> Self {
        Self { memory: vec![None; ADDRESS_SPACE as usize], transfer: HALT_ADDRESS }
    }

    /// Reads an absolute-loader tape, with all of its parts. [`Self::read`] gives the warnings too.
    ///
    /// # Errors
    ///
    /// If the tape is cut short or corrupt.
    pub fn from_tape(bytes: &[u8]) -> Result<Self, FormatError> {
        tape::read(bytes, &mut Diagnostics::default())
    }

    /// Reads a load file, and gives warnings about it.
    ///
    /// # Errors
    ///
    /// If the file is cut short or corrupt, or is no load file.
    pub fn read(bytes: &[u8]) -> Result<(Self, Diagnostics), FormatError> {
        let mut diagnostics = Diagnostics::default();
        Ok((tape::read(bytes, &mut diagnostics)?, diagnostics))
    }

    /// Takes raw bytes that load at `origin`.
    ///
    /// # Errors
    ///
    /// If they run past address 177777.
    pub fn from_raw(bytes: &[u8], origin: u16, start: Option<u16>) -> Result<Self, FormatError> {
        let mut image = Self { transfer: start.unwrap_or(HALT_ADDRESS), ..Self::empty() };
        if image.load(origin.into(), bytes) {
            return Ok(image);
        }
        let room = ADDRESS_SPACE - u32::from(origin);
        Err(FormatError::new(room as usize, "the image runs past address 177777"))
    }

    /// The file that loads this image.
    pub fn to_bytes(&self, format: Format) -> Vec<u8> {
        match format {
            Format::Lda => tape::write(self),
            Format::Bin => export::raw(self),
            Format::Simh => export::simh(self).into(),
            Format::Odt => export::odt(self).into(),
            Format::Ihex => export::intel_hex(self).into(),
        }
    }

    /// Where the program starts, unless it asks the loader to halt.
    pub fn start(&self) -> Option<u16> {
        self.transfer.is_multiple_of(2).then_some(self.transfer)
    }

    /// The byte that the program loads at `address`, if any.
    pub fn byte(&self, address: u16) -> Option<u8> {
        self.memory[usize::from(address)]
    }

    /// The word at `address`, if that is even and the program loads both of its bytes.
    pub fn word(&self, address: u16) -> Option<u16> {
        let low = self.byte(address).filter(|_| address.is_multiple_of(2))?;
        Some(u16::from_le_bytes([low, self.byte(address + 1)?]))
    }

    /// Stores `bytes` and returns true, unless they run past the end of memory.
    pub(crate) fn load(&mut self, address: usize, bytes: &[u8]) -> bool {
        let Some(cells) = self.memory.get_mut(address..address + bytes.len()) else { return false };
        cells.iter_mut().zip(bytes).for_each(|(cell, &byte)| *cell = Some(byte));
        true
    }

    /// Each unbroken stretch of loaded bytes, with its address.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (u16, Vec<u8>)> {
        let mut next = 0;
        self.memory.chunk_by(|a, b| a.is_some() == b.is_some()).filter_map(move |cells| {
            let address = next as u16;
            next += cells.len();
            Some((address, cells.iter().copied().collect::<Option<_>>()?))
        })
    }

    /// The runs, cut into pieces of at most `size` bytes.
    fn pieces(&self, size: usize) -> impl Iterator<Item = (u16, Vec<u8>)> {
        self.runs().flat_map(move |(address, bytes)| {
            let addresses = (address..=u16::MAX).step_by(size);
            addresses.zip(bytes.chunks(size).map(Vec::from)).collect::<Vec<_>>()
        })
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs: Vec<_> = self.runs().collect();
        f.debug_struct("Image").field("runs", &runs).field("transfer", &self.transfer).finish()
    }
}
