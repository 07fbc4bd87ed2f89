//! Writes the directives, and each dialect's permanent symbol table.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::error::SpecError;
use super::model::{Dialect, Spec};
use super::radix50::Name;
use super::tokens::{number, variant};
use super::vocabulary::OperandForm;

pub fn emit(spec: &Spec) -> Result<TokenStream, SpecError> {
    let directives = spec.directives.iter().map(|directive| {
        let (name, action) = (&directive.name, variant(directive.value.action));
        let OperandForm { tail, least, most, takes_names } = directive.value.form();
        let (tail, least, most) = (variant(tail), number(least), number(most));
        quote! {
            Directive {
                name: #name, action: Action::#action,
                form: OperandForm { tail: Tail::#tail, least: #least, most: #most, takes_names: #takes_names }
            }
        }
    });
    let dialects = spec.dialects.iter().map(|dialect| table(spec, dialect));
    let dialects = dialects.collect::<Result<Vec<_>, _>>()?;
    Ok(quote! {
        pub static DIRECTIVES: &[Directive] = &[#(#directives),*];
        pub static DIALECTS: &[DialectTable] = &[#(#dialects),*];
    })
}

fn table(spec: &Spec, dialect: &Dialect) -> Result<TokenStream, SpecError> {
    let (name, grammar) = (&dialect.name, variant(dialect.grammar));
    let (permanent, steering) = (permanent(spec, dialect)?, steering(spec, dialect));
    let directives = dialect.directives.iter().map(|&index| number(index));
    Ok(quote! {
        DialectTable {
            name: #name, grammar: Grammar::#grammar, permanent: #permanent,
            directives: &[#(DirectiveId(#directives)),*], steering: #steering
        }
    })
}

fn steering(spec: &Spec, dialect: &Dialect) -> TokenStream {
    let rows = spec.directives_of(dialect);
    let names: Vec<_> =
        rows.filter(|row| row.value.action.steering().is_some()).map(|row| &row.name).collect();
    match names.iter().all(|name| name.starts_with('.')) {
        true => quote! { Some(&[#(Name::new(#names)),*]) },
        false => quote! { None },
    }
}

/// Of two rows with one name the later wins, so a dialect's own names never clash with a set's.
fn permanent(spec: &Spec, dialect: &Dialect) -> Result<TokenStream, SpecError> {
    let instructions = spec.instructions.iter().enumerate().map(|(index, instruction)| {
        let index = number(index);
        (Name::new(&instruction.name), quote! { Permanent::Instruction(InstructionId(#index)) })
    });
    let directives = dialect.directives.iter().map(|&index| {
        let (name, index) = (Name::new(&spec.directives[index].name), number(index));
        (name, quote! { Permanent::Directive(DirectiveId(#index)) })
    });
    let mut map = phf_codegen::Map::new();
    for (name, meaning) in instructions.chain(directives).collect::<BTreeMap<_, _>>() {
        map.entry(name.key(), meaning.to_string());
    }
    map.build()
        .to_string()
        .parse()
        .map_err(|error| SpecError(format!("phf wrote bad Rust: {error}")))
}
