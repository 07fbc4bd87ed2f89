//! What follows the directives that have a rule of their own.

use std::borrow::Cow;

use super::arguments::{self, Argument, Passage};
use super::floats;
use crate::float::Decimal;
use crate::limits::LINE_LENGTH;
use crate::source::Span;
use crate::syntax::extent::Extent;
use crate::syntax::grammar::{Rule, Token};
use crate::syntax::names::Identifier;
use crate::syntax::parser::Syntax;
use crate::syntax::stretch::Stretch;

/// What a condition takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arity {
    Nothing,
    Expression,
    OnePassage,
    TwoPassages,
}

/// A piece of a text directive's operand.
pub struct Piece<'a> {
    pub stretch: Stretch<'a>,
    /// It is an expression in brackets, rather than characters.
    pub is_code: bool,
    pub is_closed: bool,
}

fn find<'a>(tokens: &[Token], wanted: Rule, whole: Stretch<'a>) -> Option<Stretch<'a>> {
    tokens.iter().find(|(rule, _)| *rule == wanted).map(|&(_, extent)| whole.part(extent))
}

impl Syntax {
    /// What `rule` finds of each `wanted` kind. One that is missing is empty.
    fn parts<'a, const N: usize>(
        &mut self,
        rule: Rule,
        tail: Stretch<'a>,
        wanted: [Rule; N],
    ) -> [Stretch<'a>; N] {
        let tokens = self.memo.tokens(rule, tail.text);
        wanted.map(|wanted| find(tokens, wanted, tail).unwrap_or(Stretch { text: "", ..tail }))
    }

    /// The condition's name, and what follows its separator, comment and all.
    pub fn condition<'a>(&mut self, tail: Stretch<'a>) -> (Stretch<'a>, Stretch<'a>) {
        let [name, rest] = self.parts(Rule::condition, tail, [Rule::keyword, Rule::rest]);
        (name, tail.from(rest.start))
    }

    /// The library's name, if one stands in parentheses, and what follows it.
    pub fn library<'a>(&mut self, tail: Stretch<'a>) -> (Option<Span>, Stretch<'a>) {
        let [name, rest] = self.parts(Rule::from_library, tail, [Rule::keyword, Rule::rest]);
        ((!name.text.is_empty()).then(|| name.span()), tail.from(rest.start))
    }

    /// A condition's arguments, and what is left before any comment.
    pub fn condition_arguments<'a>(
        &mut self,
        arity: Arity,
        tail: Stretch<'a>,
    ) -> ([Option<Passage<'a>>; 2], Stretch<'a>) {
        let rule = match arity {
            Arity::Nothing => Rule::then_nothing,
            Arity::Expression => Rule::then_formula,
            Arity::OnePassage => Rule::then_one_value,
            Arity::TwoPassages => Rule::then_two_values,
        };
        let tokens = self.memo.tokens(rule, tail.text);
        let mut passages = arguments::passages(tokens, tail);
        ([passages.next(), passages.next()], find(tokens, Rule::rest, tail).unwrap_or(tail))
    }

    /// A symbol and one macro-style argument, and what is left before any comment.
    pub fn symbol_and_passage<'a>(
        &mut self,
        tail: Stretch<'a>,
    ) -> Option<(Argument<'a>, Stretch<'a>)> {
        let tokens = self.memo.tokens(Rule::symbol_and_value, tail.text);
        let (symbol, passage) =
            (find(tokens, Rule::keyword, tail)?, arguments::passages(tokens, tail).next());
        let name = Some((self.names.identify_any(symbol.text)?, symbol.span()));
        Some((Argument { name, is_created: false, passage }, find(tokens, Rule::rest, tail)?))
    }

    /// A symbol and an address, and what is left before any comment.
    pub fn symbol_and_address<'a>(
        &mut self,
        tail: Stretch<'a>,
    ) -> Option<((Identifier, Span), Stretch<'a>, Stretch<'a>)> {
        let wanted = [Rule::keyword, Rule::later_operand_text, Rule::rest];
        let [symbol, address, rest] = self.parts(Rule::symbol_and_address, tail, wanted);
        let name = self.names.identify_any(symbol.text).filter(|_| !symbol.text.is_empty())?;
        Some(((name, symbol.span()), address, rest))
    }

    /// MACRO V5 folds a delimiter but not the text, so a small letter is closed by its capital. Where
    /// no capital follows, the small letter closes it too.
    pub fn pieces<'a>(&mut self, tail: Stretch<'a>) -> Vec<Piece<'a>> {
        let (mut text, mut pieces) = (Cow::Borrowed(tail.text), Vec::<Piece<'a>>::new());
        'parse: loop {
            for &(rule, extent) in self.memo.tokens(Rule::pieces, &text) {
                let (range, found) = (extent.range(), &text[extent.range()]);
                match (rule, pieces.last_mut()) {
                    (Rule::delimiter, _)
                        if found.as_bytes()[0].is_ascii_lowercase()
                            && text[range.end..]
                                .split(found)
                                .next()
                                .is_some_and(|own| own.contains(&found.to_ascii_uppercase())) =>
                    {
                        text.to_mut()[range].make_ascii_uppercase();
                        pieces.clear();
                        continue 'parse;
                    }
                    (Rule::code | Rule::content, _) => pieces.push(Piece {
                        stretch: tail.part(extent),
                        is_code: rule == Rule::code,
                        is_closed: true,
                    }),
                    (Rule::unclosed, Some(last)) => last.is_closed = false,
                    _ => {}
                }
            }
            return pieces;
        }
    }

    /// Each item of a list, and its value if it is a floating-point number.
    pub fn floats<'a>(&mut self, tail: Stretch<'a>) -> Vec<(Stretch<'a>, Option<Decimal>)> {
        let (mut number, mut first, mut items) = (Decimal::default(), None, Vec::new());
        for &(rule, extent) in self.memo.tokens(Rule::floats, tail.text) {
            match rule {
                Rule::no_float => items.push((tail.part(extent), None)),
                Rule::float => {
                    let whole = Extent::new(
                        first.take().unwrap_or(extent.range().start)..extent.range().end,
                    );
                    items.push((tail.part(whole), Some(std::mem::take(&mut number))));
                }
                _ => {
                    first.get_or_insert(extent.range().start);
                    floats::add_part(&mut number, rule, tail.part(extent).text);
                }
            }
        }
        items
    }

    /// An expression, what is left after it, and the comment.
    pub fn notice<'a>(&mut self, tail: Stretch<'a>) -> [Stretch<'a>; 3] {
        self.parts(Rule::notice, tail, [Rule::evaluated, Rule::rest, Rule::heading])
    }

    /// The module's name, and the text after it.
    pub fn title<'a>(&mut self, tail: Stretch<'a>) -> [Stretch<'a>; 2] {
        self.parts(Rule::title, tail, [Rule::title_name, Rule::heading])
    }

    pub fn subtitle<'a>(&mut self, tail: Stretch<'a>) -> Stretch<'a> {
        self.parts(Rule::subtitle, tail, [Rule::heading])[0]
    }

    /// What there is before any comment, from its first character that counts.
    pub fn leftover<'a>(&mut self, tail: Stretch<'a>) -> Stretch<'a> {
        self.parts(
            Rule::then_nothing,
            Stretch { text: &tail.text[..tail.text.floor_char_boundary(LINE_LENGTH)], ..tail },
            [Rule::rest],
        )[0]
    }

    /// The character that opens a long comment.
    pub fn remark_delimiter<'a>(&mut self, tail: Stretch<'a>) -> Stretch<'a> {
        self.parts(Rule::long_remark, tail, [Rule::delimiter])[0]
    }
}
