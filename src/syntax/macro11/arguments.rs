//! The arguments of a macro call, and the other lists that are separated as those are.

use crate::source::Span;
use crate::syntax::grammar::{Rule, Token};
use crate::syntax::names::Identifier;
use crate::syntax::parser::Syntax;
use crate::syntax::stretch::Stretch;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    Plain,
    /// One pair of `<>`, or of delimiters, has come off.
    Bracketed,
    /// It has a `<` that nothing closes.
    Unclosed,
    /// It is an expression, whose digits are meant.
    Evaluated,
}

/// The text of one argument.
#[derive(Clone, Copy)]
pub struct Passage<'a> {
    pub stretch: Stretch<'a>,
    pub quoting: Quoting,
}

impl Passage<'_> {
    /// Whether nothing was written there, not even brackets.
    pub fn is_absent(&self) -> bool {
        self.quoting == Quoting::Plain && self.stretch.text.is_empty()
    }
}

/// An entry of a list: a name, a passage, or `name=passage`.
#[derive(Clone, Copy, Default)]
pub struct Argument<'a> {
    pub name: Option<(Identifier, Span)>,
    /// A `?` stands before the name.
    pub is_created: bool,
    pub passage: Option<Passage<'a>>,
}

impl Argument<'_> {
    pub fn span(&self) -> Span {
        self.name
            .map(|(_, span)| span)
            .or(self.passage.map(|passage| passage.stretch.span()))
            .unwrap_or_default()
    }
}

/// The passages among `tokens`.
pub(super) fn passages<'a>(
    tokens: &[Token],
    whole: Stretch<'a>,
) -> impl Iterator<Item = Passage<'a>> {
    (0..tokens.len()).filter_map(move |index| passage(&tokens[index..], whole))
}

fn passage<'a>(tokens: &[Token], whole: Stretch<'a>) -> Option<Passage<'a>> {
    let quoting = match tokens {
        [(Rule::bracketed, _), (Rule::unclosed, _), ..] => Quoting::Unclosed,
        [(Rule::bracketed | Rule::delimited, _), ..] => Quoting::Bracketed,
        [(Rule::evaluated, _), ..] => Quoting::Evaluated,
        [(Rule::plain | Rule::absent, _), ..] => Quoting::Plain,
        _ => return None,
    };
    Some(Passage { stretch: whole.part(tokens[0].1), quoting })
}

impl Syntax {
    /// A call's arguments. `name=` is a keyword only if `is_dummy` says so.
    pub fn arguments<'a>(
        &mut self,
        mut tail: Stretch<'a>,
        is_dummy: impl Fn(Identifier) -> bool,
    ) -> Vec<Argument<'a>> {
        let mut rule = if tail.text.contains('=') { Rule::arguments } else { Rule::positional };
        let mut arguments = Vec::with_capacity(8);
        'list: loop {
            let (tokens, mut name) = (self.memo.tokens(rule, tail.text), None);
            for (index, &(found, extent)) in tokens.iter().enumerate() {
                if found == Rule::keyword {
                    let keyword = tail.part(extent);
                    name = self
                        .names
                        .identify_any(keyword.text)
                        .filter(|&name| is_dummy(name))
                        .map(|name| (name, keyword.span()));
                    if name.is_none() {
                        (rule, tail) = (Rule::positional_first, tail.from(keyword.start));
                        continue 'list;
                    }
                } else if let passage @ Some(_) = passage(&tokens[index..], tail) {
                    arguments.push(Argument { name: name.take(), is_created: false, passage });
                }
            }
            return arguments;
        }
    }

    /// The items of an indefinite repeat's list.
    pub fn items<'a>(&mut self, list: Stretch<'a>) -> Vec<Passage<'a>> {
        passages(self.memo.tokens(Rule::items, list.text), list).collect()
    }

    /// A list of names. An entry that is no name is a passage alone.
    pub fn names<'a>(&mut self, tail: Stretch<'a>) -> Vec<Argument<'a>> {
        let (tokens, mut entry, mut entries) =
            (self.memo.tokens(Rule::names, tail.text), Argument::default(), Vec::with_capacity(8));
        for (index, &(rule, extent)) in tokens.iter().enumerate() {
            let stretch = tail.part(extent);
            entry.is_created |= rule == Rule::created;
            entry.passage = passage(&tokens[index..], tail);
            if rule == Rule::keyword {
                entry.name =
                    self.names.identify_any(stretch.text).map(|name| (name, stretch.span()));
                entry.passage =
                    entry.name.is_none().then_some(Passage { stretch, quoting: Quoting::Plain });
            }
            if entry.passage.is_some() || (rule == Rule::alone && entry.name.is_some()) {
                entries.push(std::mem::take(&mut entry));
            }
        }
        entries
    }
}
