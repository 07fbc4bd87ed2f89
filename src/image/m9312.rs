//! The four-bit PROMs of the M9312 bootstrap board.

use crc::{CRC_16_ARC, Crc};

use super::{DoesNotFit, Image, Rom};
use crate::diagnostic::{Diagnostics, Severity};
use crate::record::{FormatError, word_at};

struct Socket {
    address: u16,
    /// How many bytes the processor sees, and how many cells the PROM has.
    size: u16,
    cells: usize,
    /// Bytes that the board supplies, and that the check word therefore leaves out.
    unchecked: &'static [usize],
}

const BOOT: Socket = Socket { address: 0o173000, size: 128, cells: 512, unchecked: &[0o24, 0o25] };
const CONSOLE: Socket = Socket { address: 0o165000, size: 512, cells: 1024, unchecked: &[] };
const BOOT_SOCKETS: u16 = 4;

/// The board inverts bits 10 to 12.
const INVERTED: u16 = 0o016000;

/// The board also crosses bits 0 and 8.
fn cross(word: u16) -> u16 {
    word & !0o401 | word.swap_bytes() & 0o401
}

impl Socket {
    /// What the last word of `rom` should be.
    fn check_word(&self, rom: &[u8]) -> u16 {
        let checked = (0..rom.len() - 2).filter(|index| !self.unchecked.contains(index));
        Crc::<u16>::new(&CRC_16_ARC).checksum(&checked.map(|index| rom[index]).collect::<Vec<_>>())
    }

    /// Two of DEC's own ROMs have a wrong check word, so that is no error.
    fn check(&self, rom: &[u8], diagnostics: &mut Diagnostics) {
        let right = self.check_word(rom);
        if let Some(given) = word_at(rom, rom.len() - 2).filter(|&given| given != right) {
            let cause =
                format_args!("the ROM's check word is {given:06o}, but should be {right:06o}");
            if let Some(warning) = diagnostics.add(Severity::Warning, cause) {
                warning.help =
                    Some("if the source leaves it out or makes it 0, it is worked out".into());
            }
        }
    }
}

impl Image {
    /// The cells of the M9312's PROM for a boot ROM at 173000 or a console ROM at 165000, to be
    /// written as HEX. The ROM's last word becomes its check word, unless the program gives one that
    /// is not 0. A wrong one earns a warning.
    ///
    /// # Errors
    ///
    /// If a byte lies outside the ROM.
    pub fn to_m9312(&self) -> Result<(Self, Diagnostics), DoesNotFit> {
        let first = self.addresses().next().unwrap_or(BOOT.address);
        let (socket, number) = match first.wrapping_sub(BOOT.address) / BOOT.size {
            _ if first.wrapping_sub(CONSOLE.address) < CONSOLE.size => (CONSOLE, 0),
            number @ 0..BOOT_SOCKETS => (BOOT, number),
            _ => (BOOT, 0),
        };
        let start = socket.address + number * socket.size;
        let rom = self.to_rom(&Rom {
            range: Some(start..=start + socket.size - 1),
            fill: Some(0),
            lane: None,
        })?;
        let mut bytes: Vec<u8> = (0..socket.size).filter_map(|address| rom.byte(address)).collect();
        let (right, mut diagnostics) = (socket.check_word(&bytes), Diagnostics::default());
        if let Some(last @ [0, 0]) = bytes.last_chunk_mut() {
            *last = right.to_le_bytes();
        }
        socket.check(&bytes, &mut diagnostics);
        let words =
            bytes.as_chunks().0.iter().map(|&word| cross(u16::from_le_bytes(word)) ^ INVERTED);
        let mut cells: Vec<u8> =
            words.flat_map(|word| [0, 4, 8, 12].map(|shift| (word >> shift & 0xf) as u8)).collect();
        cells.resize(socket.cells, 0);
        let mut prom = Self::empty();
        prom.load(0, &cells);
        Ok((prom, diagnostics))
    }
}

/// The socket that `prom` fits, the program's bytes, and whether the four spare bits of each cell
/// are the same throughout. Programmers read them as zeros or as ones.
fn decode(prom: &Image) -> Option<(Socket, Vec<u8>, bool)> {
    let [(0, cells)] = &prom.runs().collect::<Vec<_>>()[..] else { return None };
    let socket = [BOOT, CONSOLE].into_iter().find(|socket| socket.cells == cells.len())?;
    let word = |cells: &[u8]| {
        cross(cells.iter().rfold(0, |word, &cell| word << 4 | u16::from(cell & 0xf)) ^ INVERTED)
    };
    let bytes =
        cells.chunks(4).map(word).flat_map(u16::to_le_bytes).take(socket.size.into()).collect();
    let is_plain = cells.iter().all(|cell| cell >> 4 == cells[0] >> 4)
        && cells.iter().any(|cell| cell & 0xf >= 0xc)
        && cells.iter().any(|&cell| cell != cells[0]);
    Some((socket, bytes, is_plain))
}

/// Whatever is in the spare bits, a right check word shows such a PROM.
pub fn recognises(prom: &Image) -> bool {
    decode(prom).is_some_and(|(socket, bytes, is_plain)| {
        let is_checked = word_at(&bytes, bytes.len() - 2) == Some(socket.check_word(&bytes));
        prom.start().is_none() && (is_plain || is_checked)
    })
}

/// The program in `prom`.
pub fn read(prom: &Image, diagnostics: &mut Diagnostics) -> Result<Image, FormatError> {
    let cause =
        || format!("an M9312's PROM has {} or {} cells, from address 0", BOOT.cells, CONSOLE.cells);
    let (socket, bytes, _) = decode(prom).ok_or_else(|| FormatError::new(0, cause()))?;
    socket.check(&bytes, diagnostics);
    Image::from_raw(&bytes, socket.address, None)
}
