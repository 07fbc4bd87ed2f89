//! One line as the assembler read it, and what it stored.

use super::macros::Macro;
use super::module::Module;
use crate::assemble::statement_log::{Break, Cell, LineKind, LoggedLine, Row};
use crate::diagnostic::{Location, Related};
use crate::isa::{FieldKind, Mode, Permanent};
use crate::object::Place;
use crate::source::{FORM_FEED, Span};
use crate::syntax::{Head, SpannedStr, Syntax};

/// One line as the assembler read it, from a file or from an expansion.
#[derive(Clone, Copy, Debug)]
pub struct Statement<'a> {
    module: &'a Module,
    index: usize,
}

/// A word or a byte that a statement stores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Datum {
    /// The word's offset in the module's part of the section, which is what a listing shows.
    pub offset: u16,
    /// The word's address, if the program is linked or the section is the absolute one.
    pub address: Option<u16>,
    /// 2 for a word, and 1 for a byte.
    pub size: u16,
    /// The word's value as it was assembled.
    pub value: u16,
    /// The linker changes that value.
    pub is_relocated: bool,
    /// The word's value in memory. `None` for a relocated word of a program that has not been linked.
    pub linked_value: Option<u16>,
}

impl<'a> Statement<'a> {
    pub(crate) fn new(module: &'a Module, index: usize) -> Self {
        Self { module, index }
    }

