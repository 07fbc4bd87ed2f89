//! Where what is printed and what is assembled disagree.

use super::entry::Entry;
use super::listing::Listing;
use super::octal::{BYTE, Octal, WORD};
use super::row::Cell;
use super::statement;
use super::trial::{LineOutput, Stored, Trial};
use crate::isa::Action;

const RELOCATED: u8 = b'\'';

pub enum Difference<'a> {
    /// A word or a byte, and the one that is assembled.
    Word(&'a Octal, Stored),
    /// The count of words or bytes.
    Length,
    /// The printed address of a row that continues the line, and the right address.
    Address(&'a Octal, u16),
    /// The value of an assignment or the transfer address, and the one that is assembled.
    Value(&'a Octal, u16),
    /// The marks say that the linker changes a word in one way, and the source in another.
    Marks,
    /// A word of the expansion that is not assembled at all.
    Surplus(&'a Octal),
}

/// What the listing as a whole shows, and so what may be expected of each line.
#[derive(Clone, Copy)]
pub struct Conventions {
    /// The listing has rows that only continue a line.
    has_continuations: bool,
    /// The listing marks externals apart from other relocated words.
    marks_externals: bool,
    cuts_addresses: bool,
    is_wide: bool,
}

impl Conventions {
    pub fn of(listing: &Listing<'_>) -> Self {
        let cells = || {
            listing
                .entries
                .iter()
                .flat_map(|entry| entry.cells.iter().map(move |cell| (entry, cell)))
        };
        let short =
            cells().filter(|(_, cell)| cell.address.as_ref().is_some_and(|it| it.digits < WORD));
        Self {
            has_continuations: !listing.layout.is_numbered
                || cells().any(|(entry, cell)| cell.octal.line != entry.line),
            marks_externals: listing.layout.is_numbered
                || cells().any(|(_, cell)| cell.mark.is_some_and(|it| it != RELOCATED)),
            is_wide: listing.layout.is_wide,
            cuts_addresses: listing.layout.is_numbered
                && !listing.layout.is_wide
                && (listing.layout.is_cramped() || short.count() > 2),
        }
    }

    pub fn is_address(self, printed: &Octal, offset: u16) -> bool {
        printed.may_be(offset) && (printed.digits == WORD || self.cuts_addresses)
    }

    /// For a relative address, older versions of macro11 print the address itself, not its distance.
    pub fn is_target(self, cell: &Cell, stored: &Stored, drift: i16) -> bool {
        let target = stored.value.wrapping_add(stored.offset).wrapping_add(2);
        self.is_wide
            && cell.address.is_none()
            && stored.size == 2
            && [target, target.wrapping_add_signed(drift)].iter().any(|&it| cell.octal.may_be(it))
    }

    pub fn difference<'a>(self, entry: &'a Entry<'_>, made: &LineOutput) -> Option<Difference<'a>> {
        if entry.is_flagged {
            return None;
        }
        let stored =
            if made.is_call && !entry.cells.is_empty() { &made.expanded } else { &made.stored };
        let is_whole = made.is_listed_whole && self.has_continuations && !made.is_call;
        let is_cut = !entry.cells.is_empty() && entry.cells.len() < stored.len() && !is_whole;
        let drift = anchor(entry, made).map_or(0, |printed| printed.above(made.offset));
        self.in_cells(&entry.cells, stored, drift)
            .or((entry.cells.len() != stored.len() && !is_cut).then_some(Difference::Length))
            .or_else(|| self.in_marks(&entry.cells, &stored[..entry.cells.len().min(stored.len())]))
            .or_else(|| in_value(entry, made))
            .or_else(|| self.in_expansion(entry, made))
    }

    fn in_cells<'a>(
        self,
        cells: &'a [Cell],
        stored: &[Stored],
        drift: i16,
    ) -> Option<Difference<'a>> {
        let pairs = || cells.iter().zip(stored);
        let is_same = |cell: &Cell, stored: &Stored| {
            cell.octal.digits == BYTE * usize::from(stored.size)
                && (cell.octal.may_be(stored.value) || self.is_target(cell, stored, drift))
        };
        let word = pairs().find(|(cell, stored)| !is_same(cell, stored));
        word.map(|(cell, &stored)| Difference::Word(&cell.octal, stored)).or_else(|| {
            let mut addresses = pairs()
                .skip(1)
                .filter_map(|(cell, stored)| Some((cell.address.as_ref()?, stored.offset)));
            let is_wrong = |&(printed, offset): &(&Octal, u16)| {
                !self.is_address(printed, offset)
                    && !self.is_address(printed, offset.wrapping_add_signed(drift))
            };
            addresses.find(is_wrong).map(|(printed, offset)| Difference::Address(printed, offset))
        })
    }

    /// PAL-11 puts the mark on an instruction's first word, whichever word is relocated. OCR easily loses a mark,
    /// so a missing mark proves nothing.
    fn in_marks<'a>(self, cells: &[Cell], stored: &[Stored]) -> Option<Difference<'a>> {
        let is_marked =
            |(cell, it): (&Cell, &Stored)| cell.mark.is_some() && cell.octal.may_be(it.value);
        let is_surplus =
            cells.iter().zip(stored).any(is_marked) && stored.iter().all(|it| it.mark.is_none());
        let is_external = |mark: Option<u8>| mark.is_some_and(|it| it != RELOCATED);
        let is_other = self.marks_externals
            && cells
                .iter()
                .zip(stored)
                .any(|(cell, it)| is_external(cell.mark) != is_external(it.mark));
        (is_surplus || is_other).then_some(Difference::Marks)
    }

    /// A listing may show any part of an expansion, so each of its lines is looked up by its address.
    fn in_expansion<'a>(self, entry: &'a Entry<'_>, made: &LineOutput) -> Option<Difference<'a>> {
        let mut rest = &made.expanded[..];
        entry.expansion.iter().filter(|line| !line.is_flagged).find_map(|line| {
            let first = line.cells.first()?;
            let is_there = |it: &Stored| {
                first.address.as_ref().is_none_or(|address| address.may_be(it.offset))
            };
            rest = &rest[rest.iter().position(is_there).unwrap_or(rest.len())..];
            let (stored, later) = rest.split_at(line.cells.len().min(rest.len()));
            rest = later;
            self.in_cells(&line.cells, stored, 0).or_else(|| {
                line.cells.get(stored.len()).map(|cell| Difference::Surplus(&cell.octal))
            })
        })
    }

    pub fn disagrees(self, entry: &Entry<'_>, made: &LineOutput) -> bool {
        self.difference(entry, made).is_some() || made.has_error && !entry.is_flagged
    }

    /// How much disagrees. Addresses that are all off by the same amount count once.
    pub fn cost(self, listing: &Listing<'_>, trial: &Trial) -> usize {
        let (mut cost, mut drift) = (0, 0);
        for (entry, made) in listing.entries.iter().zip(&trial.made) {
            cost += usize::from(self.difference(entry, made).is_some())
                + usize::from(made.has_error && !entry.is_flagged);
            if let Some(printed) = anchor(entry, made) {
                cost +=
                    usize::from(std::mem::replace(&mut drift, printed.above(made.offset)) != drift);
            }
        }
        cost
    }
}

fn in_value<'a>(entry: &'a Entry<'_>, made: &LineOutput) -> Option<Difference<'a>> {
    let (printed, value) = entry.shown.as_ref().zip(made.value)?;
    let has_transfer = made.directive == Some(Action::End)
        && !statement::split(statement::without_comment(entry.source)).2.trim().is_empty();
    // With a label, some assemblers show its address instead.
    let is_label = !statement::split(entry.source).0.is_empty() && printed.may_be(made.offset);
    let is_checked = statement::assigned(entry.source).is_some()
        || has_transfer
        || made.directive == Some(Action::End) && printed.value > 1;
    (is_checked && !is_label && !printed.may_be(value)).then_some(Difference::Value(printed, value))
}

/// The address that is printed for an entry, where that address shows the location counter at the entry's start.
pub fn anchor<'a>(entry: &'a Entry<'_>, made: &LineOutput) -> Option<&'a Octal> {
    let (labels, name, _) = statement::split(entry.source);
    let shows_address =
        made.is_call || made.is_reserving() || !labels.is_empty() && name.is_empty();
    let address = entry
        .cells
        .first()
        .map_or(entry.shown.as_ref().filter(|_| shows_address), |cell| cell.address.as_ref());
    address.filter(|_| made.is_assembled)
}
