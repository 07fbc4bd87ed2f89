//! Every place where a name is written with one meaning. Definition, references and rename start here.
//!
//! The model knows the places that were assembled. Those in skipped text, and in macros that are
//! never called, are found by their spelling.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::ptr;

use crate::model::{Symbol, Token, TokenKind};

use super::cursor::{Cursor, Target};
use super::document::{Place, Span};
use super::view::{View, is_local};

pub struct Occurrence<'a> {
    pub view: View<'a>,
    pub span: Span,
    pub is_definition: bool,
    pub is_assembled: bool,
    /// False where a macro builds the name here from pieces.
    pub is_whole: bool,
}

impl<'a> Occurrence<'a> {
    pub fn place(&self) -> Place<'a> {
        self.view.document().place(self.span.clone())
    }
}

#[derive(Default)]
pub struct Occurrences<'a> {
    /// In the order of their files and lines, each place once.
    pub all: Vec<Occurrence<'a>>,
    /// The modules in which the name has this meaning.
    pub modules: Vec<View<'a>>,
    /// The symbols that the name stands for in those modules.
    pub symbols: Vec<Symbol<'a>>,
    /// Arguments of macro calls that are spelt as the name, but were not assembled as a symbol.
    pub arguments: Vec<(View<'a>, &'a Token)>,
}

/// Where the name at the cursor is defined. On a line that includes a file, the place is the start of that file.
pub fn definitions<'a>(cursor: &Cursor<'a>) -> Vec<Place<'a>> {
    let own = |found: Option<(View<'a>, Span)>| {
        Vec::from_iter(found.map(|(view, span)| view.document().place(span)))
    };
    let own_definition = match &cursor.target {
        Target::Macro(called) => Some(called.definition()),
        Target::Symbol(symbols) => symbols.iter().find_map(|symbol| symbol.definition()),
        Target::Nothing | Target::Operator(_) => return own(included_file(cursor)),
        _ => None,
    };
    if let Some(location) = own_definition {
        return own(cursor.view.locate(&location));
    }
    let mut definitions = occurrences(cursor);
    definitions.retain(|it| it.is_definition);
    let is_any_assembled = definitions.iter().any(|it| it.is_assembled);
    let definitions = definitions.iter().filter(|it| it.is_assembled == is_any_assembled);
    definitions.map(Occurrence::place).collect()
}

/// The start of the file that the cursor's line brings in.
fn included_file<'a>(cursor: &Cursor<'a>) -> Option<(View<'a>, Span)> {
    let statement =
        cursor.view.written_on(cursor.span.line).find(|it| it.called_macro().is_none())?;
    let first = statement.expansion().next()?.range();
    let (view, _) = cursor.view.locate(&first)?;
    (first.file != cursor.view.file.name).then(|| (view, Span::at(1, 0)))
}

pub fn occurrences<'a>(cursor: &Cursor<'a>) -> Vec<Occurrence<'a>> {
    Occurrences::of(cursor).all
}

impl<'a> Occurrences<'a> {
    pub fn of(cursor: &Cursor<'a>) -> Self {
        let mut found = Self::default();
        match &cursor.target {
            Target::Symbol(symbols) => found.of_symbol(cursor, symbols),
            Target::Macro(_) => found.of_macro(cursor),
            Target::Parameter => found.of_parameter(cursor),
            _ => {}
        }
        let place =
            |it: &Occurrence<'a>| (&it.view.document().identity, it.span.line, it.span.range.start);
        // Where several occurrences share a position, keep the most specific.
        found.all.sort_by_key(|it| (place(it), it.is_whole, !it.is_assembled, !it.is_definition));
        found.all.dedup_by_key(|it| place(it));
        found
    }

