//! Statements with no operator. They are words, so every misspelt operator arrives here.

use crate::diagnostic::Flag;
use crate::eval::Evaluator;
use crate::report::advice;
use crate::syntax::{self, Fault, Identifier, Statement};

/// If the first word, `name`, was meant as an operator, says so, and silences what follows from
/// that.
pub fn check_first_word(name: Identifier, statement: Statement<'_>, eval: &mut Evaluator<'_>) {
    let (span, Some(first)) = (statement.span, statement.first()) else { return };
    let is_defined = eval.symbols().get(name).is_some_and(|symbol| symbol.definition().is_some());
    let is_unknown = !is_defined && eval.built_in_value(name).is_none();
    let is_alone = first.span() == span && statement.operands().len() == 1;
    let (sources, language) = (eval.sources(), eval.rules().language);
    let foreign = || advice::for_foreign_operator(name.name(), language);

    if is_unknown
        && (is_alone || syntax::is_operator_use(sources.text(first.span())) || foreign().is_some())
    {
        eval.unknown(name, span, true);
        eval.report().hush_statement();
    } else if is_unknown && first.faults().any(|(fault, _)| fault == Fault::Illegal) {
        // The illegal character may have spoilt this name's definition.
        eval.symbols().fail(name);
    } else if (first.has_faults() || !first.is_plain())
        && let Some(help) = foreign()
    {
        let cause = format_args!("`{}` is a symbol here, not an operator", sources.text(span));
        eval.report().error(Flag::Q, span, cause).help(help);
        eval.report().hush_statement();
    }
}
