//! The tokens and the blocks of a file's text, whether or not it is assembled.

use std::ops::{Range, RangeInclusive};

use super::module::Module;
use crate::isa::{Action, BlockRole, Feature, Permanent};
use crate::limits::LINE_LENGTH;
use crate::syntax::{SpannedStr, Syntax, TokenKind, remark_end};

/// What the parser makes of a file's text by itself. It covers skipped lines, and macros that are
/// never called. Lines are numbered from 1.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outline {
    /// In the order that they are written.
    pub tokens: Vec<Token>,
    /// The lines of each conditional, macro and repeat, with its opening and closing lines. Each
    /// branch of a conditional is a block.
    pub blocks: Vec<RangeInclusive<usize>>,
}

/// A piece of a line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// What the token is.
    pub kind: TokenKind,
    /// The token's line.
    pub line: usize,
    /// The token's bytes in that line.
    pub range: Range<usize>,
}

/// A block whose end has not been met yet.
struct Open {
    line: usize,
    is_conditional: bool,
    parameters: Vec<String>,
}

impl Module {
    /// Cuts up `lines` by the rules of this module's dialect.
    pub fn outline<'a>(&self, lines: impl IntoIterator<Item = &'a str>) -> Outline {
        let (mut outline, mut open, mut syntax) = (Outline::default(), Vec::new(), self.syntax());
        // The delimiter of the long comment that is open.
        let mut remark: Option<char> = None;
        for (text, line) in lines.into_iter().zip(1..) {
            if let Some(delimiter) = remark {
                outline.tokens.extend((!text.is_empty()).then_some(Token {
                    kind: TokenKind::Comment,
                    line,
                    range: 0..text.len(),
                }));
                remark.take_if(|_| remark_end(text, delimiter).is_some());
                continue;
            }
            let mut end = 0;
            for piece in text.split('\x0c') {
                let statement = piece.trim_start_matches(['\0', '\x7f', '\u{feff}']);
                let start = end + piece.len() - statement.len();
                let tokens = syntax.tokens(statement).into_iter().map(|(kind, range)| Token {
                    kind,
                    line,
                    range: start + range.start..start + range.end,
                });
                let first = outline.tokens.len();
                outline.tokens.extend(tokens);
                let head = syntax.line(SpannedStr {
                    text: &statement[..statement.floor_char_boundary(LINE_LENGTH)],
                    start: start as u32,
                });
                let mut names = Vec::new();
                match head.directive().map(|directive| directive.action) {
                    Some(Action::Remark) => {
                        let opening = syntax.remark_delimiter(head.operand_field());
                        remark = opening.text.chars().next().filter(|&delimiter| {
                            remark_end(&text[opening.span().end as usize..], delimiter).is_none()
                        });
                    }
                    Some(Action::Macro) => names.extend(
                        syntax
                            .names(head.operand_field())
                            .iter()
                            .filter_map(|entry| Some(entry.name?.1.start as usize)),
                    ),
                    _ => {}
                }
                self.follow_blocks(
                    (text, &names),
                    &mut outline.tokens[first..],
                    &mut open,
                    &mut outline.blocks,
                );
                end += piece.len() + 1;
            }
        }
        outline.blocks.sort_by_key(|block| *block.start());
        outline
    }

    /// A line without its comment.
    #[doc(hidden)]
    pub fn without_comment<'a>(&self, line: &'a str) -> &'a str {
        without_comment(line, &mut self.syntax())
    }

    /// Which of a statement's operands, from 0, is being written at the end of `text`.
    #[doc(hidden)]
    pub fn operand_at_end(&self, text: &str) -> usize {
        // A letter stands in for an operand that has not been begun.
        let (mut syntax, text) =
            (self.syntax(), format!("{}X", &text[..text.floor_char_boundary(LINE_LENGTH - 1)]));
        let line = syntax.line(SpannedStr { text: &text, start: 0 });
        syntax
            .arguments(SpannedStr { text: &text, start: 0 }.from(line.span.end), |_| false)
            .len()
            .saturating_sub(1)
    }

    /// The name of the file that a directive with these `operands` reads.
    #[doc(hidden)]
    pub fn file_name_in(&self, operands: &str) -> Option<String> {
        let (mut syntax, operands) = (self.syntax(), SpannedStr { text: operands, start: 0 });
        let [bare, _] = syntax.bare_file_name(operands);
        if !bare.text.is_empty() && syntax.language().has(Feature::BareFileNames) {
            return Some(bare.text.into());
        }
        syntax.pieces(operands).first().map(|piece| piece.spanned.text.trim_ascii().into())
    }

    /// Opens or closes a block for the `tokens` of one statement, and marks the names of macros and parameters.
    /// `declared` has the offsets of the names that a macro's first line declares.
    fn follow_blocks(
        &self,
        (text, declared): (&str, &[usize]),
        tokens: &mut [Token],
        open: &mut Vec<Open>,
        blocks: &mut Vec<RangeInclusive<usize>>,
    ) {
        let spelt = |token: &Token| self.significant(&text[token.range.clone()]);
        if open.iter().any(|block| !block.parameters.is_empty()) {
            for token in tokens.iter_mut().filter(|token| token.kind.is_name()) {
                if open.iter().any(|block| block.parameters.contains(&spelt(token))) {
                    token.kind = TokenKind::Parameter;
                }
            }
        }
        let directive = tokens.iter().rfind(|token| token.kind == TokenKind::Directive);
        let Some((line, Permanent::Directive(id))) =
            directive.and_then(|token| Some((token.line, self.operator(&spelt(token))?.0)))
        else {
            return;
        };
        let action = id.get().action;
        let is_plain =
            |token: &&mut Token| declared.is_empty() || declared.contains(&token.range.start);
        let names =
            tokens.iter_mut().filter(|token| token.kind == TokenKind::Name).filter(is_plain);
        let mut parameters = Vec::new();
        for (index, token) in names.enumerate() {
            token.kind = match (action, index) {
                (Action::Macro, 0)
                | (Action::EndBlock | Action::LoadMacros | Action::DeleteMacros, _) => {
                    TokenKind::Macro
                }
                (Action::Macro, _) | (Action::RepeatItems | Action::RepeatCharacters, 0) => {
                    parameters.push(spelt(token));
                    TokenKind::Parameter
                }
                _ => break,
            };
        }
        let mut close = |is_conditional: bool| {
            let at = open.iter().rposition(|block| block.is_conditional == is_conditional);
            let closed = at.and_then(|at| open.drain(at..).next());
            blocks.extend(closed.map(|block| block.line..=line));
        };
        match action.block_role() {
            Some(BlockRole::OpensBlock) => {
                open.push(Open { line, is_conditional: false, parameters })
            }
            Some(BlockRole::OpensConditional) => {
                open.push(Open { line, is_conditional: true, parameters })
            }
            Some(BlockRole::DividesConditional) => {
                close(true);
                open.push(Open { line, is_conditional: true, parameters });
            }
            Some(BlockRole::ClosesConditional) => close(true),
            Some(BlockRole::ClosesBlock) => close(false),
            Some(BlockRole::EndsReel | BlockRole::EndsSource) | None => {}
        }
    }
}

pub(crate) fn without_comment<'a>(line: &'a str, syntax: &mut Syntax) -> &'a str {
    let comment = syntax.tokens(line).pop().filter(|(kind, _)| *kind == TokenKind::Comment);
    &line[..comment.map_or(line.len(), |(_, range)| range.start)]
}

impl Outline {
    /// The tokens of one line.
    pub fn tokens_on(&self, line: usize) -> &[Token] {
        let from = &self.tokens[self.tokens.partition_point(|token| token.line < line)..];
        &from[..from.partition_point(|token| token.line == line)]
    }
}
