//! The tokens and the blocks of a file's text, whether or not it is assembled.

use std::ops::{Range, RangeInclusive};

use super::module::Module;
use crate::isa::{Action, BlockRole, Feature, Permanent};
use crate::syntax::{SpannedStr, TokenKind};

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
    /// What it is.
    pub kind: TokenKind,
    /// Its line.
    pub line: usize,
    /// Its bytes in that line.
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
        for (text, line) in lines.into_iter().zip(1..) {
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
                self.follow_blocks(
                    text,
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
    fn follow_blocks(
        &self,
        text: &str,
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
        // A name after `=` or `<` is in a parameter's default value.
        let is_plain = |token: &&mut Token| !text[..token.range.start].ends_with(['=', '<']);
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

impl Outline {
    /// The tokens of one line.
    pub fn tokens_on(&self, line: usize) -> &[Token] {
        let from = &self.tokens[self.tokens.partition_point(|token| token.line < line)..];
        &from[..from.partition_point(|token| token.line == line)]
    }
}
