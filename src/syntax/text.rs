//! The operand of a directive that takes delimited text.

use super::grammar::{Rule, Token};
use crate::source::Span;

#[derive(Clone, Copy, Default)]
pub struct Text {
    pub delimiter: Option<Span>,
    pub content: Span,
    pub closed: bool,
    pub surplus: Option<Span>,
    pub has_comment: bool,
}

impl Text {
    pub(super) fn new(tokens: &[Token], start: u32) -> Self {
        let mut text = Self::default();
        for &(rule, relative) in tokens {
            match rule {
                Rule::delimiter => text.delimiter = Some(relative.at(start)),
                Rule::content => text.content = relative.at(start),
                Rule::closing => text.closed = true,
                Rule::surplus => text.surplus = Some(relative.at(start)),
                Rule::remark => text.has_comment = true,
                _ => {}
            }
        }
        text
    }
}
