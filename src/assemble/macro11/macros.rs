//! The macros that are defined.

use std::cell::OnceCell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::blocks::Extent;
use super::lists;
use super::template::Body;
use crate::assemble::flow::Flow;
use crate::diagnostic::Flag;
use crate::eval::Evaluator;
use crate::isa::Permanent;
use crate::report::{Report, faults};
use crate::source::{SourceMap, Span};
use crate::syntax::{Identifier, Line, ListEntry, Quoting, Substitution, Syntax};

/// The numbers of the local labels that calls make up, as in MACRO V5.
const CREATED: RangeInclusive<u16> = 30000..=u16::MAX;

#[derive(Default)]
pub struct Macros {
    /// By the index of each identifier.
    table: Vec<Option<Rc<Macro>>>,
    /// How many labels have been made up in this pass.
    created: u32,
    definitions: Vec<MacroDefinition>,
    /// The macros that have an instruction's name.
    replaced_instructions: Vec<Identifier>,
}

/// Where a macro was defined.
#[derive(Clone, Copy, Debug)]
pub struct MacroDefinition {
    pub name: Identifier,
    /// The name in the opening line.
    pub span: Span,
    /// The offset of the closing line.
    pub end: u32,
}

pub struct Macro {
    pub name: Span,
    pub dummies: Vec<Identifier>,
    /// For each dummy.
    pub defaults: Vec<DefaultValue>,
    pub body: Body,
    /// Found at the first call.
    substitutions: OnceCell<Vec<Substitution>>,
}

/// What a dummy stands for if the call leaves it out.
pub enum DefaultValue {
    Nothing,
    /// With the offset where it was written.
    Text(String, u32),
    NewLabel,
}

impl Macro {
    pub fn substitutions(&self, syntax: &mut Syntax, sources: &SourceMap) -> &[Substitution] {
        self.substitutions
            .get_or_init(|| syntax.substitutions(self.body.text(sources), &self.dummies))
    }

    fn add_dummy(&mut self, line: &Line<'_>, entry: &ListEntry<'_>, report: &mut Report) {
        report.next_operand();
        let Some((dummy, span)) = entry.name else {
            lists::name(entry, report);
            return;
        };
        if self.dummies.contains(&dummy) {
            report.error(Flag::A, span, format_args!("the macro already has a dummy of this name"));
        }
        self.dummies.push(dummy);
        self.defaults.push(match entry.value {
            None if entry.is_created => DefaultValue::NewLabel,
            None => DefaultValue::Nothing,
            Some(value) => {
                let Span { start, end } = lists::text(value, report).span();
                // A default is never evaluated, so a backslash is part of it.
                let start = start - u32::from(value.quoting == Quoting::Evaluated);
                DefaultValue::Text(
                    line.whole().from(start).text[..(end - start) as usize].into(),
                    start,
                )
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

    pub fn replaced_instructions(&self) -> &[Identifier] {
        &self.replaced_instructions
    }

    pub fn into_definitions(self) -> Vec<MacroDefinition> {
        self.definitions
    }

    pub fn new_label(&mut self) -> String {
        self.created += 1;
        format!("{}$", usize::from(*CREATED.start()) + (self.created as usize - 1) % CREATED.len())
    }

    pub fn define(
        &mut self,
        line: &Line<'_>,
        extent: Extent<'_>,
        syntax: &mut Syntax,
        report: &mut Report,
    ) -> Flow {
        let entries = syntax.names(line.operand_field());
        let name = entries.first().and_then(|entry| lists::name(entry, report));
        if name.is_none() {
            report.whole_statement();
            faults::missing_name(line.span, report);
        }
        let block = extent.take(line, name.map(|(name, _)| name), syntax, report);
        if let Some((name, span)) = name {
            self.definitions.push(MacroDefinition { name, span, end: block.body.span.end });
            let mut new = Macro {
                name: span,
                dummies: Vec::new(),
                defaults: Vec::new(),
                body: block.body,
                substitutions: OnceCell::new(),
            };
            entries[1..].iter().for_each(|entry| new.add_dummy(line, entry, report));
            self.table.resize(self.table.len().max(name.index() + 1), None);
            let is_new = self.table[name.index()].replace(Rc::new(new)).is_none();
            if is_new && let Some(Permanent::Instruction(_)) = syntax.language().lookup(name.name())
            {
                self.replaced_instructions.push(name);
            }
        }
        Flow::Skip(block.end, None)
    }

    pub fn delete(&mut self, line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>) {
        for (name, span) in lists::names(line, 1, syntax, eval.report()) {
            self.replaced_instructions.retain(|&other| other != name);
            eval.symbols().hide_opcodes(&self.replaced_instructions);
            let was_defined = || self.definitions.iter().any(|definition| definition.name == name);
            if self.table.get_mut(name.index()).and_then(Option::take).is_none() && !was_defined() {
                let spelt = eval.sources().text(span);
                eval.report().next_operand();
                eval.report().error(Flag::U, span, format_args!("there is no macro `{spelt}`"));
            }
        }
    }
}
