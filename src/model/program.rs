//! A whole program, and the look-ups that span its modules.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::layout::Layout;
use super::module::Module;
use super::statement::Statement;
use super::symbol::Symbol;
use crate::assemble::Assembly;
use crate::link::Linked;
use crate::object::Object;
use crate::radix50::NAME_LENGTH;

/// The index of a module, and that of a statement or a symbol in it.
type ByAddress = BTreeMap<u16, (usize, usize)>;

/// An assembled program. Each table for a look-up is built when it is first needed.
#[derive(Debug)]
pub struct Program {
    modules: Vec<Module>,
    layout: Option<Layout>,
    statements: OnceLock<ByAddress>,
    labels: OnceLock<ByAddress>,
}

impl Program {
    /// Describes the `assemblies`, and where they were put if they have been `linked`. Objects and
    /// libraries that were linked with them appear only in the layout.
    pub fn new(assemblies: &[Assembly], linked: Option<&Linked>) -> Self {
        let (layout, image) =
            linked.map(|linked| (Layout::of(linked), Arc::new(linked.image().clone()))).unzip();
        let origin = |object: &Object| object.origin.as_ref().map(Arc::as_ptr);
        let module = |(position, assembly): (usize, &Assembly)| {
            let mut module = Module::of(assembly);
            if let (Some(linked), Some(layout), Some(image)) = (linked, &layout, &image) {
                // An object that has been written and read again can be known only by its position.
                let index = linked
                    .objects()
                    .iter()
                    .position(|object| origin(object) == origin(assembly.object()));
                if let Some(placed) = layout.modules.get(index.unwrap_or(position)) {
                    module.place(placed, Arc::clone(image));
                }
            }
            module
        };
        let modules = assemblies.iter().enumerate().map(module).collect();
        Self { modules, layout, statements: OnceLock::new(), labels: OnceLock::new() }
    }

    /// One module for each assembly, in the same order.
    pub fn modules(&self) -> &[Module] {
        &self.modules
    }

    /// Where the linker put everything, if the program has been linked.
    pub fn layout(&self) -> Option<&Layout> {
        self.layout.as_ref()
    }

    /// The statement that stored the byte at `address`. Of several, it is the one that is loaded last.
    pub fn statement_at(&self, address: u16) -> Option<Statement<'_>> {
        let table = self.statements.get_or_init(|| {
            let mut table = ByAddress::new();
            for (number, module) in self.modules.iter().enumerate() {
                for (index, statement) in module.statements().enumerate() {
                    let bytes =
                        statement.data().filter_map(|datum| Some((datum.address?, datum.size)));
                    let bytes = bytes.flat_map(|(start, size)| {
                        (0..size).map(move |byte| start.wrapping_add(byte))
                    });
                    table.extend(bytes.map(|address| (address, (number, index))));
                }
            }
            table
        });
        table.get(&address).map(|&(module, index)| Statement::new(&self.modules[module], index))
    }

    /// The label at `address`, or else the nearest one below it. Local labels do not count.
    pub fn symbol_at(&self, address: u16) -> Option<Symbol<'_>> {
        let table = self.labels.get_or_init(|| {
            let labels = self.modules.iter().enumerate().flat_map(|(number, module)| {
                let labels = module
                    .symbols()
                    .enumerate()
                    .filter(|(_, symbol)| symbol.is_label() && !symbol.is_local());
                labels.filter_map(move |(index, symbol)| {
                    Some((symbol.linked_value()?, (number, index)))
                })
            });
            labels.collect()
        });
        let (_, &(module, index)) = table.range(..=address).next_back()?;
        Some(Symbol::new(&self.modules[module], index))
    }

    /// The value of the global with this name, or else of each module's own symbol with it. Each value
    /// comes with its module's name.
    pub fn values_of(&self, name: &str) -> Vec<(String, u16)> {
        let short = name.get(..NAME_LENGTH).unwrap_or(name);
        let global = self.layout.iter().flat_map(|layout| &layout.modules).find_map(|module| {
            let global =
                module.globals.iter().find(|global| global.name.eq_ignore_ascii_case(short))?;
            Some((module.name.clone(), global.value))
        });
        let own = self.modules.iter().filter_map(|module| {
            Some((
                module.name(),
                module.symbol(name).filter(|symbol| !symbol.is_register())?.linked_value()?,
            ))
        });
        let own: Vec<_> = own.collect();
        // An object cuts a long name short, so a global that starts alike may be another symbol.
        global.filter(|_| name == short || own.is_empty()).map_or(own, |global| vec![global])
    }
}
