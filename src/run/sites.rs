//! Where each instruction of a program comes from.

use std::collections::BTreeMap;

use crate::isa::Permanent;
use crate::model::{Program, Statement};
use crate::rt11;

/// An instruction that was assembled from source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    pub address: u16,
    /// The instruction's overlay segment, or 0 for the root.
    pub segment: usize,
    pub module: usize,
    /// The indexes of the macro calls that led to it, from the outside in, and then its own. They end
    /// at the call of a macro whose text is in no file that a user can open.
    pub path: Vec<usize>,
    /// The first `path` entry of which this is the first instruction. It starts all later entries too.
    pub starts_from: usize,
}

impl Site {
    /// The statement at `level` of the path, or else its last.
    pub fn statement<'a>(&self, program: &'a Program, level: usize) -> Statement<'a> {
        Statement::new(&program.modules()[self.module], self.path[level.min(self.path.len() - 1)])
    }

    /// Whether both are in the same statement at `level`.
    pub fn shares(&self, other: &Self, level: usize) -> bool {
        self.module == other.module
            && self.path.get(..=level).is_some_and(|own| other.path.starts_with(own))
    }
}

/// The sites at each address. Overlay segments may have several at one.
pub fn of(program: &Program) -> BTreeMap<u16, Vec<Site>> {
    let mut sites = BTreeMap::<u16, Vec<Site>>::new();
    for (number, module) in program.modules().iter().enumerate() {
        let (mut syntax, mut calls) = (module.syntax(), Vec::<(usize, Statement<'_>)>::new());
        let mut previous: Vec<usize> = Vec::new();
        for (index, statement) in module.statements().enumerate() {
            calls.retain(|(_, call)| call.depth() < statement.depth());
            if statement.called_macro().is_some() {
                calls.push((index, statement));
            } else if let Some(address) = statement.data().next().and_then(|datum| datum.address)
                && let Some(Permanent::Instruction(_)) = statement.operator(&mut syntax)
            {
                let mut path: Vec<_> =
                    calls.iter().map(|&(index, _)| index).chain([index]).collect();
                path.truncate(
                    calls
                        .iter()
                        .position(|&(_, call)| is_hidden(call))
                        .map_or(path.len(), |level| level + 1),
                );
                let starts_from =
                    path.iter().zip(&previous).take_while(|(own, other)| own == other).count();
                previous.clone_from(&path);
                let site = Site {
                    address,
                    segment: statement.segment(),
                    module: number,
                    path,
                    starts_from,
                };
                sites.entry(address).or_default().push(site);
            }
        }
    }
    sites
}

/// Whether `call` is of a built-in macro, or of one from a binary library, which is named `LIBRARY(MACRO)`.
fn is_hidden(call: Statement<'_>) -> bool {
    let file = call.expansion().next().map_or("", |first| first.origin().0);
    file == rt11::MACROS_NAME || file.ends_with(')')
}
