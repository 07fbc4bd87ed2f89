//! From the tokens of `lines` to statements.

use std::ops::Range;

use super::grammar::{self, GaveUp, Rule};
use super::operands::Interner;
use super::pieces::{self, Piece};
use super::tree::{Block, Body, Field, Stored, Text};
use crate::isa::{Action, Isa, Permanent};
use crate::radix50::Name;
use crate::source::Span;

pub fn parse(pieces: &[Piece<'_>], isa: Isa, strict: bool) -> Result<Block, GaveUp> {
    // Guessing generously saves growing, and memory that is never touched costs nothing.
    let lines = pieces::size(pieces) / 12;
    let (statements, fields) = (Vec::with_capacity(lines), Vec::with_capacity(2 * lines));
    let block = Block { statements, fields, ..Block::default() };
    let mut builder =
        Builder { isa, block, interner: Interner::new(lines / 8), fields: Vec::new(), code_end: 0 };
    for piece in pieces {
        builder.piece(piece, strict)?;
    }
    Ok(Block { operands: builder.interner.finish()?, ..builder.block })
}

struct Builder<'a> {
    isa: Isa,
    block: Block,
    interner: Interner<'a>,
    /// The current line's fields.
    fields: Vec<Range<usize>>,
    /// Where the current line's comment starts, or that line's end.
    code_end: usize,
}

impl<'a> Builder<'a> {
    fn push(&mut self, span: Span, body: Body) {
        self.block.statements.push(Stored {
            span,
            body,
            fields_end: self.block.fields.len() as u32,
        });
    }

    fn piece(&mut self, piece: &Piece<'a>, strict: bool) -> Result<(), GaveUp> {
        if let Some(source) = piece.opens_source {
            self.push(source, Body::SourceStart);
        }
        let (first, fields_end) = (self.block.statements.len(), self.block.fields.len() as u32);
        self.lines(piece)?;
        let marker = |span: Span, body: Body| Stored { span, body, fields_end };
        // Outside strict mode a comment may be of any length, and half a statement is worthless.
        if let Some(excess) = piece.excess.filter(|_| strict || self.code_end == piece.text.len()) {
            if !strict {
                self.block.statements.truncate(first);
                self.block.fields.truncate(fields_end as usize);
            }
            self.block.statements.insert(first, marker(excess, Body::TooLong));
        }
        Ok(())
    }

    fn lines(&mut self, piece: &Piece<'a>) -> Result<(), GaveUp> {
        let text = piece.lines();
        let (mut word, mut assigned) = (None, false);
        for (rule, range) in grammar::tokens(Rule::lines, &text)? {
            match rule {
                Rule::word => {
                    if let Some(label) = word.replace(range) {
                        self.named(piece, label, Body::Label);
                    }
                }
                Rule::assigned => assigned = true,
                Rule::field => self.fields.push(range),
                Rule::ending => {
                    self.code_end = range.start;
                    self.statement(piece, &text, word.take().unwrap_or_default(), assigned)?;
                    self.fields.clear();
                    assigned = false;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn named(&mut self, piece: &Piece<'a>, word: Range<usize>, body: fn(Name) -> Body) {
        if word.is_empty() {
            return self
                .push(Span::within(piece.start, word.start..word.start + 1), Body::Nameless);
        }
        let body = Name::of_symbol(&piece.text[word.clone()]).map_or(Body::BadName, body);
        self.push(Span::within(piece.start, word), body);
    }

    fn statement(
        &mut self,
        piece: &Piece<'a>,
        text: &str,
        word: Range<usize>,
        assigned: bool,
    ) -> Result<(), GaveUp> {
        if assigned {
            self.operands(piece, text)?;
            self.named(piece, word, Body::Assignment);
            return Ok(());
        }
        let span = Span::within(piece.start, word.clone());
        let body = match Name::of_symbol(&text[word.clone()]).and_then(|name| self.isa.lookup(name))
        {
            Some(Permanent::Directive(action @ (Action::Ascii | Action::Radix50))) => {
                self.code_end = word.end + self.text(&text[word.end..], span.end)?;
                self.push(span, Body::Text(action, self.block.texts.len() as u32 - 1));
                return Ok(());
            }
            Some(Permanent::Directive(action)) => Body::Directive(action),
            Some(Permanent::Instruction(id)) => Body::Instruction(id),
            None => {
                self.fields[0].start = word.start;
                Body::ImpliedWord
            }
        };
        if self.operands(piece, text)? || body != Body::ImpliedWord {
            self.push(span, body);
        }
        Ok(())
    }

    /// Stores the line's fields as operands, and says whether there are any.
    fn operands(&mut self, piece: &Piece<'a>, text: &str) -> Result<bool, GaveUp> {
        if matches!(&self.fields[..], [only] if only.is_empty()) {
            return Ok(false);
        }
        let mut ends_on_quote = false;
        for field in &mut self.fields {
            // Without the padding before a comment, more operands are alike.
            let bytes = &text.as_bytes()[field.clone()];
            let size =
                bytes.iter().rposition(|byte| !b" \t".contains(byte)).map_or(0, |last| last + 1);
            ends_on_quote |= matches!(bytes[..size], [.., b'\'' | b'"'] | [.., b'"', _]);
            field.end = field.start + size;
        }
        if ends_on_quote {
            self.quoted_fields(text)?;
        }
        for field in &self.fields {
            let operand = self.interner.intern(&piece.text[field.clone()])?;
            self.block.fields.push(Field { start: piece.start + field.start as u32, operand });
        }
        Ok(true)
    }

    fn quoted_fields(&mut self, text: &str) -> Result<(), GaveUp> {
        let start = self.fields[0].start;
        self.fields.clear();
        for (rule, range) in grammar::tokens(Rule::quoted_fields, &text[start..])? {
            match rule {
                Rule::quoted_field => self.fields.push(start + range.start..start + range.end),
                Rule::ending => self.code_end = start + range.start,
                _ => {}
            }
        }
        Ok(())
    }

    /// Reads the rest of a line again, now that commas and semicolons may be text.
    fn text(&mut self, rest: &str, start: u32) -> Result<usize, GaveUp> {
        let (mut text, mut code_end) = (Text::default(), 0);
        for (rule, range) in grammar::tokens(Rule::text, rest)? {
            let span = Span::within(start, range.clone());
            match rule {
                Rule::delimiter => text.delimiter = Some(span),
                Rule::content => text.content = span,
                Rule::closing => text.closed = true,
                Rule::surplus => text.surplus = Some(span),
                Rule::ending => code_end = range.start,
                _ => {}
            }
        }
        self.block.texts.push(text);
        Ok(code_end)
    }
}
