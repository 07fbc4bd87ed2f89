//! Loading a program in blocks, through the loader of `loader.pal`.

use std::ops::Range;
use std::time::Duration;

use indicatif::ProgressBar;
use pal11r::Image;

use super::console::Console;
use super::error::LoadError;
use super::first_stage;
use super::line::{LONGEST_ANSWER, Line};
use super::protocol::{self, DIGIT, LoaderImage, REPLY_LENGTH, RESTART};

/// A block takes at most this long, so that a machine that has stopped is soon noticed.
const LONGEST_BLOCK: Duration = Duration::from_secs(2);

/// The block size is halved after a damaged block, and doubled after a sound block.
const BLOCK_SIZES: Range<usize> = 32..4096;

/// So many blocks in a row may be damaged.
const FAILURES: usize = 40;

/// The machine has stopped if so many blocks in a row get no reply at all.
const SILENCES: usize = 5;

/// Sent after a block's data, so that a loader that missed a character or two still replies at once.
const FILLER: [u8; 2] = [0; 2];

/// How long the slowest model takes to read a byte back and add it up.
const TIME_TO_CHECK: Duration = Duration::from_micros(50);

/// The trap vector for an address with no memory.
const BUS_ERROR: Range<u16> = 4..8;

/// Steps the tag so that all its digits change. A tag then hardly ever matches a piece of an old reply.
const TAG_STEP: u16 = 0o116067;

/// What came of sending one block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reply {
    Silence,
    Damaged,
    Words([u16; 2]),
}

/// A loader that is running in the machine.
pub struct Loader<'l, 'a> {
    line: &'l mut Line<'a>,
    image: LoaderImage,
    has_eight_bits: bool,
    block_size: usize,
    /// The tag of the last block. A tag tells a block's reply from a late or a doubled reply.
    tag: u16,
    /// The progress bar is hidden until the program's own bytes are sent.
    progress: ProgressBar,
}

impl<'l, 'a> Loader<'l, 'a> {
    /// Puts `image` into the machine and starts it.
    pub fn install(image: LoaderImage, mut console: Console<'l, 'a>) -> Result<Self, LoadError> {
        first_stage::start(&image, &mut console)?;
        let mut loader = Self {
            line: console.line,
            image,
            has_eight_bits: false,
            block_size: 1024,
            tag: 0,
            progress: ProgressBar::hidden(),
        };
        loader.send_second_stage()?;
        loader.store(BUS_ERROR.start, &protocol::to_bytes(&[loader.image.fault, 0o340]))?;
        loader.has_eight_bits = loader.line.framing.has_eight_bits() && loader.try_eight_bits()?;
        Ok(loader)
    }

    /// Whether the line carries seven bits, though its framing has eight.
    pub fn has_lost_a_bit(&self) -> bool {
        self.line.framing.has_eight_bits() && !self.has_eight_bits
    }

    fn send_second_stage(&mut self) -> Result<(), LoadError> {
        let (address, words) = (self.image.second, self.image.second_stage());
        let bytes = protocol::to_bytes(&words);
        // If the first stage is still running, the header makes it start again and say so.
        let mut silences = 0;
        for _ in 0..FAILURES {
            let check = self.header(self.image.check, address, bytes.len() as u16);
            let text = [protocol::in_six_bits(&words), check].concat();
            match self.exchange(&text, 0)? {
                Reply::Words(sums) if sums == protocol::sums(&bytes) => return Ok(()),
                Reply::Silence => silences += 1,
                _ => silences = 0,
            }
            if silences == SILENCES {
                return Err(LoadError::LoaderStopped(address));
            }
            self.line.send(&[RESTART])?;
            self.line.receive_answer()?;
        }
        Err(LoadError::Noisy(address))
    }

    /// Stores bytes with and without the top bit, of both parities, over the spent first stage.
    fn try_eight_bits(&mut self) -> Result<bool, LoadError> {
        const BYTES: [u8; 4] = [0o000, 0o001, 0o200, 0o201];
        let mut last = Reply::Silence;
        for _ in 0..SILENCES {
            let header = self.header(self.image.eight, self.image.first, BYTES.len() as u16);
            let block = [&header, &BYTES[..], &FILLER].concat();
            match self.exchange(&block, 0)? {
                Reply::Words(sums) if sums == protocol::sums(&BYTES) => return Ok(true),
                reply @ Reply::Words(_) if reply == last => break,
                reply => last = reply,
            }
        }
        Ok(false)
    }

