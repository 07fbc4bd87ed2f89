//! What follows the directives that have a rule of their own.

use std::borrow::Cow;

use super::arguments::{self, ListEntry, MacroArgument};
use super::floats;
use crate::float::Decimal;
use crate::isa::Condition;
use crate::limits::LINE_LENGTH;
use crate::source::Span;
use crate::syntax::grammar::{Rule, Token};
use crate::syntax::names::Identifier;
use crate::syntax::parser::Syntax;
use crate::syntax::relative_span::RelativeSpan;
use crate::syntax::spanned_str::SpannedStr;

/// What a condition takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arity {
    Nothing,
    Expression,
    OneArgument,
    TwoArguments,
}

impl Arity {
    pub fn of(condition: Condition) -> Self {
        match condition {
            Condition::FirstPass | Condition::SecondPass => Self::Nothing,
            Condition::Blank | Condition::NotBlank => Self::OneArgument,
            Condition::Identical | Condition::Different => Self::TwoArguments,
            Condition::Zero
            | Condition::Nonzero
            | Condition::Less
            | Condition::LessOrEqual
            | Condition::Greater
            | Condition::GreaterOrEqual
            | Condition::Defined
            | Condition::Undefined => Self::Expression,
        }
    }
}

/// A piece of a text directive's operand.
pub struct Piece<'a> {
    pub spanned: SpannedStr<'a>,
    /// The piece is an expression in brackets, rather than characters.
    pub is_code: bool,
    pub is_closed: bool,
}

fn find<'a>(tokens: &[Token], wanted: Rule, whole: SpannedStr<'a>) -> Option<SpannedStr<'a>> {
    tokens.iter().find(|(rule, _)| *rule == wanted).map(|&(_, relative)| whole.part(relative))
}

