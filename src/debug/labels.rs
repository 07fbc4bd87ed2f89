//! What a name means where the program has stopped.

use rustc_hash::FxHashMap;

use super::session::Session;
use super::value::Value;
use crate::isa::{Action, Permanent};
use crate::model::{Module, Symbol};
use crate::run::{Place, Target};

/// A label of data, and the first word or byte there.
pub struct DataLabel {
    pub name: String,
    pub module: usize,
    pub segment: usize,
    pub place: Place,
}

pub fn data_labels(target: &Target) -> Vec<DataLabel> {
    let mut labels = Vec::new();
    for (number, module) in target.model.modules().iter().enumerate() {
        let (mut syntax, mut places) = (module.syntax(), FxHashMap::default());
        for statement in module.statements() {
            let size = match (statement.operator(&mut syntax), statement.data().next()) {
                (Some(Permanent::Instruction(_)), _) => continue,
                (_, Some(datum)) => datum.size,
                (Some(Permanent::Directive(id)), None)
                    if id.get().action == Action::ReserveBytes =>
                {
                    1
                }
                (Some(Permanent::Directive(id)), None)
                    if id.get().action == Action::ReserveWords =>
                {
                    2
                }
                _ => continue,
            };
            places
                .extend(statement.address().map(|address| (address, (size, statement.segment()))));
        }
        for symbol in module.symbols().filter(|symbol| symbol.is_label()) {
            let Some(address) = symbol.linked_value() else { continue };
            let is_code = target
                .sites_from(address)
                .take_while(|site| site.address == address)
                .any(|site| site.module == number);
            // Room that was reserved by moving the location counter has no directive to give its size.
            let (size, segment) =
                places.get(&address).copied().unwrap_or((2 - address % 2, symbol.segment()));
            let place = if size == 1 { Place::Byte(address) } else { Place::Word(address) };
            labels.extend((!is_code).then(|| DataLabel {
                name: symbol.name(),
                module: number,
                segment,
                place,
            }));
        }
    }
    labels.sort_by_key(|label| label.place.address());
    labels
}

/// What a name stands for.
pub struct Meaning {
    pub value: u16,
    pub is_register: bool,
    /// The overlay segment that it is in, or 0.
    pub segment: usize,
    /// The data that the label names, if it names any.
    pub data: Option<Place>,
}

impl Session {
    /// The index of the module that the selected frame is in, or else of the first.
    pub(super) fn module(&mut self) -> usize {
        self.machine.site(self.selected_address()).map_or(0, |site| site.module)
    }

    /// A symbol of the current module, or else of the only module that has it, or else a global.
    pub(super) fn meaning(&mut self, name: &str) -> Result<Option<Meaning>, String> {
        let (target, own) = (self.target(), self.module());
        let modules = target.model.modules();
        let in_module = |number: usize| {
            Some((
                number,
                modules.get(number)?.symbol(name).filter(|symbol| symbol.value().is_some())?,
            ))
        };
        let mut found: Vec<_> = match in_module(own) {
            _ if name.starts_with(|first: char| first.is_ascii_digit()) => Vec::from_iter(
                modules
                    .get(own)
                    .and_then(|module| self.local_label(module, name))
                    .map(|symbol| (own, symbol)),
            ),
            Some(own) => vec![own],
            None => (0..modules.len()).filter_map(in_module).collect(),
        };
        if let Some(&global) = found.iter().find(|(_, symbol)| symbol.is_global()) {
            found = vec![global];
        }
        found.dedup_by_key(|(_, symbol)| symbol.linked_value());
        Ok(match found[..] {
            [] => target.model.values_of(name).first().map(|&(_, value)| Meaning {
                value,
                is_register: false,
                segment: 0,
                data: None,
            }),
            [(module, symbol)] => symbol.linked_value().map(|value| {
                let label = self.labels.iter().find(|label| {
                    symbol.is_label()
                        && label.module == module
                        && label.place.address() == Some(value)
                });
                Meaning {
                    value,
                    is_register: symbol.is_register(),
                    segment: symbol.segment(),
                    data: label.map(|label| label.place),
                }
            }),
            _ => {
                let names: Vec<_> =
                    found.iter().map(|&(module, _)| modules[module].name()).collect();
                return Err(format!(
                    "several modules have a symbol `{name}`: {}",
                    names.join(", ")
                ));
            }
        })
    }

    /// The local label that no ordinary label parts from the selected frame, or else the only one with this name.
    fn local_label<'a>(&self, module: &'a Module, name: &str) -> Option<Symbol<'a>> {
        let model = &self.machine.target.model;
        let block = |address: u16| model.symbol_at(address).and_then(Symbol::linked_value);
        let named: Vec<_> = module
            .symbols()
            .filter(|symbol| symbol.is_local() && symbol.name().eq_ignore_ascii_case(name))
            .collect();
        let here = self.selected_address();
        let near =
            named.iter().filter(|symbol| symbol.linked_value().map(block) == Some(block(here)));
        near.min_by_key(|symbol| symbol.linked_value().map(|value| value.abs_diff(here)))
            .or(named.first().filter(|_| named.len() == 1))
            .copied()
    }

    /// The data labels of the current module that are in memory, with their contents.
    pub fn data(&mut self) -> Vec<(String, Value)> {
        let module = self.module();
        let own = self.labels.iter().filter(|label| {
            label.module == module && !label.name.starts_with(|first: char| first.is_ascii_digit())
        });
        let read = |label: &DataLabel| {
            let number = self
                .machine
                .is_resident(label.segment)
                .then(|| self.machine.read(label.place))??;
            Some((label.name.clone(), Value { number, place: Some(label.place) }))
        };
        own.filter_map(read).collect()
    }
}
