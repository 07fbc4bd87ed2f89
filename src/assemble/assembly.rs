//! The result of assembling one module.

use std::sync::Arc;

use super::macro11::MacroDefinition;
use super::options::Options;
use super::statement_log::StatementLog;
use crate::diagnostic::Diagnostics;
use crate::eval::{Symbols, Value};
use crate::isa::Isa;
use crate::object::Object;
use crate::source::SourceMap;

/// The result of [`assemble`](crate::assemble()).
#[derive(Clone, Debug)]
pub struct Assembly {
    pub(super) object: Object,
    pub(super) diagnostics: Diagnostics,
    pub(super) used: Isa,
    pub(crate) data: Arc<ModuleData>,
}

/// What the assembler knew when it finished. The program model is a view of this.
#[derive(Debug)]
pub struct ModuleData {
    pub options: Options,
    pub sources: Arc<SourceMap>,
    pub symbols: Symbols,
    /// The location counter at the end.
    pub counter: Value,
    /// Empty unless a listing or the model was asked for.
    pub log: StatementLog,
    /// From both passes, so most are here twice.
    pub macros: Vec<MacroDefinition>,
}

impl Assembly {
    /// The object module. If there were errors, some of its words are wrong.
    pub fn object(&self) -> &Object {
        &self.object
    }

    /// The errors and warnings.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The instruction sets that the program's instructions come from.
    pub fn isa_used(&self) -> Isa {
        self.used
    }
}
