//! Parsing on demand: a line's head when it is read, and its operands when they are asked for.

use super::grammar::{GaveUp, Rule};
use super::line::{self, Label, Line};
use super::memo::Memo;
use super::names::{Identifier, Names};
use super::notation::Notation;
use super::operand::Operand;
use super::operand_store::OperandStore;
use super::spanned_str::SpannedStr;
use super::statement::{Statement, Use};
use super::text::Text;
use crate::isa::{Grammar, Language, OperandSyntax};
use crate::source::Span;

/// Knows text, and no user symbol.
pub struct Syntax {
    pub(super) memo: Memo,
    pub(super) names: Names,
    /// The dialect's rules for a line's head and for a field.
    head_rule: Rule,
    field_rule: Rule,
    store: OperandStore,
    /// The stores of the notations that are not in force.
    other_stores: Vec<OperandStore>,
    /// The operands of the last statement, and the line that they are from.
    uses: Vec<Use>,
    last: Option<Span>,
}

impl Syntax {
    /// `size` is that of the module's own sources.
    pub fn new(language: Language, long_names: bool, size: usize) -> Self {
        let (head_rule, field_rule) = match language.grammar() {
            Grammar::Pal11r => (Rule::head, Rule::field),
            Grammar::Macro11 => (Rule::macro11_head, Rule::macro11_field),
        };
        // Names grow more slowly than the text that uses them.
        Self {
            memo: Memo::default(),
            names: Names::new(language, long_names, size.isqrt() * 3),
            head_rule,
            field_rule,
            store: OperandStore::new(Notation::default(), size),
            other_stores: Vec::new(),
            uses: Vec::new(),
            last: None,
        }
    }

    pub fn language(&self) -> Language {
        self.names.language()
    }

    /// `None` if `text` has an underscore, and that is no letter.
    pub fn identify(&mut self, text: &str) -> Option<Identifier> {
        self.names.identify_any(text)
    }

    pub fn notation(&self) -> Notation {
        self.store.notation
    }

    pub fn set_notation(&mut self, notation: Notation) {
        if self.store.operands.parsed.is_empty() && self.other_stores.is_empty() {
            self.store.notation = notation;
        } else if notation != self.notation() {
            let known = self.other_stores.iter().position(|store| store.notation == notation);
            let store = known.map_or_else(
                || OperandStore::new(notation, 0),
                |index| self.other_stores.swap_remove(index),
            );
            self.other_stores.push(std::mem::replace(&mut self.store, store));
            self.last = None;
        }
    }

    /// Starts from what another parser has learnt.
    pub fn replace_memo(&mut self, memo: Memo) {
        self.memo = memo;
    }

    /// Each long name's index and text, and what has been learnt. Fails if some text could not be parsed.
    pub fn finish(self) -> Result<(impl Iterator<Item = (usize, String)>, Memo), GaveUp> {
        self.memo.finish().map(|memo| (self.names.into_spellings(), memo))
    }

    /// `text` must be no longer than a line may be.
    #[inline(always)]
    pub fn line<'a>(&mut self, text: SpannedStr<'a>) -> Line<'a> {
        // A repeat may read the same line again, with another margin or in another case.
        self.last = None;
        Line::new(text, self.memo.tokens(self.head_rule, text.text), &mut self.names)
    }

    pub fn labels(&mut self, line: &Line<'_>) -> impl Iterator<Item = Label> {
        let tokens = self.memo.tokens(self.head_rule, line.whole().text);
        line::labels(line.whole(), tokens, &mut self.names)
    }

    #[inline]
    pub fn statement(&mut self, line: &Line<'_>) -> Statement<'_> {
        if self.last != Some(line.whole().span()) {
            self.read_operands(line);
        }
        Statement { span: line.span, uses: &self.uses, all: &self.store.operands }
    }

    /// Returns the comment, or `None` if there are no operands to show where the comment starts.
    fn read_operands<'a>(&mut self, line: &Line<'a>) -> Option<SpannedStr<'a>> {
        self.uses.clear();
        self.last = Some(line.whole().span());
        let mut rest = line.operands()?;
        loop {
            let &[(_, text), ref after @ .., (_, field)] =
                self.memo.tokens(self.field_rule, rest.text)
            else {
                return None;
            };
            let (text, has_comma) = (rest.part(text), !after.is_empty());
            let number = self.store.number(text.text, &mut self.memo, &mut self.names);
            self.uses.push((number, text.start));
            rest = rest.from(field.at(rest.start).end);
            if !has_comma {
                return Some(rest);
            }
        }
    }

    /// Parses an expression that is not one of a line's fields.
    pub fn operand(&mut self, spanned: SpannedStr<'_>) -> Operand<'_> {
        let number = self.store.number(spanned.text, &mut self.memo, &mut self.names);
        self.store.operands.at(number as usize, spanned.start)
    }

    pub fn text(&mut self, line: &Line<'_>) -> Text {
        Text::new(self.memo.tokens(Rule::text, line.operand_field().text), line.span.end)
    }

    pub fn has_comment(&mut self, line: &Line<'_>) -> bool {
        match line.directive().map(|directive| directive.form.syntax) {
            Some(OperandSyntax::Text | OperandSyntax::Pieces) => self.text(line).has_comment,
            _ => self.read_operands(line).unwrap_or(line.operand_field()).text.contains(';'),
        }
    }
}
