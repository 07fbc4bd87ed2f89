//! The head of a line: its labels, and the word that says what it does.

use super::grammar::{Rule, Token};
use super::names::{Identifier, Names};
use super::recovery::{BadName, bad_name};
use super::relative_span::RelativeSpan;
use super::spanned_str::SpannedStr;
use crate::isa::OperandSyntax;
use crate::isa::{BlockRole, Directive, Permanent};
use crate::source::Span;

/// What stands where a name belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Symbol(Identifier),
    NonSymbol,
    Missing,
}

/// What a line does, apart from its labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Nothing,
    Assignment {
        is_global: bool,
        is_fixed: bool,
    },
    Operator(Permanent),
    /// Operands with no operator.
    ImpliedWord,
}

pub struct Label {
    pub word: Word,
    /// The word's span, or the colon's if the word is missing.
    pub span: Span,
    pub is_global: bool,
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    whole: SpannedStr<'a>,
    /// Where its operands start, unless nothing but a comment follows its word.
    operands: Option<u32>,
    pub has_labels: bool,
    pub head: Head,
    pub word: Word,
    /// The assigned name or the operator; for an implied word, its first word.
    pub span: Span,
}

impl<'a> Line<'a> {
    /// `tokens` are those of the head of `whole`.
    #[inline(always)]
    pub(super) fn new(whole: SpannedStr<'a>, tokens: &[Token], names: &mut Names) -> Self {
        let (mut name, mut end) = (None, 0);
        let (mut has_labels, mut is_bare, mut assigns) = (false, false, false);
        let (mut is_global, mut is_fixed) = (false, false);
        for &(rule, relative) in tokens {
            match rule {
                Rule::colon => (name, has_labels) = (None, true),
                Rule::equals => (name, assigns) = (name.or(Some((rule, relative))), true),
                Rule::global_value => is_global = true,
                Rule::fixed_value => is_fixed = true,
                Rule::bare => is_bare = true,
                Rule::head | Rule::macro11_head => end = relative.range().end,
                Rule::global_label => {}
                _ => name = Some((rule, relative)),
            }
        }
        let name = name.unwrap_or((Rule::bare, RelativeSpan::new(end..end)));
        let (mut word, mut span) = word(name, whole, names);
        if word == Word::NonSymbol
            && name.0 == Rule::long_symbol
            && !assigns
            && let Some((directive, length)) =
                directive_before_underscore(whole.part(name.1).text, names)
        {
            (word, span.end) = (Word::Symbol(directive), span.start + length as u32);
            (end, is_bare) = (name.1.range().start + length, false);
        }
        let operands = (!is_bare).then_some(whole.start + end as u32);
        let (head, operands) = match word {
            _ if assigns => (Head::Assignment { is_global, is_fixed }, operands),
            Word::Symbol(name) if let Some(operator) = names.meaning(name) => {
                (Head::Operator(operator), operands)
            }
            Word::Missing if is_bare => (Head::Nothing, None),
            _ => (Head::ImpliedWord, Some(span.start)),
        };
        Self { whole, operands, has_labels, head, word, span }
    }

    /// Whether the line is blank, or only a comment.
    pub fn is_empty(&self) -> bool {
        self.head == Head::Nothing && !self.has_labels
    }

    pub fn directive(&self) -> Option<&'static Directive> {
        match self.head {
            Head::Operator(Permanent::Directive(id)) => Some(id.get()),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn block_role(&self) -> Option<BlockRole> {
        self.directive()?.action.block_role()
    }

    pub fn whole(&self) -> SpannedStr<'a> {
        self.whole
    }

    /// All that follows its word.
    pub fn operand_field(&self) -> SpannedStr<'a> {
        self.whole.from(self.span.end)
    }

    /// The line's operands and its comment, if it has any operands.
    pub(super) fn operands(&self) -> Option<SpannedStr<'a>> {
        self.operands.map(|start| self.whole.from(start))
    }
}

/// Where an underscore is no letter, it may open a directive's text. Returns the directive's name and
/// that name's length.
#[cold]
fn directive_before_underscore(text: &str, names: &mut Names) -> Option<(Identifier, usize)> {
    let BadName::Underscore(length @ 1..) = bad_name(text) else { return None };
    let name = names.identify(&text[..length]);
    let Permanent::Directive(id) = names.meaning(name)? else { return None };
    (id.get().form.syntax != OperandSyntax::Operands).then_some((name, length))
}

/// The labels among the `tokens` of the head of `whole`.
pub fn labels(
    whole: SpannedStr<'_>,
    tokens: &[Token],
    names: &mut Names,
) -> impl Iterator<Item = Label> {
    let mut name = None;
    tokens.iter().enumerate().filter_map(move |(index, &token)| {
        if token.0 != Rule::colon {
            name = Some(token).filter(|_| token.0 != Rule::global_label);
            return None;
        }
        let (word, span) = word(name.take().unwrap_or(token), whole, names);
        let is_global = matches!(tokens.get(index + 1), Some((Rule::global_label, _)));
        Some(Label { word, span, is_global })
    })
}

/// A token that is no name stands where one is missing.
#[inline(always)]
fn word((rule, relative): Token, whole: SpannedStr<'_>, names: &mut Names) -> (Word, Span) {
    let text = whole.part(relative).text;
    let named = |name: Option<Identifier>| name.map_or(Word::NonSymbol, Word::Symbol);
    let word = match rule {
        Rule::whole_symbol => Word::Symbol(names.identify(text)),
        Rule::long_symbol => named(names.identify_any(text)),
        Rule::local => named(names.identify_local(text)),
        Rule::non_symbol => Word::NonSymbol,
        _ => Word::Missing,
    };
    (word, relative.at(whole.start))
}
