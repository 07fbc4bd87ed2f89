//! Writes a checked [`Spec`] as the tables that `src/isa/tables.rs` declares types for.

use std::fmt::Debug;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::error::SpecError;
use super::model::{Field, Instruction, SYNTAXES, Spec};
use super::radix50::Name;

pub fn emit(spec: &Spec) -> Result<TokenStream, SpecError> {
    let parts = [
        sets(spec),
        classes(spec),
        instructions(spec),
        permanent(spec)?,
        modes(spec),
        registers(spec),
    ];
    Ok(parts.into_iter().collect())
}

fn number(value: impl Into<usize>) -> Literal {
    Literal::usize_unsuffixed(value.into())
}

fn octal(value: u16) -> Literal {
    format!("{value:#o}").parse().unwrap_or_else(|_| number(value))
}

/// The name of a variant from the shared vocabulary.
fn variant(value: impl Debug) -> Ident {
    format_ident!("{}", format!("{value:?}"))
}

fn class_name(index: usize) -> Ident {
    format_ident!("CLASS_{index}")
}

fn sets(spec: &Spec) -> TokenStream {
    let names = spec.sets.iter().map(|set| &set.name);
    let models = spec.models.iter().map(|model| {
        let (name, simh) = (&model.name, &model.value.simh);
        let sets = spec.sets.iter().enumerate().filter(|(_, set)| set.models.contains(name));
        let sets = Literal::u64_unsuffixed(sets.map(|(index, _)| 1 << index).sum());
        quote! { Model { name: #name, sets: #sets, simh: &[#(#simh),*] } }
    });
    quote! {
        pub static SETS: &[&str] = &[#(#names),*];
        pub static MODELS: &[Model] = &[#(#models),*];
    }
}

fn field(field: &Field) -> TokenStream {
    let (kind, optional, floating) = (variant(field.kind), field.optional, field.floating);
    let (shift, bits, registers) =
        (number(field.shift), number(field.bits), number(field.registers));
    quote! {
        Field {
            kind: FieldKind::#kind, shift: #shift, bits: #bits,
            registers: #registers, optional: #optional, floating: #floating
        }
    }
}

fn classes(spec: &Spec) -> TokenStream {
    let used = |&(index, _): &(usize, _)| spec.instructions.iter().any(|row| row.class == index);
    let classes = spec.classes.iter().enumerate().filter(used).map(|(index, class)| {
        let (name, doc) = (class_name(index), format!(" Class `{}`.", class.name));
        let fields = class.fields.iter().map(field);
        quote! {
            #[doc = #doc]
            const #name: &[Field] = &[#(#fields),*];
        }
    });
    classes.collect()
}

fn instructions(spec: &Spec) -> TokenStream {
    let rows = spec.instructions.iter().map(|instruction| {
        let Instruction { name, needs_memory, .. } = instruction;
        let opcode = octal(instruction.opcode);
        let mask = octal(!spec.classes[instruction.class].mask());
        let (fields, set) = (class_name(instruction.class), number(instruction.set));
        let is_alias = instruction.alias.is_some();
        quote! {
            Instruction {
                name: #name, opcode: #opcode, mask: #mask, fields: #fields, set: #set,
                needs_memory: #needs_memory, is_alias: #is_alias
            }
        }
    });
    let directives = spec.directives.iter().map(|directive| {
        let (name, action) = (&directive.name, variant(directive.value.action));
        quote! { (#name, Action::#action) }
    });
    quote! {
        pub static INSTRUCTIONS: &[Instruction] = &[#(#rows),*];
        pub static DIRECTIVES: &[(&str, Action)] = &[#(#directives),*];
    }
}

fn permanent(spec: &Spec) -> Result<TokenStream, SpecError> {
    let instructions = spec.instructions.iter().enumerate().map(|(index, instruction)| {
        let index = number(index);
        (&instruction.name, quote! { Permanent::Instruction(InstructionId(#index)) })
    });
    let directives = spec.directives.iter().map(|directive| {
        let action = variant(directive.value.action);
        (&directive.name, quote! { Permanent::Directive(Action::#action) })
    });
    let mut map = phf_codegen::Map::new();
    for (name, meaning) in instructions.chain(directives) {
        map.entry(Name::new(name).key(), meaning.to_string());
    }
    let map: TokenStream = map
        .build()
        .to_string()
        .parse()
        .map_err(|error| SpecError(format!("phf wrote bad Rust: {error}")))?;
    Ok(quote! {
        /// The permanent symbol table, keyed by packed name.
        pub static PERMANENT: phf::Map<u32, Permanent> = #map;
    })
}

fn modes(spec: &Spec) -> TokenStream {
    let pairs = SYNTAXES.iter().map(|(form, syntaxes)| {
        let entries =
            syntaxes.iter().filter_map(|&s| spec.modes.iter().find(|m| m.value.syntax == s));
        let pair = entries.map(|entry| {
            let mode = &entry.value;
            let (form, syntax, code) = (variant(form), &mode.syntax, octal(mode.code));
            let has_register = mode.has_register();
            let word = match mode.word.map(variant) {
                Some(word) => quote! { Some(ExtraWord::#word) },
                None => quote! { None },
            };
            quote! {
                Mode {
                    form: Form::#form, syntax: #syntax, code: #code,
                    has_register: #has_register, word: #word
                }
            }
        });
        quote! { [#(#pair),*] }
    });
    quote! {
        /// For each form, in the order of `Form`, its plain and its deferred mode.
        pub static MODES: &[[Mode; 2]] = &[#(#pairs),*];
    }
}

fn registers(spec: &Spec) -> TokenStream {
    let count = number(1usize << spec.machine.register_bits);
    let rows = spec.registers.iter().map(|register| {
        let (name, value) = (&register.name, number(register.value));
        quote! { (Name::new(#name), #value) }
    });
    quote! {
        pub const REGISTER_COUNT: u16 = #count;
        pub static REGISTERS: &[(Name, u16)] = &[#(#rows),*];
    }
}
