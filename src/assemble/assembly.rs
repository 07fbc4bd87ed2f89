//! The result of assembling one module.

use std::sync::Arc;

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
    pub(crate) sources: Arc<SourceMap>,
    pub(crate) symbols: Symbols,
    /// The location counter at the end.
    pub(crate) counter: Value,
    pub(crate) log: Option<StatementLog>,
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
