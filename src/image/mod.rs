//! A program in memory, and the files that load it.

mod bk;
mod bootstrap;
mod dos;
mod export;
mod hex;
mod m9312;
mod parts;
pub(crate) mod rel;
mod rom;
mod sav;
mod tape;

use std::fmt;
use std::sync::Arc;

pub use parts::SavePart;
pub use rom::{DoesNotFit, Lane, Rom};
pub use sav::{HEADER as SAVE_HEADER, OVERLAY_ENTRY_SIZE, SaveHeader, overlay_id};

use crate::diagnostic::{Diagnostics, Severity};
use crate::limits::{ADDRESS_SPACE, IO_PAGE};
use crate::radix50::Name;
use crate::record::{BLOCK, FormatError};

/// The transfer address that makes a loader halt. Any odd one does.
pub const HALT_ADDRESS: u16 = 1;

/// The bytes that a program loads, and where it starts. Two are equal if those are.
#[derive(Clone)]
pub struct Image {
    /// One entry for each address; `None` where the program loads nothing.
    memory: Vec<Option<u8>>,
    pub(crate) transfer: u16,
    /// `None` if it came from a file that does not say.
    pub(crate) extent: Option<Extent>,
    /// The save image that it was read from, or that holds its overlays. That is written as it is.
    save_file: Option<Arc<[u8]>>,
    pub(crate) save_header: SaveHeader,
    /// The relocatable program that it was read from, or that it was linked as.
    pub(crate) rel_file: Option<Arc<[u8]>>,
    /// The system that the program is for, if the load file tells.
    pub(crate) system: Option<System>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum System {
    Rt11,
    Bk,
}

/// What an operating system is told of a program.
#[derive(Clone, Copy)]
pub struct Extent {
    pub name: Name,
    /// The lowest relocatable address, where the stack starts.
    pub low: u16,
    /// The first free address.
    pub high: u32,
}

/// A kind of file that loads an [`Image`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A paper tape for the absolute loader.
    #[default]
    Lda,
    /// Raw bytes from the lowest address to the highest, with zeros in the gaps.
    Bin,
    /// A SIMH script that deposits the program and starts it.
    Simh,
    /// Keystrokes for console ODT that deposit the program and start it.
    Odt,
    /// Intel HEX.
    Ihex,
    /// A load module for DOS-11.
    Dos,
    /// A memory image for RT-11.
    Sav,
    /// The cells of a PROM for the M9312 bootstrap board, as Intel HEX.
    M9312,
    /// A file for the BK-0010: the lowest address, the length, and then the bytes.
    Bk,
    /// A relocatable program for RT-11's foreground. Only a link for this format can make one.
    Rel,
}

impl Image {
    /// Below this are the vectors of traps and interrupts.
    pub const VECTORS_END: u16 = 0o400;

    /// From here up are the registers of devices, not memory.
    pub const IO_PAGE: u16 = IO_PAGE;

    pub(crate) fn empty() -> Self {
        Self {
            memory: vec![None; ADDRESS_SPACE as usize],
            transfer: HALT_ADDRESS,
            extent: None,
            save_file: None,
            save_header: SaveHeader::default(),
            system: None,
            rel_file: None,
        }
    }

    /// Reads an absolute-loader tape, with all of its parts. [`Self::read`] gives the warnings too.
    ///
    /// # Errors
    ///
    /// If the tape is cut short or corrupt.
    pub fn from_tape(bytes: &[u8]) -> Result<Self, FormatError> {
        tape::read(bytes, 0, &mut Diagnostics::default())
    }