    /// The whole line as it was assembled, with a macro's arguments in place.
    pub fn text(self) -> &'a str {
        self.module.data.sources.text(self.line().span)
    }

    /// Where the user wrote it. The range is empty, and stands at its operator.
    pub fn location(self) -> Location {
        self.module.data.sources.locate(Span::at(self.line().statement))
    }

    /// Where the user wrote its whole line.
    pub fn range(self) -> Location {
        self.module.data.sources.locate(self.line().span)
    }

    /// The macro calls, repeats and inclusions that led to it, from the inside out.
    pub fn calls(self) -> Vec<Related> {
        let places = self.module.data.sources.trace_back(Span::at(self.line().statement));
        places.into_iter().filter(|place| place.is_call).collect()
    }

    /// How many macro calls, repeats and included files it is inside.
    pub fn depth(self) -> usize {
        self.line().depth.into()
    }

    /// Whether a conditional kept it from being assembled.
    pub fn is_skipped(self) -> bool {
        self.line().kind == LineKind::Skipped
    }

    /// Whether the statement has an error flag.
    #[doc(hidden)]
    pub fn has_errors(self) -> bool {
        self.line().flags.errors().next().is_some()
    }

    /// A number that is the same for the statements of one block of local labels.
    #[doc(hidden)]
    pub fn local_block(self) -> u32 {
        self.line().local_block
    }

    /// The address mode of the operand that has the byte at `offset` of its text: the mode's syntax, name and meaning.
    #[doc(hidden)]
    pub fn address_mode_at(self, offset: usize) -> Option<[&'static str; 3]> {
        let mut syntax = self.module.syntax();
        let Permanent::Instruction(id) = self.operator(&mut syntax)? else { return None };
        let whole = SpannedStr { text: self.text(), start: self.line().span.start };
        let (line, at) =
            (syntax.line(whole.from(self.line().statement)), whole.start + offset as u32);
        let index = syntax
            .statement(&line)
            .operands()
            .position(|operand| (operand.span().start..=operand.span().end).contains(&at))?;
        let field = id.get().fields.get(index).filter(|field| field.kind == FieldKind::Address)?;
        Some(Mode::decode(field.extract(self.data().next()?.value))?.0.description())
    }

    /// The name of its section, which is empty for the unnamed one.
    pub fn section(self) -> String {
        self.module.section_name(self.place().section)
    }

    /// The statement's offset in the module's part of that section.
    pub fn offset(self) -> u16 {
        self.place().offset
    }

    /// The statement's address, if the program is linked or the section is the absolute one.
    pub fn address(self) -> Option<u16> {
        self.module.address(self.place())
    }

    /// The words and bytes that it stores. Those of a macro call belong to its [`Self::expansion`].
    pub fn data(self) -> impl Iterator<Item = Datum> + 'a {
        self.rows().iter().filter(|row| row.cell.size() > 0).map(move |row| {
            let (address, is_byte) = (self.module.address(row.place), row.cell == Cell::Byte);
            let value = if is_byte { row.value & 0xff } else { row.value };
            let in_memory = || match (self.module.image()?, address?) {
                (image, address) if let segment @ 1.. = self.segment() => {
                    let offset =
                        address.wrapping_sub(image.overlay_ranges().nth(segment - 1)?.start as u16);
                    let word = image.overlay_word(segment, offset & !1)?;
                    Some(if is_byte {
                        word.to_le_bytes()[usize::from(offset % 2)].into()
                    } else {
                        word
                    })
                }
                (image, address) if is_byte => image.byte(address).map(u16::from),
                (image, address) => image.word(address),
            };
            let is_relocated = row.relocation.is_some();
            let linked_value = if is_relocated { in_memory() } else { Some(value) };
            Datum {
                offset: row.place.offset,
                address,
                size: row.cell.size(),
                value,
                is_relocated,
                linked_value,
            }
        })
    }

    /// The macro that the statement calls.
    pub fn called_macro(self) -> Option<Macro<'a>> {
        self.module
            .macro_index()
            .by_statement
            .get(&self.index)
            .map(|&index| Macro::new(self.module, index))
    }

    /// The statements that this statement brings in, at any depth: a macro's expansion or an included file. The
    /// rounds of a repeat follow the repeat's closing line.
    pub fn expansion(self) -> impl Iterator<Item = Self> + 'a {
        let following = (self.index + 1..self.module.data.log.lines().len())
            .map(move |index| Self { index, ..self });
        following.take_while(move |statement| statement.depth() > self.depth())
    }

    /// The statement's instruction or directive. `syntax` is the module's.
    pub(crate) fn operator(self, syntax: &mut Syntax) -> Option<Permanent> {
        let whole = SpannedStr { text: self.text(), start: self.line().span.start };
        let is_read =
            !self.is_skipped() && (whole.start..whole.span().end).contains(&self.line().statement);
        match is_read.then(|| syntax.line(whole.from(self.line().statement)).head)? {
            Head::Operator(operator) => Some(operator),
            _ => None,
        }
    }

    /// The number of the overlay segment that it is in, or 0 for the root.
    pub(crate) fn segment(self) -> usize {
        self.module.segments.get(self.place().section.index()).copied().unwrap_or(0)
    }

    pub(crate) fn line(self) -> &'a LoggedLine {
        &self.module.data.log.lines()[self.index]
    }

    pub(crate) fn rows(self) -> &'a [Row] {
        self.module.data.log.rows(self.index)
    }

    /// The statement's line in the file or in the macro's body, even if its operator is an argument.
    pub(crate) fn written_line(self) -> Location {
        self.module.data.sources.locate(Span::at(self.line().span.end))
    }

    /// The file and the line that its text comes from. For an expansion, that is in the macro's body.
    pub(crate) fn origin(self) -> (&'a str, usize) {
        self.module.data.sources.line(self.line().span.end)
    }

    fn place(self) -> Place {
        self.rows().first().map_or(self.line().counter, |row| row.place)
    }

    /// What the statement does to the pages of the listing.
    pub(crate) fn breaks(self) -> impl Iterator<Item = &'a Break> {
        let breaks = self.module.data.log.breaks();
        let from_here = breaks[breaks.partition_point(|&(line, _)| line < self.index)..].iter();
        from_here.take_while(move |&&(line, _)| line == self.index).map(|(_, change)| change)
    }

    /// Whether a form feed comes just before it, and whether one ends it.
    pub(crate) fn form_feeds(self) -> [bool; 2] {
        let (before, rest) = self.module.data.sources.around(self.line().span.start);
        [before.as_bytes().last(), rest.as_bytes().get(self.line().span.len())]
            .map(|byte| byte == Some(&FORM_FEED))
    }
}
