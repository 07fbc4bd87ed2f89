//! Labels and assignments.

use super::pass::Assembler;
use super::report::Draft;
use super::trace::Mention;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::REGISTER_COUNT;
use crate::object::Base;
use crate::radix50::{NAME_LENGTH, Name};
use crate::source::Span;
use crate::syntax::Statement;

/// What is known about pass 2 falling out of step with pass 1.
#[derive(Default)]
pub struct Phase {
    /// The last forward reference that could change how much is assembled.
    suspect: Option<Span>,
    /// The section and the drift of the last phase error. Labels that drift alike share its cause.
    reported: Option<(Base, u16)>,
}

impl Phase {
    pub fn suspect(&mut self, is_forward: bool, span: Span) {
        if is_forward {
            self.suspect = Some(span);
        }
    }
}

fn explain_six_characters(draft: Draft<'_>, name: Name, first: &str, second: &str) {
    if !first.eq_ignore_ascii_case(second) {
        draft.help(format_args!(
            "only the first six characters count, so `{first}` and `{second}` are both `{name}`"
        ));
    }
}

impl Assembler<'_> {
    pub fn mention(&mut self, name: Name, span: Span, defines: bool) {
        if let Some(mentions) = self.trace.as_mut().and_then(|trace| trace.mentions.as_mut()) {
            mentions.push(Mention { name, at: span.start, defines });
        }
    }

    pub fn label(&mut self, name: Name, span: Span) {
        if name == Name::DOT {
            self.report.error(
                Flag::Q,
                span,
                format_args!("`.` is the location counter and cannot be a label"),
            );
            return;
        }
        self.mention(name, span, true);
        let (value, sources) = (Value::at(self.here()), self.sources);
        let symbol = self.symbols.entry(name).or_default();
        let first = *symbol.label.get_or_insert(span);
        if self.second_pass && symbol.doubled {
            self.report.flag(Flag::M);
        } else if self.second_pass {
            let earlier = *symbol.value.get_or_insert(Value { sound: false, ..value });
            if !earlier.sound || (earlier.word, earlier.base) != (value.word, value.base) {
                symbol.value = Some(Value { sound: true, ..earlier });
                let assignment = symbol.assignment;
                self.phase_error(span, assignment, earlier, value);
            }
        } else if first == span {
            symbol.value = Some(value);
        } else {
            // Reported now, because a conditional may hide this label from pass 2.
            symbol.doubled = true;
            let spelt = sources.text(span);
            let draft = self.report.add(
                Some(Flag::M),
                span,
                format_args!("label `{spelt}` is defined twice"),
            );
            explain_six_characters(
                draft.related(first, "first defined here"),
                name,
                sources.text(first),
                spelt,
            );
        }
    }

    fn phase_error(&mut self, span: Span, assignment: Option<Span>, earlier: Value, now: Value) {
        let spelt = self.sources.text(span);
        if let Some(assignment) = assignment {
            let cause = format_args!("`{spelt}` is a label, but is also assigned another value");
            let draft =
                self.report.error(Flag::P, span, cause).related(assignment, "assigned here");
            return explain_six_characters(
                draft,
                Name::new(spelt),
                self.sources.text(assignment),
                spelt,
            );
        }
        let (before, after) = (earlier.word, now.word);
        let drift = Some((now.base, after.wrapping_sub(before)));
        if std::mem::replace(&mut self.phase.reported, drift) == drift {
            return self.report.flag(Flag::P);
        }
        let cause = match (earlier.sound, earlier.base == now.base) {
            (false, _) => "is defined in pass 2 only".to_owned(),
            (true, false) => "is in another section in pass 2".to_owned(),
            (true, true) => format!("is {before:06o} in pass 1 but {after:06o} in pass 2"),
        };
        let draft = (self.report.error(Flag::P, span, format_args!("label `{spelt}` {cause}")))
            .help("define a symbol before a conditional, a `.=` or a register operand uses it");
        if let Some(suspect) = self.phase.suspect {
            draft.related(suspect, "this was not yet defined in pass 1");
        }
    }

    pub fn assignment(&mut self, name: Name, statement: &Statement<'_>) {
        let operand = statement.operands().next();
        let mut value = operand.map_or(Value::UNSOUND, |operand| self.plain_value(operand));
        if value.sound && operand.is_some_and(|operand| operand.lack().is_some()) {
            let cause = format_args!("this assignment has no expression");
            self.report.error(Flag::Q, statement.span, cause);
            value = Value::UNSOUND;
        }
        self.report.end_operands();
        if let Some(extra) = statement.operands().nth(1) {
            self.report.error(
                Flag::Q,
                extra.span(),
                format_args!("an assignment takes one expression"),
            );
        }
        if operand.is_none() {
            let cause = format_args!("this assignment has no expression");
            self.report.error(Flag::Q, statement.span, cause);
        }
        match operand {
            Some(operand) if name == Name::DOT => self.set_counter(value, operand),
            Some(operand) => value = self.assignable(value, operand.span()),
            None => {}
        }
        self.show(value.word);
        if name != Name::DOT {
            self.assign(name, statement.span, value);
        }
    }

    /// `value`, as far as a symbol can hold it.
    fn assignable(&mut self, value: Value, span: Span) -> Value {
        if let Base::External(external) = value.base {
            self.report
                .error(
                    Flag::A,
                    span,
                    format_args!("the external `{external}` cannot be assigned to a symbol"),
                )
                .help("use the external itself wherever its value is needed");
            Value::UNSOUND
        } else if value.register && value.sound {
            let number = self.register_number(value, REGISTER_COUNT, span);
            Value { register: true, ..Value::absolute(number) }
        } else {
            value
        }
    }

    fn assign(&mut self, name: Name, span: Span, value: Value) {
        self.mention(name, span, true);
        let symbol = self.symbols.entry(name).or_default();
        symbol.assignment.get_or_insert(span);
        symbol.failed |= !value.sound && self.report.active;
        if value.sound {
            symbol.value = Some(value);
        } else {
            self.report.assignment_failed(name);
        }
        if symbol.label.is_none() {
            self.check_spelling(name, span);
        }
    }

    /// Warns, once for each symbol, if `span` spells it otherwise than its definition does.
    pub fn check_spelling(&mut self, name: Name, span: Span) {
        let Some(symbol) = self.symbols.get_mut(&name).filter(|_| self.report.active) else {
            return;
        };
        let Some(first) =
            symbol.definition().filter(|first| first.len().max(span.len()) > NAME_LENGTH)
        else {
            return;
        };
        let (defined, spelt) = (self.sources.text(first), self.sources.text(span));
        if !symbol.confused && !symbol.doubled && !defined.eq_ignore_ascii_case(spelt) {
            symbol.confused = true;
            let draft = self
                .report
                .warning(span, format_args!("`{spelt}` is the same symbol as `{defined}`"));
            explain_six_characters(draft.related(first, "defined here"), name, defined, spelt);
        }
    }
}
