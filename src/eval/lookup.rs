//! What a name in an expression means.

use super::evaluator::Evaluator;
use super::settings::PassKind;
use super::symbol::SymbolFlag;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::{self, Action, Feature, Permanent, Switch};
use crate::object::Base;
use crate::radix50::{NAME_LENGTH, Name};
use crate::report::help;
use crate::source::Span;
use crate::syntax::Identifier;

impl Evaluator<'_> {
    /// Notes a use or a definition, for the program model and the cross reference.
    #[inline]
    pub fn note_reference(&mut self, name: Identifier, span: Span, defines: bool) {
        if self.symbols.references().is_some() {
            let is_listed = !name.is_local() && self.settings.is_on(Switch::CrossReference);
            self.symbols.note_reference(name, span, defines, is_listed);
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
                Value::ERROR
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
            && !(symbol.is(SymbolFlag::ShadowsRegister) && self.settings.is_on(Switch::Registers))
        {
            let forward = symbol.is_forward_at(self.report.now());
            if symbol.is(SymbolFlag::Doubled) {
                self.report.flag(Flag::D);
            }
            if symbol.is(SymbolFlag::FromPass1) || symbol.is(SymbolFlag::Derived) {
                self.symbols.use_forward(name, span);
            }
            if span.len() > NAME_LENGTH {
                self.check_spelling(name, span, self.has(Feature::AbbreviatedNames));
            }
            self.note_reference(name, span, false);
            return Value { forward, opcode: false, ..value };
        }
        self.valueless(name, span)
    }

    #[inline(never)]
    fn valueless(&mut self, name: Identifier, span: Span) -> Value {
        let value = self
            .built_in_value(name)
            .or_else(|| self.undefined(name, span))
            .unwrap_or(Value::ERROR);
        if matches!(value.base, Base::External(_)) {
            self.symbols.use_external(name, span, span.start == self.report.statement());
        }
        if value.register || !value.valid || matches!(value.base, Base::External(_)) {
            self.note_reference(name, span, false);
        }
        value
    }

    /// What a name means that the program has given no value: the location counter, an external,
    /// an opcode or a predefined register.
    pub fn built_in_value(&self, name: Identifier) -> Option<Value> {
        if name == Identifier::DOT {
            return Some(self.here);
        }
        match self.symbols.get(name).filter(|symbol| !symbol.is(SymbolFlag::ShadowsRegister)) {
            Some(symbol) if symbol.is_external() => {
                Some(Value { base: Base::External(name.name()), ..Value::absolute(0) })
            }
            Some(symbol) if symbol.is(SymbolFlag::Global) => None,
            _ if name.is_long() => None,
            _ => {
                let chosen =
                    || isa::register_named(name.name()).filter(|_| self.settings.registers);
                if let Some(number) = self.settings.fixed_register(name.name()).or_else(chosen) {
                    return Some(Value { register: true, ..Value::absolute(number) });
                }
                let Permanent::Instruction(id) = self.settings.language.lookup(name.name())? else {
                    return None;
                };
                if self.has(Feature::MacrosHideOpcodes) && self.symbols.hides_opcode(name) {
                    return None;
                }
                Some(Value { opcode: true, ..Value::absolute(id.get().opcode) })
            }
        }
    }

    /// Reports a name that has no value, unless that makes it an external.
    #[cold]
    fn undefined(&mut self, name: Identifier, span: Span) -> Option<Value> {
        if self.settings.pass == PassKind::Sizing {
            self.report.mark_provisional();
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
            _ if symbol.is(SymbolFlag::Failed) => self.report.use_of_failed(name),
            Some(assignment) => self.report.too_early(name, span, assignment),
            None if self.settings.is_on(Switch::ImplicitExternals)
                && name.name() != Name::BLANK
                && self.settings.pass == PassKind::Final
                && !self.report.is_suppressed() =>
            {
                self.symbols.set_flag(name, SymbolFlag::Global);
                self.symbols.set_flag(name, SymbolFlag::Undeclared);
                return self.built_in_value(name);
            }
            None => self.unknown(name, span, false),
        }
        None
    }

    /// Reports a name that means nothing. `in_operator_position` says that it stands where an operator would.
    pub fn unknown(&mut self, name: Identifier, span: Span, in_operator_position: bool) {
        let spelt = self.sources.text(span);
        let builder = match in_operator_position {
            true => self.report.undefined(
                name,
                span,
                format_args!("`{spelt}` is not an instruction, a directive or a defined symbol"),
            ),
            false => self.report.undefined(name, span, format_args!("undefined symbol `{spelt}`")),
        };
        builder.help_with(|| {
            help::for_name(
                name.name(),
                self.settings.language,
                self.symbols.meaningful(),
                in_operator_position,
            )
        });
    }

    /// Warns, once for each symbol, if `span` spells it otherwise than its definition does.
    /// If it `may_be_cut`, one spelling may be the start of the other.
    pub fn check_spelling(&mut self, name: Identifier, span: Span, may_be_cut: bool) {
        let symbol = self.symbols.get(name).filter(|symbol| {
            !symbol.is(SymbolFlag::Doubled) && self.settings.pass != PassKind::Sizing
        });
        let first = symbol.and_then(|symbol| symbol.definition());
        let Some(first) = first.filter(|first| first.len().max(span.len()) > NAME_LENGTH) else {
            return;
        };
        let (defined, spelt) = (self.sources.text(first), self.sources.text(span));
        let is_alike = (may_be_cut || defined.len() == spelt.len())
            && defined.bytes().zip(spelt.bytes()).all(|(a, b)| a.eq_ignore_ascii_case(&b));
        if !is_alike && self.symbols.set_flag(name, SymbolFlag::SpeltTwoWays) {
            self.report
                .warning(span, format_args!("`{spelt}` is the same symbol as `{defined}`"))
                .related(first, "defined here")
                .help_with(|| help::for_two_spellings(defined, spelt));
        }
    }
}
