//! The symbol table, in the layout of the manual's page 9-5.

use crate::eval::{Symbol, SymbolFlag, Value};
use crate::model::Module;
use crate::object::{Base, SectionId};
use crate::radix50::Name;
use crate::syntax::Identifier;

const COLUMNS: usize = 3;

/// The rows of symbols.
pub fn symbols(module: &Module) -> String {
    let symbols: Vec<_> = module.symbols().filter(|symbol| !symbol.is_local()).collect();
    let mut entries: Vec<_> = symbols
        .iter()
        .map(|symbol| entry(&symbol.name(), symbol.entry().value(), symbol.entry()))
        .collect();
    let counter = entry(".", Some(module.data.counter), &Symbol::new(Identifier::DOT));
    entries.insert(
        symbols.partition_point(|symbol| symbol.entry().name().name() < Name::DOT),
        counter,
    );
    let mut table = String::new();
    for row in entries.chunks(COLUMNS) {
        table.extend([row.concat().trim_end(), "\n"]);
    }
    table
}

/// The symbols, and then the named sections.
pub fn render(module: &Module) -> String {
    let mut table = symbols(module);
    for (id, section) in module.object.module.section_ids().filter(|(id, _)| id.is_named()) {
        let gap = if number(id) == 1 { "\n" } else { "" };
        table += &format!("{gap} {:6}   {:06o}  {:03o}\n", section.name, section.size, number(id));
    }
    table
}

/// Named sections count from 1.
fn number(section: SectionId) -> u8 {
    section.0 - SectionId::UNNAMED.0
}

fn entry(name: &str, value: Option<Value>, symbol: &Symbol) -> String {
    let mark = |is_set: bool, mark: char| if is_set { mark } else { ' ' };
    let assigned = mark(!symbol.is_label(), '=');
    let register = mark(value.is_some_and(|value| value.register), '%');
    let digits = value.map_or_else(|| "******".to_owned(), |value| format!("{:06o}", value.word));
    let relocatable = mark(value.is_some_and(Value::is_relocatable), 'R');
    let global = mark(symbol.is(SymbolFlag::Global), 'G');
    let undeclared = mark(symbol.is(SymbolFlag::Undeclared), 'X');
    let section = match value.map(|value| value.base) {
        Some(Base::Section(id)) if id.is_named() => format!("{:03o}", number(id)),
        _ => String::new(),
    };
    format!(" {name:6} {assigned}{register}{digits}{relocatable}{global}{undeclared}{section:3}")
}
