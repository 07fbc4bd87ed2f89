//! Writes a checked [`Spec`] as the tables that `src/isa/tables.rs` declares types for.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::emit_dialects;
use super::error::SpecError;
use super::model::{Field, Instruction, SYNTAXES, Size, Spec, line};
use super::tokens::{number, octal, variant};

pub fn emit(spec: &Spec) -> Result<TokenStream, SpecError> {
    let parts = [
        sets(spec),
        classes(spec),
        instructions(spec),
        emit_dialects::emit(spec)?,
        modes(spec),
        registers(spec),
        descriptions(spec),
    ];
    Ok(parts.into_iter().collect())
}

/// The files themselves, against which a set that is read at run time is checked. Each is its stem, a
/// line end and its text, and a null character parts them.
pub fn emit_files(files: &[super::SpecFile]) -> String {
    files.iter().map(|file| format!("{}\n{}", file.stem, file.text)).collect::<Vec<_>>().join("\0")
}

fn class_name(index: usize) -> Ident {
    format_ident!("CLASS_{index}")
}

fn sets(spec: &Spec) -> TokenStream {
    let names = spec.sets.iter().map(|set| &set.name);
    let models = spec.models.iter().map(|model| {
        let (name, simh) = (&model.name, &model.value.simh);
        let sets = Literal::u64_unsuffixed(spec.sets_of(name));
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
    let used = |&(index, _): &(usize, _)| {
        spec.instructions.iter().chain(&spec.extras).any(|row| row.class == index)
    };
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
    let rows = spec.instructions.iter().chain(&spec.extras).enumerate().map(|(row, instruction)| {
        let row = number(row);
        let Instruction { name, needs_memory, stack, stores, waits, .. } = instruction;
        let vector = instruction.vector.map_or(quote!(None), |vector| quote!(Some(#vector)));
        let opcode = octal(instruction.opcode);
        let mask = octal(!spec.classes[instruction.class].mask());
        let (fields, set) = (class_name(instruction.class), number(instruction.set));
        let (is_alias, is_byte) = (instruction.alias.is_some(), instruction.size == Size::ByteForm);
let control = instruction.control.map(variant).map_or(quote!(None), |control| quote!(Some(Control::#control)));
let (inline_words, is_overridable) = (instruction.inline_words, spec.is_overridable(instruction));
let overrides = spec.overridden_by(instruction).map(number).map_or(quote!(None), |index| quote!(Some(#index)));
        quote! {
            Instruction {
                name: #name, opcode: #opcode, mask: #mask, fields: #fields, set: #set,
                needs_memory: #needs_memory, stack: #stack, stores: #stores, waits: #waits, vector: #vector,
                is_alias: #is_alias, is_byte: #is_byte,
                control: #control, inline_words: #inline_words, is_overridable: #is_overridable, overrides: #overrides, row: #row, files: None
            }
        }
    });
    let in_sets = number(spec.instructions.len());
    quote! {
        /// The rows of [`INSTRUCTIONS`] from this one on belong to dialects.
        pub const IN_SETS: usize = #in_sets;
        pub static INSTRUCTIONS: &[Instruction] = &[#(#rows),*];
    }
}

/// One string for all rows, because each pointer in a table has to be relocated when the program starts.
fn descriptions(spec: &Spec) -> TokenStream {
    let instructions: String =
        spec.instructions.iter().chain(&spec.extras).map(|row| spec.description(row)).collect();
    let directives: String = spec
        .directives
        .iter()
        .map(|row| line(&[&row.value.operands, &row.value.summary]))
        .collect();
    let modes: String = spec
        .modes
        .iter()
        .map(|mode| line(&[&mode.value.syntax, &mode.name.replace('_', " "), &mode.value.summary]))
        .collect();
    quote! {
        /// A line for each row of [`INSTRUCTIONS`]: its operands, summary, operation and codes, parted by tabs.
        static INSTRUCTION_DESCRIPTIONS: &str = #instructions;
        /// The same for [`DIRECTIVES`].
        static DIRECTIVE_DESCRIPTIONS: &str = #directives;
        /// A line for each mode: its syntax, name and summary.
        static MODE_DESCRIPTIONS: &str = #modes;
    }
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
    let addresses = number(16 / spec.machine.address_bits);
    let rows = spec.registers.iter().map(|register| {
        let (name, value) = (&register.name, number(register.value));
        quote! { (Name::new(#name), #value) }
    });
    quote! {
        pub const REGISTER_COUNT: u16 = #count;
        /// How many address fields fit in an instruction word.
        pub const MAX_ADDRESSES: usize = #addresses;
        pub static REGISTERS: &[(Name, u16)] = &[#(#rows),*];
    }
}
