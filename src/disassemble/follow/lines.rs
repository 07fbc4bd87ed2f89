//! Cutting traced memory into statements, with their labels and comments.

use std::collections::BTreeSet;

use super::Memory;
use super::hints::Hints;
use super::map::{Cell, Map, Origin};
use super::names::Names;
use super::strings::is_printing;
use crate::disassemble::source::{self, DELIMITERS, Line, Text};
use crate::image::HALT_ADDRESS;
use crate::isa::Isa;

const WORDS_PER_LINE: usize = 4;
const BYTES_PER_LINE: usize = 8;

/// PAL-11R has no way to repeat a word. So many zeros fill 72 columns.
const ZEROS_PER_LINE: usize = 24;

/// A longer run of zeros gets longer lines, as far as the assembler takes them.
const LINES_OF_ZEROS: usize = 4;
const MAX_ZEROS_PER_LINE: usize = 2000;

const COMMENT_WIDTH: usize = 70;

struct Writer<'a> {
    memory: &'a Memory<'a>,
    map: &'a Map,
    is_text: &'a [bool],
    names: &'a Names,
    hints: &'a Hints,
    /// Each address that an instruction reads, writes or has as a constant, with that instruction's address.
    uses: BTreeSet<(u16, u16)>,
}

pub fn write(
    memory: &Memory<'_>,
    map: &Map,
    is_text: &[bool],
    names: &Names,
    hints: &Hints,
) -> Text {
    let named = memory.traced(map).flat_map(|(address, decoded)| {
        decoded.data_operands().iter().filter_map(move |operand| Some((operand.target()?, address)))
    });
    let uses = named
        .chain(names.constants.iter().map(|&(address, constant)| (constant, address)))
        .collect();
    let (writer, image, mut text) =
        (Writer { memory, map, is_text, names, hints, uses }, memory.image, Text::default());
    let mut next = image.addresses().next();
    while let Some(address) = next {
        let mut lines =
            match memory.instruction(address).filter(|_| map.cell(address) == Cell::Instruction) {
                Some(decoded) if memory.isa.has(decoded.instruction) => {
                    text.used.include(decoded.instruction);
                    let mut line = Line::instruction(address, decoded, |operand, value| {
                        names.value(address, operand, value)
                    });
                    line.comment.extend(
                        super::requests::name(memory, map, address, decoded)
                            .map(|name| format!(" {name}")),
                    );
                    line.comment.extend(
                        map.dispatched
                            .get(&address)
                            .map(|&routine| format!(" {}", names.address(routine))),
                    );
                    vec![line]
                }
                Some(decoded) => {
                    let words = decoded.words.iter().map(|word| format!("{word:o}"));
                    let set = Isa::of(decoded.instruction);
                    let comment = format!(" {} with --isa {set}", source::alone(decoded));
                    vec![Line { comment, ..Line::words(address, &Vec::from_iter(words)) }]
                }
                None => writer.data(address),
            };
        let size: usize = lines.iter().map(|line| line.size).sum();
        (lines[0].label, lines[0].heading) =
            (names.labels.get(&address).cloned(), writer.heading(address, size));
        text.lines.append(&mut lines);
        next = (address..=u16::MAX).skip(size).find(|&address| memory.holds(address));
    }
    for (address, named) in &names.assigned {
        let assignment = format!("{}={address:o}", named.name);
        let comment =
            hints.comments.get(address).map_or(named.meaning.clone(), |lines| lines.join(" "));
        text.assignments
            .push(format!("{assignment:40};{comment}").trim_end_matches([' ', ';']).to_owned());
    }
    text.transfer = (image.transfer != HALT_ADDRESS).then(|| names.address(image.transfer));
    text
}