    fn of_symbol(&mut self, cursor: &Cursor<'a>, symbols: &[Symbol<'a>]) {
        let (name, modules) = (cursor.name(), Vec::from_iter(cursor.view.project.modules()));
        self.follow_references(symbols, &name, &modules);
        if is_local(&name) {
            let own = self.all.iter().filter(|it| it.view.file.name == cursor.view.file.name);
            let lines = own.map(|it| it.span.line).chain([cursor.span.line]);
            let lines = lines.clone().min().unwrap_or(1)..=lines.max().unwrap_or(1);
            self.modules = vec![cursor.view];
            return self.add_unassembled(cursor.view, &name, cursor.view.local_block(lines));
        }
        let is_global = self.symbols.iter().any(|symbol| symbol.is_global());
        let shares_it = |view: &View<'a>| match view.module.symbol(&name) {
            Some(symbol) => self.symbols.contains(&symbol),
            None => is_global || ptr::eq(view.module, cursor.view.module),
        };
        self.modules = modules.into_iter().filter(shares_it).collect();
        for view in distinct_files(&self.modules) {
            self.add_unassembled(view, &name, 1..=usize::MAX);
        }
    }

    /// Symbols of different modules or blocks count as one symbol if they are the same global, or if one piece of
    /// text is assembled as both, as in an included file or a macro.
    fn follow_references(&mut self, symbols: &[Symbol<'a>], name: &str, modules: &[View<'a>]) {
        let (mut pending, mut seen) = (symbols.to_vec(), HashSet::new());
        while let Some(symbol) = pending.pop() {
            let Some(owner) = modules.iter().find(|view| ptr::eq(view.module, symbol.module()))
            else {
                continue;
            };
            if self.symbols.contains(&symbol) {
                continue;
            }
            self.symbols.push(symbol);
            // A definition in a file that only pass 1 includes is not among the references.
            let home = |view: &View<'a>, symbol: Symbol<'a>| {
                view.locate(&symbol.definition()?)
                    .map(|(view, span)| (&view.document().identity, span))
            };
            let own_home = home(owner, symbol);
            pending.extend(modules.iter().filter_map(|view| {
                view.module.symbol(name).filter(|&other| {
                    symbol.is_global() && other.is_global()
                        || own_home.is_some() && home(view, other) == own_home
                })
            }));
            for reference in symbol.references() {
                let Some((view, span)) = owner.locate(&reference.location()) else { continue };
                let (identity, is_whole) =
                    (&view.document().identity, reference.is_written_whole());
                if is_whole && seen.insert((identity, span.clone())) {
                    let readers = modules
                        .iter()
                        .filter_map(|it| Some(View { file: it.unit.file(identity)?, ..*it }));
                    let there = readers.flat_map(|reader| reader.references_on(span.line));
                    let same = there.filter(|(other, at)| *at == span && other.is_written_whole());
                    pending.extend(same.map(|(other, _)| other.symbol()));
                }
                self.all.push(Occurrence {
                    view,
                    span,
                    is_definition: reference.is_definition(),
                    is_assembled: true,
                    is_whole,
                });
            }
        }
    }

    /// Adds the names among `lines` that are spelt as `name`, and that the model has no record of.
    fn add_unassembled(&mut self, view: View<'a>, name: &str, lines: RangeInclusive<usize>) {
        for token in
            spelt(view, name).filter(|token| token.kind.is_name() && lines.contains(&token.line))
        {
            let is_recorded = view
                .references_on(token.line)
                .any(|(_, span)| span.range.start == token.range.start);
            // A macro may take its argument as text.
            let is_argument = token.kind == TokenKind::Name
                && view.written_on(token.line).any(|it| it.called_macro().is_some());
            let is_call = token.kind == TokenKind::Operator && view.macro_named(name).is_some();
            if is_argument && !is_recorded {
                self.arguments.push((view, token));
            } else if view.has_read(token.line) && !(is_recorded || is_call) {
                self.add_token(
                    view,
                    token,
                    matches!(token.kind, TokenKind::Label | TokenKind::Assigned),
                );
            }
        }
    }

    /// Modules share a macro if they take its definition from the same file.
    fn of_macro(&mut self, cursor: &Cursor<'a>) {
        let name = cursor.name();
        let definitions = |view: View<'a>| {
            let macros = view.module.macros().filter(|it| it.name() == name);
            macros.filter_map(move |it| view.locate(&it.definition())).collect::<Vec<_>>()
        };
        let homes: Vec<_> =
            definitions(cursor.view).iter().map(|(view, _)| &view.document().identity).collect();
        let has_it = |view: &View<'a>| {
            definitions(*view).iter().any(|(view, _)| homes.contains(&&view.document().identity))
        };
        self.modules = cursor.view.project.modules().filter(has_it).collect();
        for module in self.modules.clone() {
            for (view, span) in definitions(module) {
                let is_whole = view.module.significant(view.document().text(&span)) == name;
                self.all.push(Occurrence {
                    view,
                    span,
                    is_definition: true,
                    is_assembled: true,
                    is_whole,
                });
            }
        }
        for view in distinct_files(&self.modules) {
            let is_call = |token: &&Token| {
                matches!(
                    token.kind,
                    TokenKind::Macro
                        | TokenKind::Operator
                        | TokenKind::Instruction
                        | TokenKind::Directive
                )
            };
            spelt(view, &name).filter(is_call).for_each(|token| self.add_token(view, token, false));
        }
    }

    fn of_parameter(&mut self, cursor: &Cursor<'a>) {
        let (view, name) = (cursor.view, cursor.name());
        let parameters = || spelt(view, &name).filter(|token| token.kind == TokenKind::Parameter);
        let declares_it = |block: &&RangeInclusive<usize>| {
            block.contains(&cursor.span.line)
                && parameters().any(|token| token.line == *block.start())
        };
        if let Some(block) = view.outline().blocks.iter().find(declares_it) {
            for token in parameters().filter(|token| block.contains(&token.line)) {
                self.add_token(view, token, token.line == *block.start());
            }
        }
    }

    fn add_token(&mut self, view: View<'a>, token: &Token, is_definition: bool) {
        self.all.push(Occurrence {
            view,
            span: token.into(),
            is_definition,
            is_assembled: false,
            is_whole: true,
        });
    }
}

/// The tokens of a file that have `name` as the characters that count.
pub fn spelt<'a>(view: View<'a>, name: &str) -> impl Iterator<Item = &'a Token> {
    view.outline().tokens.iter().filter(move |token| {
        let text = view.text(token);
        text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
            && view.module.significant(text) == name
    })
}

/// One view of each file of the `modules`.
pub fn distinct_files<'a>(modules: &[View<'a>]) -> Vec<View<'a>> {
    let mut seen = HashSet::new();
    modules
        .iter()
        .flat_map(|module| module.files())
        .filter(|view| seen.insert(&view.document().identity))
        .collect()
}
