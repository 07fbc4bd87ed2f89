//! A line cut into its labels, its operator and its fields.

use super::extent::Extent;
use super::grammar::{self, GaveUp, Rule};
use super::interner::Interner;
use super::names::{Identifier, Names};
use super::notation::Notation;
use crate::isa::{Grammar, Permanent};

/// What stands where a name belongs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Word {
    Symbol(Identifier),
    NonSymbol,
    #[default]
    Missing,
}

/// What a line does, apart from its labels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Head {
    #[default]
    Nothing,
    Assignment {
        is_global: bool,
        is_fixed: bool,
    },
    Operator(Permanent),
    /// Operands with no operator.
    ImpliedWord,
}

#[derive(Clone, Copy)]
pub struct Label {
    pub word: Word,
    pub extent: Extent,
    pub is_global: bool,
}

/// The text between two likely commas. Only the operator can say whether it is an operand.
#[derive(Clone, Copy)]
pub struct Slot {
    pub extent: Extent,
    /// Its number among the parsed operands, once it is one.
    pub operand: u32,
}

/// How far a line's fields have got.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Progress {
    #[default]
    Cut,
    Numbered,
    Parsed,
    /// Parsing showed that a comma or a semicolon may have been quoted.
    Miscut,
}

#[derive(Clone, Default)]
pub struct Cut {
    first_label: u32,
    first_field: u32,
    labels: u16,
    fields: u16,
    pub head: Head,
    pub word: Word,
    /// The word; or if that is missing, the `=` or the empty place.
    pub extent: Extent,
    /// How many lines came after it in its batch.
    pub followers: u16,
    pub progress: Progress,
    /// How its operands were read.
    pub notation: Notation,
}

impl Cut {
    pub fn has_labels(&self) -> bool {
        self.labels > 0
    }
}

/// Every distinct line that has been cut.
pub struct Cuts {
    cuts: Vec<Cut>,
    labels: Vec<Label>,
    fields: Vec<Slot>,
}

impl Cuts {
    pub fn with_capacity(lines: usize) -> Self {
        Self {
            cuts: Vec::with_capacity(lines),
            labels: Vec::with_capacity(lines / 4),
            fields: Vec::with_capacity(2 * lines),
        }
    }

    pub fn len(&self) -> usize {
        self.cuts.len()
    }

    pub fn get(&self, number: usize) -> &Cut {
        &self.cuts[number]
    }

    pub fn labels(&self, number: usize) -> &[Label] {
        let cut = &self.cuts[number];
        &self.labels[cut.first_label as usize..][..cut.labels.into()]
    }

    pub fn fields(&self, number: usize) -> &[Slot] {
        let cut = &self.cuts[number];
        &self.fields[cut.first_field as usize..][..cut.fields.into()]
    }

    /// Moves a line on, and returns its fields.
    pub fn promote(
        &mut self,
        number: usize,
        progress: Progress,
        notation: Notation,
    ) -> &mut [Slot] {
        let cut = &mut self.cuts[number];
        (cut.progress, cut.notation) = (progress, notation);
        &mut self.fields[cut.first_field as usize..][..cut.fields.into()]
    }

    /// Cuts the lines that are new in `lines`. If the parser gives up, they are empty.
    pub fn catch_up(&mut self, lines: &Interner, names: &mut Names) -> Result<(), GaveUp> {
        let rule = match names.language().grammar() {
            Grammar::Pal11r => Rule::lines,
            Grammar::Macro11 => Rule::later_lines,
        };
        let batch = lines.since(self.len());
        let result = grammar::tokens(rule, batch).map(|tokens| {
            let (mut line, mut origin) = (Unfinished::default(), 0);
            for (rule, range) in tokens.filter(|(inner, _)| *inner != rule) {
                self.token(
                    rule,
                    (&batch[range.clone()], Extent::new(range.clone(), origin)),
                    &mut line,
                    names,
                );
                let next = || origin + lines.size(self.len()) + 1;
                if matches!(rule, Rule::field | Rule::comment) && range.end + 1 >= next() {
                    origin = next();
                    let followers = (lines.len() - self.len() - 1) as u16;
                    let cut = self.finish(std::mem::take(&mut line), names);
                    self.cuts.push(Cut { followers, ..cut });
                }
            }
        });
        self.cuts.resize(lines.len(), Cut::default());
        result
    }

    #[inline(always)]
    fn token(
        &mut self,
        rule: Rule,
        (text, extent): (&str, Extent),
        line: &mut Unfinished,
        names: &mut Names,
    ) {
        let named =
            |name: Option<Identifier>| Some((name.map_or(Word::NonSymbol, Word::Symbol), extent));
        let sign =
            || (Word::Missing, Extent::new(extent.range().start - 1..extent.range().start, 0));
        match rule {
            Rule::whole_symbol => line.name = named(Some(names.identify(text))),
            Rule::long_symbol => line.name = named(names.identify_any(text)),
            Rule::local => line.name = named(Identifier::local(text)),
            Rule::non_symbol => line.name = named(None),
            Rule::labelled => {
                let (word, extent) = line.name.take().unwrap_or_else(sign);
                self.labels.push(Label { word, extent, is_global: false });
                line.labels += 1;
            }
            Rule::assigned => {
                line.name.get_or_insert_with(sign);
                line.assignment = Some(Head::Assignment { is_global: false, is_fixed: false });
            }
            Rule::exported | Rule::fixed => match (&mut line.assignment, self.labels.last_mut()) {
                (Some(Head::Assignment { is_fixed, .. }), _) if rule == Rule::fixed => {
                    *is_fixed = true
                }
                (Some(Head::Assignment { is_global, .. }), _)
                | (_, Some(Label { is_global, .. })) => *is_global = true,
                _ => {}
            },
            Rule::field => {
                self.fields.push(Slot { extent, operand: 0 });
                line.fields += 1;
            }
            _ => {}
        }
    }

    fn finish(
        &mut self,
        Unfinished { name, assignment, labels, mut fields }: Unfinished,
        names: &Names,
    ) -> Cut {
        let (first_label, first_field) =
            (self.labels.len() - usize::from(labels), self.fields.len() - usize::from(fields));
        let first = self.fields[first_field].extent.range();
        let (word, extent) =
            name.unwrap_or((Word::Missing, Extent::new(first.start..first.start, 0)));
        let is_bare = first.is_empty() && fields == 1;
        let head = match word {
            _ if let Some(assignment) = assignment => assignment,
            Word::Symbol(name) if let Some(operator) = names.meaning(name) => {
                Head::Operator(operator)
            }
            Word::Missing if is_bare => Head::Nothing,
            _ => Head::ImpliedWord,
        };
        if head == Head::ImpliedWord {
            self.fields[first_field].extent = Extent::new(extent.range().start..first.end, 0);
        } else if is_bare {
            fields = 0;
        }
        let (first_label, first_field) = (first_label as u32, first_field as u32);
        Cut { first_label, first_field, labels, fields, head, word, extent, ..Cut::default() }
    }
}

/// What the tokens of a line have said so far.
#[derive(Default)]
struct Unfinished {
    name: Option<(Word, Extent)>,
    assignment: Option<Head>,
    labels: u16,
    fields: u16,
}
