//! A macro, and its calls.

use super::module::Module;
use super::statement::Statement;
use crate::assemble::MacroDefinition;
use crate::diagnostic::Location;

/// One definition of a macro. A name that is defined in two places has two.
#[derive(Clone, Copy, Debug)]
pub struct Macro<'a> {
    module: &'a Module,
    index: usize,
}

impl<'a> Macro<'a> {
    pub(super) fn new(module: &'a Module, index: usize) -> Self {
        Self { module, index }
    }

    /// The characters of its name that count, in upper case.
    pub fn name(self) -> String {
        self.module.data.symbols.spelling(self.entry().0.name)
    }

    /// The macro's name in the line that opens its definition.
    pub fn definition(self) -> Location {
        self.module.data.sources.locate(self.entry().0.span)
    }

    /// The number of the line that closes its definition.
    pub fn last_line(self) -> usize {
        // The closing line may be missing, so this counts from the end of the line before it.
        let MacroDefinition { span, end, .. } = self.entry().0;
        self.module.data.sources.line(end.saturating_sub(1).max(span.start)).1 + 1
    }

    /// The statements that call it. Each has its own [`Statement::expansion`].
    pub fn calls(self) -> impl Iterator<Item = Statement<'a>> {
        self.entry().1.iter().map(move |&index| Statement::new(self.module, index))
    }

    fn entry(self) -> &'a (MacroDefinition, Vec<usize>) {
        &self.module.macro_index().macros[self.index]
    }
}
