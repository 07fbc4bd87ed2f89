//! Statements with no operator. They are words, so every misspelt operator arrives here.

use crate::eval::{Evaluator, SymbolFlag};
use crate::isa::{Action, Switch};
use crate::report::{ErrorKind, help};
use crate::syntax::{self, Fault, Identifier, Statement};

/// If the first word, `name`, was meant as an operator, says so, and silences what follows from
/// that.
pub fn check_first_word(name: Identifier, statement: Statement<'_>, eval: &mut Evaluator<'_>) {
    let (span, Some(first)) = (statement.span, statement.first()) else { return };
    let is_defined = eval.symbols().get(name).is_some_and(|symbol| symbol.definition().is_some());
    let is_undeclared =
        eval.symbols().get(name).is_some_and(|symbol| symbol.is(SymbolFlag::Undeclared));
    let is_unknown =
        !is_defined && !name.is_local() && (is_undeclared || eval.built_in_value(name).is_none());
    let is_alone = first.span() == span && statement.operands().len() == 1;
    let is_malformed = first.has_faults() || !first.is_plain();
    let (sources, language) = (eval.sources(), eval.settings().language);
    let foreign = || help::for_foreign_operator(name.name(), language).filter(|_| !name.is_long());
    // A name that is fine as an external is left for the linker to judge.
    let may_be_external = eval.settings().is_on(Switch::ImplicitExternals) && !is_malformed;
    let is_operator =
        || !may_be_external && (is_alone || syntax::is_operator_use(sources.text(first.span())));

    if is_unknown && (is_operator() || foreign().is_some()) {
        eval.unknown(name, span, true);
        eval.report().suppress_statement();
    } else if is_unknown && first.faults().any(|(fault, _)| fault == Fault::Illegal) {
        // The illegal character may have spoilt this name's definition.
        eval.symbols().set_flag(name, SymbolFlag::Failed);
    } else if is_unknown
        && is_alone
        && let Some(operator) = language.nearest_operator(name.name())
    {
        eval.report()
            .warning(
                span,
                format_args!(
                    "`{}` is no operator, so it is stored as an external's value",
                    sources.text(span)
                ),
            )
            .help_with(|| {
                let mut help = help::Help::did_you_mean(operator);
                help.text += &format!(" If not, write `{}` before it", Action::Word);
                Some(help)
            });
    } else if is_malformed && let Some(help) = foreign() {
        let cause = format_args!("`{}` is a symbol here, not an operator", sources.text(span));
        eval.report().error(ErrorKind::Syntax, span, cause).help_with(|| Some(help));
        eval.report().suppress_statement();
    }
}
