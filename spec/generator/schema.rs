//! One spec file, as it is written. Users keep such files, so keys may be added but never changed.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::error::{Origin, SpecError};
use super::files::SpecFile;
use super::vocabulary::{Action, ExtraWord, FieldKind, Grammar};

pub type Table<T> = BTreeMap<Spanned<String>, T>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Document {
    pub summary: String,
    pub models: Vec<Spanned<String>>,
    pub class: Table<Class>,
    pub instruction: Table<Instruction>,
    pub model: Table<Model>,
    pub machine: Option<Spanned<Machine>>,
    pub directive: Table<Directive>,
    pub mode: Table<Mode>,
    pub register: Table<u16>,
}

/// A file in `spec/dialect/`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dialect {
    pub summary: String,
    pub grammar: Grammar,
    pub extends: Option<Spanned<String>>,
    #[serde(default)]
    pub directive: Table<Directive>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Machine {
    pub byte_bit: u16,
    pub register_bits: u8,
    pub address_bits: u8,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Class {
    pub pst_class: Option<u8>,
    pub operands: Vec<Spanned<Field>>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Field {
    pub kind: FieldKind,
    pub shift: u8,
    pub bits: Option<u8>,
    pub registers: Option<u16>,
    #[serde(default)]
    pub optional: bool,
    #[serde(default)]
    pub floating: bool,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Instruction {
    pub opcode: u16,
    pub class: String,
    #[serde(default)]
    pub byte: bool,
    #[serde(default)]
    pub needs_memory: bool,
    pub alias: Option<String>,
    #[serde(default)]
    pub summary: String,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Directive {
    pub action: Action,
    #[serde(default)]
    pub operands: String,
    #[serde(default)]
    pub summary: String,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mode {
    pub syntax: String,
    pub code: u16,
    pub word: Option<ExtraWord>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Model {
    pub simh: Vec<String>,
}

/// An entry of a table, with the place where it stands.
#[derive(Clone)]
pub struct Entry<T> {
    pub name: String,
    pub origin: Origin,
    pub value: T,
}

pub fn parse<T: DeserializeOwned>(file: &SpecFile) -> Result<T, SpecError> {
    toml::from_str(&file.text).map_err(|error| {
        let span = error.span().unwrap_or_default();
        let origin = Origin::new(file, span.start);
        match error.message() {
            "duplicate key" => origin.error(format!("duplicate name `{}`", &file.text[span])),
            cause => origin.error(cause),
        }
    })
}

/// The entries of a table in the order of the file.
pub fn entries<T: Clone>(file: &SpecFile, table: &Table<T>) -> Vec<Entry<T>> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(name, _)| name.span().start);
    let entry = |(name, value): (&Spanned<String>, &T)| Entry {
        name: name.get_ref().clone(),
        origin: Origin::new(file, name.span().start),
        value: value.clone(),
    };
    entries.into_iter().map(entry).collect()
}
