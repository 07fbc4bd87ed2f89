//! Derives from the pest grammar which texts are sure to parse alike.
//!
//! `src/syntax/shape_cache.rs` reuses one parse for all texts of one shape. This module decides what
//! a shape is, so that nobody has to keep a second description of the grammar.
//!
//! For each rule it builds a finite automaton. A state is the parser's place in the grammar, with
//! the places that it may yet go back to. Two characters count as alike in a state if
//! every test that the parser could make there treats them alike. Whatever the analysis does not
//! understand gets no transition, so texts that reach it are parsed by pest every time.

mod automaton;
mod expr;
mod step;

use std::path::Path;
use std::{fs, io};

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::error::SpecError;
use super::tokens::number;
pub use automaton::Automaton;
pub use expr::Grammar;

/// The files that `src/syntax/grammar.rs` joins into one grammar are all in this folder.
pub const FOLDER: &str = "src/syntax";

/// The rules that are called often enough to be worth an automaton. The list affects only speed.
const CACHED_RULES: &str = "head field operand macro11_head macro11_field macro11_operand \
    arguments positional items names from_library symbol_and_value \
    condition then_nothing then_expression then_one_value then_two_values";

/// The paths of the `.pest` files in `folder` and below it.
pub fn grammar_files(folder: &Path) -> io::Result<Vec<std::path::PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes()[0] == b'.');
        if path.is_dir() {
            files.extend(grammar_files(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "pest") && !is_hidden {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// The tables that `src/syntax/shapes.rs` declares types for.
pub fn emit(grammar: &str) -> Result<TokenStream, SpecError> {
    let mut grammar = Grammar::parse(grammar)?;
    let (mut arms, mut most_classes) = (Vec::new(), 1);
    for name in CACHED_RULES.split_whitespace() {
        if let Some(automaton) = Automaton::of(&mut grammar, name) {
            most_classes = most_classes.max(automaton.class_count);
            let (rule, table) = (format_ident!("{name}"), table(&automaton));
            arms.push(quote! { Rule::#rule => { static TABLE: Automaton = #table; Some(&TABLE) } });
        }
    }
    let most_classes = number(most_classes);
    Ok(quote! {
        /// The most byte classes that any rule has.
        pub const CLASSES: usize = #most_classes;
        #[inline]
        pub fn automaton(rule: Rule) -> Option<&'static Automaton> {
            match rule { #(#arms)* _ => None }
        }
    })
}

fn table(automaton: &Automaton) -> TokenStream {
    let (byte_classes, end) = (&automaton.byte_classes, automaton.end_class);
    let mut first_edge = 0u16;
    let states = automaton.states.iter().map(|state| {
        let (repeats, start) = (state.repeats, first_edge);
        first_edge += state.edges.len() as u16;
        quote! { State { repeats: #repeats, edges: #start..#first_edge } }
    });
    let edges = automaton.states.iter().flat_map(|state| &state.edges).map(|&(classes, next)| {
        let next = next.map_or(quote!(None), |next| quote!(Some(#next)));
        quote! { Edge { classes: #classes, next: #next } }
    });
    quote! {
        Automaton {
            byte_classes: [#(#byte_classes),*], end: #end, states: &[#(#states),*], edges: &[#(#edges),*]
        }
    }
}