impl Syntax {
    /// What `rule` finds of each `wanted` kind. One that is missing is empty.
    fn parts<'a, const N: usize>(
        &mut self,
        rule: Rule,
        operands: SpannedStr<'a>,
        wanted: [Rule; N],
    ) -> [SpannedStr<'a>; N] {
        let tokens = self.memo.tokens(rule, operands.text);
        wanted.map(|wanted| {
            find(tokens, wanted, operands).unwrap_or(SpannedStr { text: "", ..operands })
        })
    }

    /// The condition's name, and what follows its separator, comment and all.
    pub fn condition<'a>(&mut self, operands: SpannedStr<'a>) -> (SpannedStr<'a>, SpannedStr<'a>) {
        let [name, rest] = self.parts(Rule::condition, operands, [Rule::keyword, Rule::rest]);
        (name, operands.from(rest.start))
    }

    /// The library's name, if one stands in parentheses, and what follows it.
    pub fn library<'a>(&mut self, operands: SpannedStr<'a>) -> (Option<Span>, SpannedStr<'a>) {
        let [name, rest] = self.parts(Rule::from_library, operands, [Rule::keyword, Rule::rest]);
        ((!name.text.is_empty()).then(|| name.span()), operands.from(rest.start))
    }

    /// A condition's arguments, and what is left before any comment.
    pub fn condition_arguments<'a>(
        &mut self,
        arity: Arity,
        operands: SpannedStr<'a>,
    ) -> ([Option<MacroArgument<'a>>; 2], SpannedStr<'a>) {
        let rule = match arity {
            Arity::Nothing => Rule::then_nothing,
            Arity::Expression => Rule::then_expression,
            Arity::OneArgument => Rule::then_one_value,
            Arity::TwoArguments => Rule::then_two_values,
        };
        let tokens = self.memo.tokens(rule, operands.text);
        let mut values = arguments::values(tokens, operands);
        ([values.next(), values.next()], find(tokens, Rule::rest, operands).unwrap_or(operands))
    }

    /// A symbol and one macro-style argument, and what is left before any comment.
    pub fn symbol_and_argument<'a>(
        &mut self,
        operands: SpannedStr<'a>,
    ) -> Option<(ListEntry<'a>, SpannedStr<'a>)> {
        let tokens = self.memo.tokens(Rule::symbol_and_value, operands.text);
        let (symbol, value) =
            (find(tokens, Rule::keyword, operands)?, arguments::values(tokens, operands).next());
        let name = Some((self.names.identify_any(symbol.text)?, symbol.span()));
        Some((ListEntry { name, is_created: false, value }, find(tokens, Rule::rest, operands)?))
    }

    /// A symbol and an address, and what is left before any comment.
    pub fn symbol_and_address<'a>(
        &mut self,
        operands: SpannedStr<'a>,
    ) -> Option<((Identifier, Span), SpannedStr<'a>, SpannedStr<'a>)> {
        let wanted = [Rule::keyword, Rule::macro11_operand_text, Rule::rest];
        let [symbol, address, rest] = self.parts(Rule::symbol_and_address, operands, wanted);
        let name = self.names.identify_any(symbol.text).filter(|_| !symbol.text.is_empty())?;
        Some(((name, symbol.span()), address, rest))
    }

    /// MACRO V5 folds a delimiter but not the text, so a small letter is closed by its capital. Where
    /// no capital follows, the small letter closes it too.
    pub fn pieces<'a>(&mut self, operands: SpannedStr<'a>) -> Vec<Piece<'a>> {
        let (mut text, mut pieces) = (Cow::Borrowed(operands.text), Vec::<Piece<'a>>::new());
        'parse: loop {
            for &(rule, relative) in self.memo.tokens(Rule::pieces, &text) {
                let (range, found) = (relative.range(), &text[relative.range()]);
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
                        spanned: operands.part(relative),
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
    pub fn floats<'a>(
        &mut self,
        operands: SpannedStr<'a>,
    ) -> Vec<(SpannedStr<'a>, Option<Decimal>)> {
        let (mut number, mut first, mut items) = (Decimal::default(), None, Vec::new());
        for &(rule, relative) in self.memo.tokens(Rule::floats, operands.text) {
            match rule {
                Rule::no_float => items.push((operands.part(relative), None)),
                Rule::float => {
                    let whole = RelativeSpan::new(
                        first.take().unwrap_or(relative.range().start)..relative.range().end,
                    );
                    items.push((operands.part(whole), Some(std::mem::take(&mut number))));
                }
                _ => {
                    first.get_or_insert(relative.range().start);
                    floats::add_part(&mut number, rule, operands.part(relative).text);
                }
            }
        }
        items
    }

    /// A file's name that has no delimiters, and what is left before any comment.
    pub fn bare_file_name<'a>(&mut self, operands: SpannedStr<'a>) -> [SpannedStr<'a>; 2] {
        self.parts(Rule::bare_file_name, operands, [Rule::plain, Rule::rest])
    }

    /// A packed decimal number's minus sign, plus sign and digits, the symbol for their count, and what is left.
    pub fn packed<'a>(&mut self, operands: SpannedStr<'a>) -> [SpannedStr<'a>; 5] {
        self.parts(
            Rule::packed,
            operands,
            [Rule::negative, Rule::positive, Rule::whole, Rule::keyword, Rule::rest],
        )
    }

    /// An expression, what is left after it, and the comment.
    pub fn notice<'a>(&mut self, operands: SpannedStr<'a>) -> [SpannedStr<'a>; 3] {
        self.parts(Rule::notice, operands, [Rule::evaluated, Rule::rest, Rule::heading])
    }

    /// The module's name, and the text after it.
    pub fn title<'a>(&mut self, operands: SpannedStr<'a>) -> [SpannedStr<'a>; 2] {
        self.parts(Rule::title, operands, [Rule::title_name, Rule::heading])
    }

    pub fn subtitle<'a>(&mut self, operands: SpannedStr<'a>) -> SpannedStr<'a> {
        self.parts(Rule::subtitle, operands, [Rule::heading])[0]
    }

    /// What there is before any comment, from its first character that counts.
    pub fn leftover<'a>(&mut self, operands: SpannedStr<'a>) -> SpannedStr<'a> {
        self.parts(
            Rule::then_nothing,
            SpannedStr {
                text: &operands.text[..operands.text.floor_char_boundary(LINE_LENGTH)],
                ..operands
            },
            [Rule::rest],
        )[0]
    }

    /// The character that opens a long comment.
    pub fn remark_delimiter<'a>(&mut self, operands: SpannedStr<'a>) -> SpannedStr<'a> {
        self.parts(Rule::long_remark, operands, [Rule::delimiter])[0]
    }
}
