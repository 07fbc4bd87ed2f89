//! What a statement asks the pass to do next. Only the pass changes the input.

use crate::input::Insert;
use crate::source::Span;
use crate::syntax::Identifier;

pub enum Flow {
    Next,
    /// Read the rest of this line, from this offset, as a statement.
    Rest(u32),
    /// Pass over the lines up to this offset, which the statement has taken in, and then read this.
    Skip(u32, Option<Box<Insert>>),
    Call(Box<Insert>),
    /// The block that the statement opens runs on past the end of the expansion that it is in.
    JoinBlock,
    /// Leave the innermost macro or repeat.
    Exit,
    /// The span is the file's name.
    Include(Span),
    Library(Span),
    /// With a library to look in, which need not exist.
    LoadMacros(Option<Span>, Vec<(Identifier, Span)>),
    /// Look in the macro libraries for the statement's operator, and then read the statement again.
    LoadOperator(Identifier),
    /// Pass over all up to the next copy of this character, which is at the span.
    Remark(char, Span),
    /// The rest of this source is not source.
    Trailer,
    End,
}
