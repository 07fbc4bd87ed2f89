//! From the tokens of `lines` to statements.

use std::borrow::Cow;
use std::ops::Range;

use super::grammar::{self, GaveUp, Rule};
use super::operands::Interner;
use super::pieces::Piece;
use super::tree::{Block, Body, Field, Stored, Text};
use crate::isa::{Action, Isa, Permanent};
use crate::radix50::Name;
use crate::source::Span;

pub fn parse(pieces: &[Piece<'_>], isa: Isa, strict: bool) -> Result<Block, GaveUp> {
    let mut builder = Builder { isa, block: Block::default(), interner: Interner::default() };
    for piece in pieces {
        builder.piece(piece, strict)?;
    }
    Ok(Block { operands: builder.interner.finish()?, ..builder.block })
}

struct Builder<'a> {
    isa: Isa,
    block: Block,
    interner: Interner<'a>,
}

/// What has been read of a line since its last label.
#[derive(Default)]
struct Line {
    word: Option<Range<usize>>,
    equals: Option<Range<usize>>,
    fields: Vec<Range<usize>>,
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
        let code_end = self.lines(piece)?;
        let marker = |span: Span, body: Body| Stored { span, body, fields_end };
        let has_operator = self.block.statements[first..].iter().any(|statement| {
            matches!(
                statement.body,
                Body::Instruction(_) | Body::Directive(_) | Body::Text(..) | Body::Assignment(_)
            )
        });
        // Outside strict mode a comment may be of any length, and half a statement is worthless.
        if let Some(excess) = piece.excess.filter(|_| strict || code_end == piece.text.len()) {
            if !strict {
                self.block.statements.truncate(first);
                self.block.fields.truncate(fields_end as usize);
            }
            self.block.statements.insert(first, marker(excess, Body::TooLong));
        }
        if piece.opens_trailer && !has_operator {
            self.block.statements.insert(first, marker(Span::at(piece.start), Body::Trailer));
        }
        Ok(())
    }

    /// Returns where the last line's comment starts, or that line's end.
    fn lines(&mut self, piece: &Piece<'a>) -> Result<usize, GaveUp> {
        let ended = piece.text.ends_with(['\n', '\x0c']);
        let text = if ended { Cow::from(piece.text) } else { format!("{}\n", piece.text).into() };
        let (mut line, mut code_end) = (Line::default(), 0);
        for (rule, range) in grammar::tokens(Rule::lines, &text)? {
            match rule {
                Rule::word => line.word = Some(range),
                Rule::colon => match line.word.take() {
                    Some(word) => self.named(piece, word, Body::Label),
                    None => self.push(Span::within(piece.start, range), Body::StrayColon),
                },
                Rule::equals => line.equals = Some(range),
                Rule::field => line.fields.push(range),
                Rule::ending => {
                    code_end = self.statement(piece, &text, &mut line)?.unwrap_or(range.start);
                    line.fields.clear();
                }
                _ => {}
            }
        }
        Ok(code_end)
    }

    fn named(&mut self, piece: &Piece<'a>, word: Range<usize>, body: fn(Name) -> Body) {
        let body = Name::of_symbol(&piece.text[word.clone()]).map_or(Body::BadName, body);
        self.push(Span::within(piece.start, word), body);
    }

    /// Returns where the comment starts, if that is not where `lines` took it to.
    fn statement(
        &mut self,
        piece: &Piece<'a>,
        text: &str,
        line: &mut Line,
    ) -> Result<Option<usize>, GaveUp> {
        let (word, equals) = (line.word.take(), line.equals.take());
        if let (Some(word), Some(_)) = (&word, &equals) {
            self.fields(piece, &line.fields)?;
            self.named(piece, word.clone(), Body::Assignment);
            return Ok(None);
        }
        let name = word.clone().and_then(|word| Name::of_symbol(&text[word]));
        let head = word.or(equals).unwrap_or(line.fields[0].start..line.fields[0].start);
        let span = Span::within(piece.start, head.clone());
        let body = match name.and_then(|name| self.isa.lookup(name)) {
            Some(Permanent::Directive(action @ (Action::Ascii | Action::Radix50))) => {
                let code_end = self.text(&text[head.end..], span.end)?;
                self.push(span, Body::Text(action, self.block.texts.len() as u32 - 1));
                return Ok(Some(head.end + code_end));
            }
            Some(Permanent::Directive(action)) => Body::Directive(action),
            Some(Permanent::Instruction(id)) => Body::Instruction(id),
            None => {
                line.fields[0].start = head.start;
                Body::ImpliedWord
            }
        };
        if self.fields(piece, &line.fields)? || body != Body::ImpliedWord {
            self.push(span, body);
        }
        Ok(None)
    }

    /// Stores the operands, and says whether there are any.
    fn fields(&mut self, piece: &Piece<'a>, fields: &[Range<usize>]) -> Result<bool, GaveUp> {
        if matches!(fields, [only] if only.is_empty()) {
            return Ok(false);
        }
        for field in fields {
            let operand = self.interner.intern(&piece.text[field.clone()])?;
            self.block.fields.push(Field { start: piece.start + field.start as u32, operand });
        }
        Ok(true)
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
