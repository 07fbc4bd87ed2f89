//! The symbol table, in the layout of the manual's page 9-5.

use crate::assemble::Assembly;
use crate::assemble::symbols::{self, Symbol};
use crate::assemble::value::Value;
use crate::object::{Base, SectionId};
use crate::radix50::Name;

const COLUMNS: usize = 3;

pub fn render(assembly: &Assembly) -> String {
    let counter = Symbol { value: Some(Value::at(assembly.counter)), ..Symbol::default() };
    let mut symbols = symbols::sorted(&assembly.symbols);
    symbols.insert(symbols.partition_point(|&(name, _)| name < Name::DOT), (Name::DOT, &counter));
    let mut table = String::new();
    for row in symbols.chunks(COLUMNS) {
        let row: String = row.iter().map(|&(name, symbol)| entry(name, symbol)).collect();
        table.extend([row.trim_end(), "\n"]);
    }
    for (id, section) in assembly.object().module.section_ids().filter(|(id, _)| id.is_named()) {
        let gap = if number(id) == 1 { "\n" } else { "" };
        table += &format!("{gap} {:6}   {:06o}  {:03o}\n", section.name, section.size, number(id));
    }
    table
}

/// Named sections count from 1.
fn number(section: SectionId) -> u8 {
    section.0 - SectionId::UNNAMED.0
}

fn entry(name: Name, symbol: &Symbol) -> String {
    let mark = |is_set: bool, mark: char| if is_set { mark } else { ' ' };
    let value = symbol.value;
    let assigned = mark(symbol.label.is_none(), '=');
    let register = mark(value.is_some_and(|value| value.register), '%');
    let digits = value.map_or_else(|| "******".to_owned(), |value| format!("{:06o}", value.word));
    let relocatable = mark(value.is_some_and(Value::is_relocatable), 'R');
    let global = mark(symbol.global, 'G');
    let section = match value.map(|value| value.base) {
        Some(Base::Section(id)) if id.is_named() => format!("{:03o}", number(id)),
        _ => String::new(),
    };
    format!(" {name:6} {assigned}{register}{digits}{relocatable}{global} {section:3}")
}
