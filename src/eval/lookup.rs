//! What a name in an expression means.

use super::evaluator::Evaluator;
use super::rules::Reading;
use super::symbol::Mark;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::{self, Action, Feature, Permanent, Switch};
use crate::object::Base;
use crate::radix50::{NAME_LENGTH, Name};
use crate::report::advice;
use crate::source::Span;
use crate::syntax::Identifier;

impl Evaluator<'_> {
    /// Notes a use or a definition for the cross reference.
    #[inline]
    pub fn mention(&mut self, name: Identifier, span: Span, defines: bool) {
        if self.symbols.mentions().is_some()
            && !name.is_local()
            && self.rules.is_on(Switch::CrossReference)
        {
            self.symbols.mention(name, span, defines);
        }
    }

    #[cold]
    pub(super) fn section_end(&mut self, name: Identifier, span: Span) -> Value {
        let value = self.symbols.section_end(name.name()).map_or_else(
            || {
                self.report.error(
                    Flag::U,
                    span,
                    format_args!("this module has no section {}", name.name()),
                );
                Value::UNSOUND
            },
            Value::at,
        );
        Value { forward: true, ..value }
    }

    /// Notes that the current block has a local label in it, if `name` is one.
    #[inline]
    pub fn note_local(&mut self, name: Identifier) {
        if name.is_local() {
            self.symbols.locals().note_use();
        }
    }

    #[inline(always)]
    pub(super) fn symbol(&mut self, name: Identifier, span: Span) -> Value {
        self.note_local(name);
        if let Some(symbol) = self.symbols.get(name)
            && let Some(value) = symbol.value()
        {
            let forward = symbol.is_forward_at(self.report.now());
            if symbol.is(Mark::Doubled) {
                self.report.flag(Flag::D);
            }
            if symbol.is(Mark::FromPass1) || symbol.is(Mark::Derived) {
                self.symbols.use_forward(name, span);
            }
            if span.len() > NAME_LENGTH {
                self.check_spelling(name, span, self.has(Feature::AbbreviatedNames));
            }
            self.mention(name, span, false);
            return Value { forward, opcode: false, ..value };
        }
        self.valueless(name, span)
    }

    #[inline(never)]
    fn valueless(&mut self, name: Identifier, span: Span) -> Value {
        let value = self
            .built_in_value(name)
            .or_else(|| self.undefined(name, span))
            .unwrap_or(Value::UNSOUND);
        if matches!(value.base, Base::External(_)) {
            self.symbols.use_external(name, span, span.start == self.report.statement());
        }
        if value.register || !value.sound || matches!(value.base, Base::External(_)) {
            self.mention(name, span, false);
        }
        value
    }

    /// What a name means that the program has given no value: the location counter, an external,
    /// an opcode or a predefined register.
    pub fn built_in_value(&self, name: Identifier) -> Option<Value> {
        if name == Identifier::DOT {
            return Some(self.here);
        }
        match self.symbols.get(name) {
            Some(symbol) if symbol.is_external() => {
                Some(Value { base: Base::External(name.name()), ..Value::absolute(0) })
            }
            Some(symbol) if symbol.is(Mark::Global) => None,
            _ if name.is_long() => None,
            _ => {
                let chosen = || isa::register_named(name.name()).filter(|_| self.rules.registers);
                if let Some(number) = self.rules.fixed_register(name.name()).or_else(chosen) {
                    return Some(Value { register: true, ..Value::absolute(number) });
                }
                let Permanent::Instruction(id) = self.rules.language.lookup(name.name())? else {
                    return None;
                };
                Some(Value { opcode: true, ..Value::absolute(id.get().opcode) })
            }
        }
    }

    /// Reports a name that has no value, unless that makes it an external.
    #[cold]
    fn undefined(&mut self, name: Identifier, span: Span) -> Option<Value> {
        if self.rules.reading == Reading::Sizing {
            return None;
        } else if name.is_local() {
            let cause =
                format_args!("there is no label `{}` in this block", self.sources.text(span));
            self.report.error(Flag::U, span, cause).help(format_args!(
                "a local label reaches only from one ordinary label to the next; \
                 `{} {}` holds a block open",
                Action::Enable,
                Switch::HeldBlock
            ));
            return None;
        }
        let symbol = self.symbols.enter(name);
        match symbol.assignment() {
            _ if symbol.is(Mark::Failed) => self.report.use_of_failed(name),
            Some(assignment) => self.report.too_early(name, span, assignment),
            None if self.rules.is_on(Switch::ImplicitExternals)
                && name.name() != Name::BLANK
                && self.rules.reading == Reading::Final
                && !self.report.is_hushed() =>
            {
                self.symbols.mark(name, Mark::Global);
                self.symbols.mark(name, Mark::Undeclared);
                return self.built_in_value(name);
            }
            None => self.unknown(name, span, false),
        }
        None
    }

    /// Reports a name that means nothing. `leads` says that it stands where an operator would.
    pub fn unknown(&mut self, name: Identifier, span: Span, leads: bool) {
        let spelt = self.sources.text(span);
        let draft = match leads {
            true => self.report.undefined(
                name,
                span,
                format_args!("`{spelt}` is not an instruction, a directive or a defined symbol"),
            ),
            false => self.report.undefined(name, span, format_args!("undefined symbol `{spelt}`")),
        };
        draft.help_with(|| {
            advice::for_name(name.name(), self.rules.language, self.symbols.meaningful(), leads)
        });
    }

    /// Warns, once for each symbol, if `span` spells it otherwise than its definition does.
    /// If it `may_be_cut`, one spelling may be the start of the other.
    pub fn check_spelling(&mut self, name: Identifier, span: Span, may_be_cut: bool) {
        let symbol = self
            .symbols
            .get(name)
            .filter(|symbol| !symbol.is(Mark::Doubled) && self.rules.reading != Reading::Sizing);
        let first = symbol.and_then(|symbol| symbol.definition());
        let Some(first) = first.filter(|first| first.len().max(span.len()) > NAME_LENGTH) else {
            return;
        };
        let (defined, spelt) = (self.sources.text(first), self.sources.text(span));
        let is_alike = (may_be_cut || defined.len() == spelt.len())
            && defined.bytes().zip(spelt.bytes()).all(|(a, b)| a.eq_ignore_ascii_case(&b));
        if !is_alike && self.symbols.mark(name, Mark::SpeltTwoWays) {
            self.report
                .warning(span, format_args!("`{spelt}` is the same symbol as `{defined}`"))
                .related(first, "defined here")
                .help_with(|| advice::for_two_spellings(defined, spelt));
        }
    }
}