impl Writer<'_> {
    /// The data from `address` on, as far as it is of one kind and has no label or comment.
    fn stretch(&self, address: u16, most: usize) -> Vec<u8> {
        let kind = |at: u16| {
            (
                self.is_text[usize::from(at)],
                self.map.arguments.contains(&(at & !1)),
                self.names.pointers.contains(&(at & !1)),
            )
        };
        let goes_on = |&at: &u16| {
            let is_marked =
                self.names.labels.contains_key(&at) || self.hints.comments.contains_key(&at);
            at == address || !is_marked && !self.map.is_code(at) && kind(at) == kind(address)
        };
        (address..=u16::MAX)
            .take(most)
            .take_while(goes_on)
            .map_while(|at| self.memory.image.byte(at))
            .collect()
    }

    /// At least one line.
    fn data(&self, address: u16) -> Vec<Line> {
        if self.names.pointers.contains(&address) {
            let target = self.memory.image.word(address).unwrap_or_default();
            return vec![Line::words(address, &[self.names.address(target)])];
        }
        let bytes = self.stretch(address, DELIMITERS.len() - 1);
        if self.is_text[usize::from(address)] {
            let alike =
                bytes.chunk_by(|&a, &b| is_printing(a) == is_printing(b)).next().unwrap_or(&bytes);
            return vec![match is_printing(bytes[0]) {
                true => Line::string(address, alike),
                false => Line::bytes(address, &alike[..alike.len().min(BYTES_PER_LINE)]),
            }];
        } else if address % 2 == 1 || bytes.len() == 1 {
            return vec![Line::bytes(address, &bytes[..1])];
        }
        let words = bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair));
        let words: Vec<_> = words.collect();
        let zeros_at = |index: usize| words[index..].starts_with(&[0; WORDS_PER_LINE]);
        if zeros_at(0) {
            return self.zeros(address);
        }
        let count = (1..words.len().min(WORDS_PER_LINE))
            .find(|&index| zeros_at(index))
            .unwrap_or(WORDS_PER_LINE);
        vec![Line::words(
            address,
            &Vec::from_iter(words.iter().take(count).map(|word| format!("{word:o}"))),
        )]
    }

    fn zeros(&self, address: u16) -> Vec<Line> {
        let size =
            (address..=u16::MAX).take_while(|&at| self.memory.image.byte(at) == Some(0)).count();
        let zeros = vec!["0".to_owned(); self.stretch(address, size).len() / 2];
        let per_line =
            zeros.len().div_ceil(LINES_OF_ZEROS).clamp(ZEROS_PER_LINE, MAX_ZEROS_PER_LINE);
        let addresses = (address..=u16::MAX).step_by(2 * per_line);
        addresses
            .zip(zeros.chunks(per_line))
            .map(|(address, zeros)| Line::words(address, zeros))
            .collect()
    }

    /// The user's comments on `size` bytes, and what leads to a routine or uses data there.
    fn heading(&self, address: u16, size: usize) -> Vec<String> {
        let comments = self
            .hints
            .comments
            .range(address..)
            .take_while(|&(&at, _)| usize::from(at - address) < size);
        let mut heading: Vec<_> = comments.flat_map(|(_, lines)| lines.clone()).collect();
        let origins = Vec::from_iter(self.map.origins.get(&address).into_iter().flatten().copied());
        for alike in origins.chunk_by(|a, b| std::mem::discriminant(a) == std::mem::discriminant(b))
        {
            let lead = match alike[0] {
                Origin::Start => "The program starts here",
                Origin::Hint => "An entry point",
                Origin::Vector(_) => "Entered through the vector at",
                Origin::Call(_) => "Called from",
                Origin::Table(_) => "Reached through the table at",
                Origin::Pointer(_) => "Its address is at",
                Origin::Guess if origins.len() > 1 => continue,
                Origin::Guess => "Nothing was seen to lead here, but it reads as code",
            };
            let places = alike.iter().filter_map(|origin| match *origin {
                Origin::Vector(at) | Origin::Table(at) => Some(self.names.address(at)),
                Origin::Call(at) | Origin::Pointer(at) => Some(self.in_routine(at)),
                _ => None,
            });
            heading.append(&mut wrapped(lead, &Vec::from_iter(places)));
        }
        let users: Vec<_> = self
            .uses
            .range((address, 0)..=(address, u16::MAX))
            .map(|&(_, user)| self.in_routine(user))
            .collect();
        if !users.is_empty() && !self.map.is_code(address) {
            heading.append(&mut wrapped("Used at", &users));
        }
        heading
    }

    /// An address, with the name of the routine that contains the address.
    fn in_routine(&self, address: u16) -> String {
        match self.map.origins.range(..=address).next_back().filter(|_| self.map.is_code(address)) {
            Some((&routine, _)) => format!("{address:06o} ({})", self.names.address(routine)),
            None => format!("{address:06o}"),
        }
    }
}

fn wrapped(lead: &str, items: &[String]) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), lead.to_owned());
    for (index, item) in items.iter().enumerate() {
        if line.len() + item.len() + 2 > COMMENT_WIDTH {
            lines.push(std::mem::replace(&mut line, " ".into()));
        }
        line += &format!(" {item}{}", if index + 1 < items.len() { "," } else { "" });
    }
    lines.push(line);
    lines
}
