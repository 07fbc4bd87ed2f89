//! Finding the dummies in the body of a macro or a repeat.

use crate::limits::LINE_LENGTH;
use crate::source::{FORM_FEED, Span, line_end};
use crate::syntax::grammar::Rule;
use crate::syntax::names::Identifier;
use crate::syntax::parser::Syntax;
use crate::syntax::spanned_str::SpannedStr;

/// A place in a body where an argument goes.
#[derive(Clone, Copy)]
pub struct Substitution {
    /// Which of the dummies it is.
    pub index: usize,
    pub name: Span,
    /// The name, with an apostrophe on either side if there is one.
    pub replaced: Span,
}

/// How much of `text` to parse, in whole lines, and how much to move on by. Past the limit for a
/// line there is only a comment, or an error.
fn first_chunk(text: &str) -> (usize, usize) {
    match memchr::memrchr2(b'\n', FORM_FEED, &text.as_bytes()[..text.len().min(LINE_LENGTH)]) {
        Some(end) => (end + 1, end + 1),
        None => (
            text.floor_char_boundary(LINE_LENGTH),
            line_end(text).map_or(text.len(), |end| end + 1),
        ),
    }
}

impl Syntax {
    pub fn substitutions(
        &mut self,
        mut body: SpannedStr<'_>,
        dummies: &[Identifier],
    ) -> Vec<Substitution> {
        let rule = if self.names.are_long() { Rule::long_template } else { Rule::template };
        let (mut substitutions, mut joiner) = (Vec::<Substitution>::new(), None);
        while !body.text.is_empty() && !dummies.is_empty() {
            let (parsed, taken) = first_chunk(body.text);
            for &(rule, relative) in self.memo.tokens(rule, &body.text[..parsed]) {
                let name = relative.at(body.start);
                match (rule, substitutions.last_mut()) {
                    (Rule::joiner, Some(last)) if last.name.end + 1 == name.start => {
                        last.replaced.end = name.start
                    }
                    (Rule::joiner, _) => joiner = Some(name.start),
                    (Rule::symbol | Rule::long_symbol, _) => {
                        let found = self.names.identify_any(body.part(relative).text);
                        let replaced = Span {
                            start: name.start - u32::from(joiner == Some(name.start)),
                            ..name
                        };
                        let index = dummies.iter().position(|&dummy| Some(dummy) == found);
                        substitutions.extend(index.map(|index| Substitution {
                            index,
                            name,
                            replaced,
                        }));
                    }
                    _ => {}
                }
            }
            body = body.from(body.start + taken as u32);
        }
        substitutions
    }
}
