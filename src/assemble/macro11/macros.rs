//! The macros that are defined.

use std::cell::OnceCell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{blocks, lists};
use crate::assemble::flow::Flow;
use crate::diagnostic::Flag;
use crate::eval::Evaluator;
use crate::report::{Report, faults};
use crate::source::{SourceMap, Span};
use crate::syntax::{Argument, Identifier, Line, Parameter, Quoting, Stretch, Syntax};

/// The numbers of the local labels that calls make up, as in MACRO V5.
const CREATED: RangeInclusive<u16> = 30000..=u16::MAX;

#[derive(Default)]
pub struct Macros {
    /// By the index of each identifier.
    table: Vec<Option<Rc<Macro>>>,
    /// The faultless definitions, by their offsets, each with where it ends. Pass 2 takes these.
    read: FxHashMap<u32, (Identifier, Rc<Macro>, u32)>,
    /// How many labels have been made up in this pass.
    pub created: u32,
}

pub struct Macro {
    pub name: Span,
    pub dummies: Vec<Identifier>,
    /// For each dummy.
    pub defaults: Vec<Fallback>,
    pub body: Span,
    /// Found at the first call.
    parameters: OnceCell<Vec<Parameter>>,
}

/// What a dummy stands for if the call leaves it out.
#[derive(Clone, Copy)]
pub enum Fallback {
    Nothing,
    Text(Span),
    NewLabel,
}

impl Macro {
    pub fn template<'a>(
        &self,
        syntax: &mut Syntax,
        sources: &'a SourceMap,
    ) -> (Stretch<'a>, &[Parameter]) {
        let body = Stretch { text: sources.text(self.body), start: self.body.start };
        (body, self.parameters.get_or_init(|| syntax.parameters(body, &self.dummies)))
    }

    fn add_dummy(&mut self, entry: &Argument<'_>, report: &mut Report) {
        report.next_operand();
        let Some((dummy, _)) = entry.name else {
            lists::name(entry, report);
            return;
        };
        self.dummies.push(dummy);
        self.defaults.push(match entry.passage {
            None if entry.is_created => Fallback::NewLabel,
            None => Fallback::Nothing,
            Some(passage) => {
                let span = passage.stretch.span();
                match passage.quoting {
                    Quoting::Unclosed => lists::report_unclosed(passage.stretch, report),
                    Quoting::Plain | Quoting::Bracketed | Quoting::Evaluated => {}
                }
                Fallback::Text(Span {
                    start: span.start - u32::from(passage.quoting == Quoting::Evaluated),
                    ..span
                })
            }
        });
    }
}

impl Macros {
    pub fn begin_pass(&mut self) {
        self.created = 0;
    }

    #[inline]
    pub fn get(&self, name: Identifier) -> Option<Rc<Macro>> {
        self.table.get(name.index())?.clone()
    }

    pub fn new_label(&mut self) -> String {
        self.created += 1;
        format!("{}$", usize::from(*CREATED.start()) + (self.created as usize - 1) % CREATED.len())
    }

    /// `rest` is the text from the directive's name on.
    pub fn define(
        &mut self,
        line: &Line<'_>,
        rest: &str,
        syntax: &mut Syntax,
        report: &mut Report,
    ) -> Flow {
        if let Some((name, known, end)) = self.read.get(&line.span.start) {
            self.table[name.index()] = Some(Rc::clone(known));
            return Flow::Skip(*end, None);
        }
        let (entries, complaints) = (syntax.names(line.tail()), report.complaints());
        let name = entries.first().and_then(|entry| lists::name(entry, report));
        if name.is_none() {
            report.whole_statement();
            faults::missing_name(line.span, report);
        }
        let block = blocks::take(line, rest, name.map(|(name, _)| name), syntax, report);
        if let Some((name, span)) = name {
            let mut new = Macro {
                name: span,
                dummies: Vec::new(),
                defaults: Vec::new(),
                body: block.body.span(),
                parameters: OnceCell::new(),
            };
            entries[1..].iter().for_each(|entry| new.add_dummy(entry, report));
            let new = Rc::new(new);
            if report.complaints() == complaints {
                self.read.insert(line.span.start, (name, Rc::clone(&new), block.end));
            }
            self.table.resize(self.table.len().max(name.index() + 1), None);
            self.table[name.index()] = Some(new);
        }
        Flow::Skip(block.end, None)
    }

    pub fn delete(&mut self, line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>) {
        for (name, span) in lists::names(line, 1, syntax, eval.report()) {
            if self.table.get_mut(name.index()).and_then(Option::take).is_none() {
                let spelt = eval.sources().text(span);
                eval.report().next_operand();
                eval.report().error(Flag::U, span, format_args!("there is no macro `{spelt}`"));
            }
        }
    }
}