    /// Reads a load file of any kind that says where it loads, and gives warnings about it.
    ///
    /// # Errors
    ///
    /// If the file is cut short or corrupt, or is no load file.
    pub fn read(bytes: &[u8]) -> Result<(Self, Diagnostics), FormatError> {
        let mut diagnostics = Diagnostics::default();
        // The first bytes of a save image may be anything, so a whole one is looked for first and a cut one last.
        let is_sav = sav::recognises(bytes);
        let image = if is_sav && rel::recognises(bytes) {
            rel::read(bytes, &mut diagnostics)?
        } else if is_sav && bytes.len().is_multiple_of(BLOCK) {
            sav::read(bytes)?
        } else if hex::recognises(bytes) {
            let image = hex::read(bytes)?;
            if m9312::recognises(&image) { m9312::read(&image, &mut diagnostics)? } else { image }
        } else if bootstrap::recognises(bytes) {
            bootstrap::read(bytes, &mut diagnostics)?
        } else if let Some(module) = dos::read(bytes, &mut diagnostics) {
            module?
        } else if is_sav {
            sav::read(bytes)?
        } else {
            match tape::read(bytes, 0, &mut diagnostics) {
                Err(fault) if !fault.recognised && bk::recognises(bytes) => {
                    bk::read(bytes, &mut diagnostics)?
                }
                tape => tape?,
            }
        };
        Ok((image, diagnostics))
    }

