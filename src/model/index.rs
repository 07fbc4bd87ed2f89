//! The tables that let a module answer without a scan.

use rustc_hash::FxHashMap;

use crate::assemble::{MacroDefinition, ModuleData};
use crate::eval::{Symbol, Symbols};
use crate::source::SourceMap;
use crate::syntax::Identifier;

/// Finds items by the file and the line where they were written.
#[derive(Debug)]
pub struct LineIndex(FxHashMap<String, Vec<(usize, usize)>>);

impl LineIndex {
    /// `offsets` says where each item is.
    pub fn new(sources: &SourceMap, offsets: impl Iterator<Item = u32>) -> Self {
        let mut files = FxHashMap::<&str, Vec<(usize, usize)>>::default();
        for (index, (file, line)) in offsets.map(|offset| sources.line(offset)).enumerate() {
            files.entry(file).or_default().push((line, index));
        }
        files.values_mut().for_each(|items| items.sort_unstable());
        Self(files.into_iter().map(|(file, items)| (file.to_owned(), items)).collect())
    }

    /// The indexes of the items on a line.
    pub fn find(&self, file: &str, line: usize) -> impl Iterator<Item = usize> + use<'_> {
        let items = self.0.get(file).map_or(&[][..], Vec::as_slice);
        let from_line = items[items.partition_point(|&(own, _)| own < line)..].iter();
        from_line.take_while(move |&&(own, _)| own == line).map(|&(_, index)| index)
    }
}

#[derive(Debug)]
pub struct SymbolIndex {
    /// Each symbol, with the indexes of its references.
    pub symbols: Vec<(Symbol, Vec<usize>)>,
    pub by_name: FxHashMap<String, usize>,
    /// By the identifier and, for a local label, the number of its block.
    pub by_identifier: FxHashMap<(Identifier, Option<u32>), usize>,
}

impl SymbolIndex {
    pub fn new(table: &Symbols) -> Self {
        let ordinary = table.sorted(None).into_iter().map(|symbol| (None, symbol));
        let local = table.local_labels().into_iter().map(|(block, symbol)| (Some(block), symbol));
        let (mut symbols, mut by_name, mut by_identifier) =
            (Vec::new(), FxHashMap::default(), FxHashMap::default());
        for (index, (block, symbol)) in ordinary.chain(local).enumerate() {
            symbols.push((*symbol, Vec::new()));
            by_identifier.insert((symbol.name(), block), index);
            by_name.extend(block.is_none().then(|| (table.spelling(symbol.name()), index)));
        }
        for (number, reference) in table.references().unwrap_or_default().iter().enumerate() {
            // A predefined register has references, but is not in the table.
            if let Some(&index) = by_identifier.get(&(reference.name, reference.block)) {
                symbols[index].1.push(number);
            }
        }
        Self { symbols, by_name, by_identifier }
    }
}

#[derive(Debug, Default)]
pub struct MacroIndex {
    /// Each definition, with the indexes of the statements that call it.
    pub macros: Vec<(MacroDefinition, Vec<usize>)>,
    /// The macro that each of those statements calls.
    pub by_statement: FxHashMap<usize, usize>,
}

impl MacroIndex {
    /// Definitions that were written in the same place are one macro, however often they were read.
    pub fn new(data: &ModuleData) -> Self {
        let (mut index, mut by_place) = (Self::default(), FxHashMap::default());
        for &definition in &data.macros {
            by_place.entry(data.sources.written_at(definition.span.start)).or_insert_with(|| {
                index.macros.push((definition, Vec::new()));
                index.macros.len() - 1
            });
        }
        for &(statement, definition) in data.log.calls() {
            if let Some(&number) = by_place.get(&data.sources.written_at(definition.start)) {
                index.macros[number].1.push(statement);
                index.by_statement.insert(statement, number);
            }
        }
        index
    }
}
