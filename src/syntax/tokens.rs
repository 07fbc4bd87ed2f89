//! Cutting a line into the pieces that an editor colours, whether or not it is assembled.

use std::ops::Range;

use super::grammar::Rule;
use super::line::{Head, Line};
use super::parser::Syntax;
use super::spanned_str::SpannedStr;
use crate::isa::{Action, Grammar, OperandSyntax, Permanent};
use crate::limits::LINE_LENGTH;
use crate::source::Span;

/// What a piece of a line is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// A label.
    Label,
    /// The name that an assignment defines.
    Assigned,
    /// An instruction's mnemonic, as the operator.
    Instruction,
    /// A directive's name, as the operator.
    Directive,
    /// Any other name in the operator's place: a macro, or a symbol that is stored as a word.
    Operator,
    /// A name among the operands.
    Name,
    /// A macro's name, where a directive defines, ends, loads or deletes it.
    Macro,
    /// A parameter of a macro or of a repeat, which the manuals call a dummy argument.
    Parameter,
    /// A word that a directive gives a meaning, such as a condition, an option or a section's name.
    Keyword,
    /// A number.
    Number,
    /// Text, or a character constant.
    Text,
    /// A comment, with its semicolon.
    Comment,
}

impl TokenKind {
    /// Whether the token may be the name of a symbol.
    pub fn is_name(self) -> bool {
        matches!(self, Self::Label | Self::Assigned | Self::Operator | Self::Name)
    }
}

type Tokens = Vec<(TokenKind, Span)>;

impl Syntax {
    /// The tokens of one line, in order, each with its bytes.
    pub fn tokens(&mut self, text: &str) -> Vec<(TokenKind, Range<usize>)> {
        let mut tokens = Tokens::new();
        let mut rest =
            Some(SpannedStr { text: &text[..text.floor_char_boundary(LINE_LENGTH)], start: 0 });
        while let Some(statement) = rest {
            let line = self.line(statement);
            tokens.extend(self.labels(&line).map(|label| (TokenKind::Label, label.span)));
            let kind = match line.head {
                Head::Assignment { .. } => TokenKind::Assigned,
                Head::Operator(Permanent::Instruction(_)) => TokenKind::Instruction,
                Head::Operator(Permanent::Directive(_)) => TokenKind::Directive,
                Head::ImpliedWord if line.word == super::Word::NonSymbol => TokenKind::Number,
                Head::ImpliedWord | Head::Nothing => TokenKind::Operator,
            };
            tokens.push((kind, line.span));
            rest = self.operand_tokens(&line, &mut tokens);
        }
        let tokens = tokens.into_iter().filter(|(_, span)| span.len() > 0);
        tokens.map(|(kind, span)| (kind, span.start as usize..span.end as usize)).collect()
    }

    /// Returns the statement that a one-line conditional governs.
    fn operand_tokens<'a>(
        &mut self,
        line: &Line<'a>,
        tokens: &mut Tokens,
    ) -> Option<SpannedStr<'a>> {
        let (mut rest, mut names) = (line.operand_field(), TokenKind::Name);
        match line.directive().map(|directive| (directive.action, directive.form.syntax)) {
            Some((Action::Title | Action::Subtitle | Action::Remark, OperandSyntax::Own)) => {
                tokens.push((TokenKind::Text, self.subtitle(rest).span()));
                return None;
            }
            Some((_, OperandSyntax::Text)) => {
                let text = self.text(line);
                if let Some(delimiter) = text.delimiter {
                    let end =
                        text.content.end + if text.closed { delimiter.len() as u32 } else { 0 };
                    tokens.push((TokenKind::Text, Span { end, ..delimiter }));
                    rest = rest.from(end);
                }
            }
            Some((_, OperandSyntax::Pieces)) => {
                for piece in self.pieces(rest) {
                    match piece.is_code {
                        true => self.plain_tokens(piece.spanned, names, tokens),
                        false => tokens.push((TokenKind::Text, piece.spanned.span())),
                    }
                    let after = line.whole().from(piece.spanned.span().end);
                    rest = after.from(
                        after.start + after.text.chars().next().map_or(0, char::len_utf8) as u32,
                    );
                }
            }
            Some((action @ (Action::If | Action::ImmediateIf), _)) => {
                let (name, arguments) = self.condition(rest);
                let condition =
                    self.language().table().conditions.get(crate::radix50::Name::new(name.text));
                tokens.push((TokenKind::Keyword, name.span()));
                rest = arguments;
                if let Some(condition) = condition.filter(|_| action == Action::ImmediateIf) {
                    let (_, statement) =
                        self.condition_arguments(super::Arity::of(condition), arguments);
                    let text = &arguments.text[..(statement.start - arguments.start) as usize];
                    self.plain_tokens(SpannedStr { text, ..arguments }, names, tokens);
                    return Some(arguments.from(statement.start));
                }
            }
            Some((
                Action::Title
                | Action::Section
                | Action::RelocatableSection
                | Action::Enable
                | Action::Disable
                | Action::List
                | Action::NoList,
                _,
            )) => names = TokenKind::Keyword,
            action if rest.text.contains('<') && self.language().grammar() == Grammar::Macro11 => {
                // A semicolon within a macro's argument starts no comment.
                let entries = match action {
                    Some((Action::Macro, _)) => self.names(rest),
                    None if line.head == Head::ImpliedWord => self.arguments(rest, |_| true),
                    _ => Vec::new(),
                };
                let end = entries
                    .iter()
                    .filter_map(|entry| Some(entry.value?.spanned.span().end))
                    .max()
                    .unwrap_or(rest.start);
                let text = rest.text[..(end - rest.start) as usize].replace(';', " ");
                self.plain_tokens(SpannedStr { text: &text, ..rest }, names, tokens);
                rest = rest.from(end);
            }
            _ => {}
        }
        self.plain_tokens(rest, names, tokens);
        None
    }

    fn plain_tokens(&mut self, text: SpannedStr<'_>, names: TokenKind, tokens: &mut Tokens) {
        tokens.extend(self.memo.tokens(Rule::highlights, text.text).iter().filter_map(
            |&(rule, relative)| {
                let kind = match rule {
                    Rule::long_symbol | Rule::local => names,
                    Rule::numeral | Rule::packed_name => TokenKind::Number,
                    Rule::constant => TokenKind::Text,
                    Rule::comment => TokenKind::Comment,
                    _ => return None,
                };
                Some((kind, relative.at(text.start)))
            },
        ));
    }
}