    /// As [`Self::read`], for a file whose `format` is known. Raw bytes load at 0.
    ///
    /// # Errors
    ///
    /// If the file is cut short or corrupt, or is not of that format.
    pub fn read_as(bytes: &[u8], format: Format) -> Result<(Self, Diagnostics), FormatError> {
        let mut diagnostics = Diagnostics::default();
        let image = match format {
            Format::Lda => tape::read(bytes, 0, &mut diagnostics)?,
            Format::Bin => Self::from_raw(bytes, 0, None)?,
            Format::Ihex => hex::read(bytes)?,
            Format::Sav => sav::read(bytes)?,
            Format::Rel => rel::read(bytes, &mut diagnostics)?,
            Format::Bk => bk::read(bytes, &mut diagnostics)?,
            Format::Dos => dos::read(bytes, &mut diagnostics).unwrap_or_else(|| {
                Err(FormatError::new(0, "it does not start with DOS's COMD record"))
            })?,
            Format::M9312 => {
                let is_hex = hex::recognises(bytes);
                let prom = if is_hex { hex::read(bytes)? } else { Self::from_raw(bytes, 0, None)? };
                m9312::read(&prom, &mut diagnostics)?
            }
            Format::Simh | Format::Odt => {
                return Err(FormatError::new(
                    0,
                    "a script of deposits can be written, but not read",
                ));
            }
        };
        Ok((image, diagnostics))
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

    /// The file that loads this image. [`Self::check`] says whether that has all of it.
    pub fn to_bytes(&self, format: Format) -> Vec<u8> {
        match format {
            Format::Lda => tape::write(self),
            Format::Bin => export::raw(self),
            Format::Simh => export::simh(self).into(),
            Format::Odt => export::odt(self).into(),
            Format::Ihex => hex::write(self).into(),
            Format::Dos => dos::write(self),
            Format::Sav => sav::write(self),
            Format::Rel => self.rel_file.as_deref().unwrap_or_default().to_vec(),
            Format::Bk => bk::write(self),
            Format::M9312 => {
                hex::write(&self.to_m9312().map_or_else(|_| Self::empty(), |(prom, _)| prom)).into()
            }
        }
    }

    /// What a file of this format would not carry, or its loader would not take. With an error, the
    /// file is of no use.
    pub fn check(&self, format: Format) -> Diagnostics {
        let mut diagnostics = Diagnostics::default();
        let warnings = match format {
            Format::Lda | Format::Bin | Format::Ihex => Vec::new(),
            Format::Simh | Format::Odt => Vec::from_iter(export::objection(self)),
            Format::Dos => dos::objections(self),
            Format::Rel if self.rel_file.is_none() => {
                diagnostics.add(Severity::Error, format_args!("a load file does not say which words to relocate; link the objects with --format rel"));
                Vec::new()
            }
            Format::Sav | Format::Rel => sav::objections(self),
            Format::Bk if export::raw(self).len() > u16::MAX.into() => {
                diagnostics.add(
                    Severity::Error,
                    format_args!("the length of all 64 KB does not fit in a word"),
                );
                Vec::new()
            }
            Format::Bk => Vec::from_iter(bk::objection(self)),
            Format::M9312 => {
                match self.to_m9312() {
                    Ok((_, warnings)) => diagnostics = warnings,
                    Err(cause) => drop(diagnostics.add(Severity::Error, format_args!("{cause}"))),
                }
                Vec::new()
            }
        };
        for cause in warnings {
            diagnostics.add(Severity::Warning, format_args!("{cause}"));
        }
        if !matches!(format, Format::Sav | Format::Rel) {
            self.check_only_memory(&mut diagnostics);
        }
        diagnostics
    }

    /// What the source from [`disassemble`](crate::disassemble()) would not carry. With an error,
    /// it builds a program that cannot work.
    pub fn check_disassembly(&self) -> Diagnostics {
        let mut diagnostics = Diagnostics::default();
        self.check_only_memory(&mut diagnostics);
        let rebuilt = self
            .as_absolute()
            .filter(|_| sav::extra(self).is_none())
            .map(|image| sav::write(&image));
        if rebuilt.is_some_and(|rebuilt| rebuilt != sav::write(self)) {
            let cause = format_args!(
                "the source builds the same program, but with another map of blocks or another length"
            );
            diagnostics.add(Severity::Warning, cause);
        }
        diagnostics
    }

    fn check_only_memory(&self, diagnostics: &mut Diagnostics) {
        let message = match sav::extra(self) {
            None => return,
            Some(sav::Extra::Overlays) => diagnostics.add(
                Severity::Error,
                format_args!("the program has overlays, which it reads from its own file as it runs; only a .sav file can hold them"),
            ),
            Some(sav::Extra::Data(block)) => diagnostics.add(
                Severity::Warning,
                format_args!("block {block} of the file has data that RT-11 does not load; only a .sav file can hold that, so it is left out"),
            ),
        };
        if let Some(message) = message {
            message.help = Some("to see the file's bytes as they are, pass --origin 0".into());
        }
    }

    /// For a save image, the absolute program that links to the same file.
    pub(crate) fn as_absolute(&self) -> Option<Self> {
        sav::as_absolute(self)
    }

    /// The part of it that a machine has memory for.
    #[must_use]
    pub fn below_io_page(mut self) -> Self {
        self.memory[Self::IO_PAGE.into()..].fill(None);
        self.save_file = None;
        self
    }

    /// The addresses at which the program loads a byte, from the lowest up.
    pub fn addresses(&self) -> impl DoubleEndedIterator<Item = u16> {
        (0..=u16::MAX).filter(|&address| self.byte(address).is_some())
    }

    /// The linker's extent, or else what the bytes suggest, stretched over all of them.
    fn extent(&self) -> Extent {
        let first = self
            .addresses()
            .find(|&address| address >= Self::VECTORS_END)
            .unwrap_or(Self::VECTORS_END)
            & !1;
        let end = self.addresses().next_back().map_or(0, |last| u32::from(last | 1) + 1);
        let extent =
            self.extent.unwrap_or(Extent { name: Name::BLANK, low: first, high: first.into() });
        Extent { high: extent.high.max(end), ..extent }
    }

    /// Where the program starts, unless it asks the loader to halt.
    pub fn start(&self) -> Option<u16> {
        self.transfer.is_multiple_of(2).then_some(self.transfer)
    }

    /// The same program, to be started at `address`.
    #[must_use]
    pub fn starting_at(self, address: u16) -> Self {
        Self { transfer: address, ..self }
    }

    /// Only what is loaded at the start.
    pub(crate) fn without_file(&self) -> Self {
        Self { save_file: None, ..self.clone() }
    }

    /// The whole file, if the image was read from a save image or has overlays.
    pub(crate) fn save_file(&self) -> Option<&[u8]> {
        self.save_file.as_deref()
    }

    /// The byte that the program loads at `address`, if any.
    pub fn byte(&self, address: u16) -> Option<u8> {
        self.memory[usize::from(address)]
    }

    /// The word at `address`, if the address is even and the program loads both bytes.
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

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        (&self.memory, self.transfer) == (&other.memory, other.transfer)
    }
}

impl Eq for Image {}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs: Vec<_> = self.runs().collect();
        f.debug_struct("Image").field("runs", &runs).field("transfer", &self.transfer).finish()
    }
}
