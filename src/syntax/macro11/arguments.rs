//! The arguments of a macro call, and the other lists that are separated as those are.

use crate::source::Span;
use crate::syntax::grammar::{Rule, Token};
use crate::syntax::names::Identifier;
use crate::syntax::parser::Syntax;
use crate::syntax::spanned_str::SpannedStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    Plain,
    /// One pair of `<>`, or of delimiters, has come off.
    Bracketed,
    /// The argument has a `<` that nothing closes.
    Unclosed,
    /// The argument is an expression, whose digits are meant.
    Evaluated,
}

/// The text of one argument.
#[derive(Clone, Copy)]
pub struct MacroArgument<'a> {
    pub spanned: SpannedStr<'a>,
    pub quoting: Quoting,
}

impl MacroArgument<'_> {
    /// Whether nothing was written there, not even brackets.
    pub fn is_absent(&self) -> bool {
        self.quoting == Quoting::Plain && self.spanned.text.is_empty()
    }
}

/// An entry of a list: a name, an argument, or `name=value`.
#[derive(Clone, Copy, Default)]
pub struct ListEntry<'a> {
    pub name: Option<(Identifier, Span)>,
    /// A `?` stands before the name.
    pub is_created: bool,
    pub value: Option<MacroArgument<'a>>,
}

impl ListEntry<'_> {
    pub fn span(&self) -> Span {
        self.name
            .map(|(_, span)| span)
            .or(self.value.map(|value| value.spanned.span()))
            .unwrap_or_default()
    }
}

/// The arguments among `tokens`.
pub(super) fn values<'a>(
    tokens: &[Token],
    whole: SpannedStr<'a>,
) -> impl Iterator<Item = MacroArgument<'a>> {
    (0..tokens.len()).filter_map(move |index| value(&tokens[index..], whole))
}

fn value<'a>(tokens: &[Token], whole: SpannedStr<'a>) -> Option<MacroArgument<'a>> {
    let quoting = match tokens {
        [(Rule::bracketed, _), (Rule::unclosed, _), ..] => Quoting::Unclosed,
        [(Rule::bracketed | Rule::delimited, _), ..] => Quoting::Bracketed,
        [(Rule::evaluated, _), ..] => Quoting::Evaluated,
        [(Rule::plain | Rule::absent, _), ..] => Quoting::Plain,
        _ => return None,
    };
    Some(MacroArgument { spanned: whole.part(tokens[0].1), quoting })
}

impl Syntax {
    /// A call's arguments. `name=` is a keyword only if `is_dummy` says so.
    pub fn arguments<'a>(
        &mut self,
        mut operands: SpannedStr<'a>,
        is_dummy: impl Fn(Identifier) -> bool,
    ) -> Vec<ListEntry<'a>> {
        let mut rule = if operands.text.contains('=') { Rule::arguments } else { Rule::positional };
        let mut arguments = Vec::with_capacity(8);
        'list: loop {
            let (tokens, mut name) = (self.memo.tokens(rule, operands.text), None);
            for (index, &(found, relative)) in tokens.iter().enumerate() {
                if found == Rule::keyword {
                    let keyword = operands.part(relative);
                    name = self
                        .names
                        .identify_any(keyword.text)
                        .filter(|&name| is_dummy(name))
                        .map(|name| (name, keyword.span()));
                    if name.is_none() {
                        (rule, operands) = (Rule::positional_first, operands.from(keyword.start));
                        continue 'list;
                    }
                } else if let value @ Some(_) = value(&tokens[index..], operands) {
                    arguments.push(ListEntry { name: name.take(), is_created: false, value });
                }
            }
            return arguments;
        }
    }

    /// The items of an indefinite repeat's list.
    pub fn items<'a>(&mut self, list: SpannedStr<'a>) -> Vec<MacroArgument<'a>> {
        values(self.memo.tokens(Rule::items, list.text), list).collect()
    }

    /// A list of names. An entry that is no name is an argument alone.
    pub fn names<'a>(&mut self, operands: SpannedStr<'a>) -> Vec<ListEntry<'a>> {
        let (tokens, mut entry, mut entries) = (
            self.memo.tokens(Rule::names, operands.text),
            ListEntry::default(),
            Vec::with_capacity(8),
        );
        for (index, &(rule, relative)) in tokens.iter().enumerate() {
            let spanned = operands.part(relative);
            entry.is_created |= rule == Rule::created;
            entry.value = value(&tokens[index..], operands);
            if rule == Rule::keyword {
                entry.name =
                    self.names.identify_any(spanned.text).map(|name| (name, spanned.span()));
                entry.value = entry
                    .name
                    .is_none()
                    .then_some(MacroArgument { spanned, quoting: Quoting::Plain });
            }
            if entry.value.is_some() || (rule == Rule::alone && entry.name.is_some()) {
                entries.push(std::mem::take(&mut entry));
            }
        }
        entries
    }
}
