//! The cross reference: where each symbol is defined and where it is used.

use super::pages::Pages;
use crate::model::Module;

const WIDTH: usize = 72;

pub fn list(module: &Module, pages: &mut Pages) {
    let (sources, symbols) = (&module.data.sources, &module.data.symbols);
    pages.eject();
    pages.line(|out| out.push_str("CROSS REFERENCE (source lines; # marks a definition)"));
    pages.line(|_| {});
    let mut references: Vec<_> =
        module.references().iter().filter(|reference| reference.is_listed).collect();
    references.sort_by_key(|reference| symbols.rank(reference.name));
    for of_symbol in references.chunk_by(|a, b| a.name == b.name) {
        let mut places: Vec<_> = of_symbol
            .iter()
            .map(|reference| (sources.line(reference.span.start), reference.defines))
            .collect();
        places.dedup();
        let mut row = format!("{:7}", symbols.spelling(of_symbol[0].name));
        let mut current_file = None;
        for ((file, line), defines) in places {
            if row.len() > WIDTH {
                pages.line(|out| out.push_str(&row));
                row = " ".repeat(7);
            }
            let file = if current_file.replace(file) == Some(file) {
                String::new()
            } else {
                format!("{file}:")
            };
            row += &format!(" {file}{line}{}", if defines { "#" } else { "" });
        }
        pages.line(|out| out.push_str(&row));
    }
}
