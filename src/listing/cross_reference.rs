//! The cross reference: where each symbol is defined and where it is used.

use super::pages::Pages;
use crate::eval::{Mention, Symbols};
use crate::source::SourceMap;

const WIDTH: usize = 72;

pub fn list(sources: &SourceMap, symbols: &Symbols, mentions: &[Mention], pages: &mut Pages) {
    pages.eject();
    pages.line(|out| out.push_str("CROSS REFERENCE (source lines; # marks a definition)"));
    pages.line(|_| {});
    let mut mentions = mentions.to_vec();
    mentions.sort_by_key(|mention| symbols.rank(mention.name));
    for of_symbol in mentions.chunk_by(|a, b| a.name == b.name) {
        let mut places: Vec<_> =
            of_symbol.iter().map(|mention| (sources.line(mention.at), mention.defines)).collect();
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