    /// Stores all of `program`, and then has it read back once more.
    pub fn load(&mut self, program: &Image, progress: &ProgressBar) -> Result<(), LoadError> {
        let bytes =
            program.addresses().filter_map(|address| Some((address, program.byte(address)?)));
        let bytes: Vec<_> = bytes.filter(|(address, _)| !BUS_ERROR.contains(address)).collect();
        let mut runs: Vec<(u16, Vec<u8>)> = bytes
            .chunk_by(|(before, _), (after, _)| before + 1 == *after)
            .map(|run| (run[0].0, run.iter().map(|&(_, byte)| byte).collect()))
            .collect();
        // The loader needs this vector until the end. If the program has none, a trap is to halt.
        let vector = BUS_ERROR.zip([6, 0, 0, 0]);
        let vector = vector.map(|(address, byte)| program.byte(address).unwrap_or(byte));
        runs.push((BUS_ERROR.start, vector.collect()));

        self.find_memory(bytes.last().map_or(0, |&(top, _)| top))?;
        self.progress = progress.clone();
        for (address, bytes) in &runs {
            self.store(*address, bytes)?;
        }
        progress.set_message("verifying");
        runs.iter().try_for_each(|(address, bytes)| self.verify(*address, bytes))
    }

    /// Makes sure, before minutes are spent, that there is memory up to `top`.
    fn find_memory(&mut self, top: u16) -> Result<(), LoadError> {
        match self.read_back(top, 1) {
            Err(LoadError::NoMemory(_)) => self.read_back(0, top + 1).map(drop),
            other => other.map(drop),
        }
    }

