//! Statements with no operator. They are words, so every misspelt operator arrives here.

use super::advice;
use super::pass::Assembler;
use crate::diagnostic::Flag;
use crate::radix50::Name;
use crate::source::Span;
use crate::syntax::{Fault, Operand, Statement};

impl Assembler<'_> {
    pub fn implied_word(&mut self, statement: &Statement<'_>) {
        if self.report.active
            && let Some(first) = statement.operands().next()
            && let Some(name) = Name::of_symbol(self.sources.text(statement.span))
        {
            self.check_first_word(name, statement.span, first, statement.operands().len());
        }
        self.words(statement);
    }

    /// If the first word was meant as an operator, says so, and silences what follows from that.
    fn check_first_word(&mut self, name: Name, span: Span, first: Operand<'_>, count: usize) {
        let (spelt, rest) = self.sources.text(first.span()).split_at(span.len());
        let is_defined =
            self.symbols.get(&name).is_some_and(|symbol| symbol.definition().is_some());
        let is_unknown = !is_defined && self.unvalued(name).is_none();
        let is_alone = rest.is_empty() && count == 1;
        let leads_operands = rest.starts_with([' ', '\t', '#', '@', '%', '(']);
        let is_malformed = first.faults().len() > 0 || !first.is_plain();
        let isa = self.options.isa;
        let foreign = || advice::for_foreign_operator(name, isa);

        if is_unknown && (is_alone || leads_operands || foreign().is_some()) {
            let cause =
                format_args!("`{spelt}` is not an instruction, a directive or a defined symbol");
            self.report
                .undefined(name, span, cause)
                .help_with(|| advice::for_name(name, isa, &self.symbols, true));
            self.report.hush_statement();
        } else if is_unknown && first.faults().any(|(fault, _)| fault == Fault::Illegal) {
            // The illegal character may have spoilt this name's definition.
            self.symbols.entry(name).or_default().failed = true;
        } else if is_malformed && let Some(help) = foreign() {
            let cause = format_args!("`{spelt}` is a symbol here, not an operator");
            self.report.error(Flag::Q, span, cause).help(help);
            self.report.hush_statement();
        }
    }
}