    fn store(&mut self, mut address: u16, mut bytes: &[u8]) -> Result<(), LoadError> {
        let largest = LONGEST_BLOCK.div_duration_f64(self.line.character_time) as usize;
        let largest = largest.clamp(BLOCK_SIZES.start, BLOCK_SIZES.end);
        let mut replies = Vec::new();
        while !bytes.is_empty() {
            let (block, rest) = bytes.split_at(self.block_size.min(largest).min(bytes.len()));
            let reply = self.send_block(address, block)?;
            if reply == Reply::Words(protocol::sums(block)) {
                (address, bytes) = (address + block.len() as u16, rest);
                self.progress.inc(block.len() as u64);
                // Right after a failure the size stays, or every other block would fail again.
                if replies.is_empty() {
                    self.block_size = largest.min(self.block_size * 2);
                }
                replies.clear();
                continue;
            }
            replies.push(reply);
            self.block_size = BLOCK_SIZES.start.max(self.block_size.min(largest) / 2);
            match replies[..] {
                // Damage on the line does not give the same wrong sums again and again.
                [.., Reply::Words(a), Reply::Words(b), Reply::Words(c)] if a == b && b == c => {
                    return Err(match missing_memory(a, address, block.len() as u16) {
                        Some(address) => LoadError::NoMemory(address),
                        None => self.first_difference(address, block)?,
                    });
                }
                _ if replies == [Reply::Silence; SILENCES] => {
                    return Err(LoadError::LoaderStopped(address));
                }
                // A damaged header gets no reply, so on a noisy line silence means less.
                _ if replies.len() == FAILURES
                    || replies.ends_with(&[Reply::Silence; 2 * SILENCES]) =>
                {
                    return Err(LoadError::Noisy(address));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn send_block(&mut self, address: u16, bytes: &[u8]) -> Result<Reply, LoadError> {
        let (routine, data) = match self.has_eight_bits {
            true => (self.image.eight, bytes.to_vec()),
            false => (self.image.seven, protocol::in_seven_bits(bytes)),
        };
        let header = self.header(routine, address, bytes.len() as u16);
        self.exchange(&[&header, &data, &FILLER[..]].concat(), bytes.len())
    }

    /// Catches a block that a later one has overwritten, as happens with a faulty address line.
    fn verify(&mut self, address: u16, bytes: &[u8]) -> Result<(), LoadError> {
        if self.holds(address, bytes)? {
            Ok(())
        } else {
            Err(self.first_difference(address, bytes)?)
        }
    }

    fn holds(&mut self, address: u16, bytes: &[u8]) -> Result<bool, LoadError> {
        let check = self.header(self.image.check, address, bytes.len() as u16);
        let sums = protocol::sums(bytes);
        Ok(self.exchange(&check, bytes.len())? == Reply::Words(sums)
            || self.read_back(address, bytes.len() as u16)? == sums)
    }

    /// Finds by halves the first of `bytes` that memory does not hold.
    fn first_difference(
        &mut self,
        mut address: u16,
        mut bytes: &[u8],
    ) -> Result<LoadError, LoadError> {
        while bytes.len() > 1 {
            let (low, high) = bytes.split_at(bytes.len() / 2);
            (address, bytes) = match self.holds(address, low)? {
                true => (address + low.len() as u16, high),
                false => (address, low),
            };
        }
        Ok(LoadError::Differs(address))
    }

    /// The sums of `count` bytes of memory, once they have come the same way twice running.
    fn read_back(&mut self, address: u16, count: u16) -> Result<[u16; 2], LoadError> {
        let mut replies = Vec::new();
        while replies.len() < FAILURES && !replies.ends_with(&[Reply::Silence; SILENCES]) {
            let check = self.header(self.image.check, address, count);
            replies.push(self.exchange(&check, count.into())?);
            if let [.., Reply::Words(a), Reply::Words(b)] = replies[..]
                && a == b
            {
                return missing_memory(a, address, count)
                    .map_or(Ok(a), |at| Err(LoadError::NoMemory(at)));
            }
        }
        Err(if replies.len() < FAILURES {
            LoadError::LoaderStopped(address)
        } else {
            LoadError::Noisy(address)
        })
    }

    /// The start of a block, with a new tag.
    fn header(&mut self, routine: u16, address: u16, count: u16) -> Vec<u8> {
        self.tag = self.tag.wrapping_add(TAG_STEP);
        self.image.header(self.tag, routine, address, count)
    }

    /// Sends a block that has the loader check `count` bytes, and waits for the reply.
    fn exchange(&mut self, block: &[u8], count: usize) -> Result<Reply, LoadError> {
        self.line.received.clear();
        self.line.send(block)?;
        let deadline = self.line.deadline() + TIME_TO_CHECK * count as u32;
        let mut heard = Vec::new();
        while heard.len() < LONGEST_ANSWER
            && let Some(next) = self.line.receive_by(deadline.max(self.line.end_of_pause()))?
        {
            heard.push(next);
            if let Some(words) = protocol::parse_reply(&heard, self.tag) {
                self.line.mark_idle();
                return Ok(Reply::Words(words));
            }
        }
        Ok(if heard.is_empty() { Reply::Silence } else { Reply::Damaged })
    }

    /// Goes to `start` with this `status_word`, or halts. What the program prints is left on the line.
    pub fn leave(self, start: Option<u16>, status_word: u16) -> Result<(), LoadError> {
        let target = start.unwrap_or(self.image.stop);
        let header = self.image.header(0, self.image.start, status_word, target);
        for _ in 0..SILENCES {
            self.line.send(&header)?;
            // The loader replies only as it leaves, so most of a reply is proof enough that the loader has left.
            let (mut digits, mut others) = (0, 0);
            let mut deadline = self.line.deadline();
            while digits + others < REPLY_LENGTH
                && let Some(next) = self.line.peek_by(deadline)?
                && (next == DIGIT || digits < REPLY_LENGTH / 2)
            {
                *(if next == DIGIT { &mut digits } else { &mut others }) += 1;
                self.line.received.pop_front();
                deadline = self.line.end_of_pause();
            }
            if digits >= REPLY_LENGTH / 2 {
                return Ok(());
            }
        }
        Err(LoadError::LoaderStopped(target))
    }
}

/// The address in `reply`, if the reply reports a bus error among `count` bytes.
fn missing_memory(reply: [u16; 2], address: u16, count: u16) -> Option<u16> {
    // Some models have stepped past the address by then.
    let is_fault =
        reply[1] == 0 && reply[0] != 0 && (address..=address + count).contains(&reply[0]);
    is_fault.then_some((reply[0] & !1).max(address))
}
