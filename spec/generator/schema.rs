//! One spec file, as it is written. Users keep such files, so keys may be added but never changed.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::actions::Action;
use super::error::{Origin, SpecError};
use super::files::SpecFile;
use super::vocabulary::{
    Attribute, Condition, Control, ExtraWord, Feature, FieldKind, Grammar, Switch,
};

pub type Table<T> = BTreeMap<Spanned<String>, T>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Document {
    pub summary: String,
    pub models: Vec<Spanned<String>>,
    pub overridable: bool,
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
    pub variant_of: Option<Spanned<String>>,
    #[serde(default)]
    pub without: Vec<Spanned<String>>,
    #[serde(default)]
    pub registers: Vec<Spanned<String>>,
    #[serde(default)]
    pub features: Vec<Feature>,
    #[serde(default)]
    pub lacks: Vec<Feature>,
    pub on: Option<Vec<Switch>>,
    #[serde(default)]
    pub instruction: Table<Instruction>,
    #[serde(default)]
    pub directive: Table<Directive>,
    #[serde(default)]
    pub condition: Table<Condition>,
    #[serde(default)]
    pub option: Table<Setting>,
    #[serde(default)]
    pub listing: Table<Setting>,
    #[serde(default)]
    pub attribute: Table<Marking>,
    #[serde(default)]
    pub absent: Vec<Absent>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Setting {
    pub switch: Switch,
    #[serde(default)]
    pub summary: String,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Marking {
    pub attribute: Attribute,
    pub on: bool,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Absent {
    pub names: Vec<Spanned<String>>,
    pub help: String,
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
    #[serde(default)]
    pub stack: bool,
    #[serde(default)]
    pub stores: bool,
    #[serde(default)]
    pub waits: bool,
    pub vector: Option<u16>,
    pub control: Option<Control>,
    #[serde(default)]
    pub inline_words: u8,
    pub alias: Option<String>,
    #[serde(default)]
    pub operation: String,
    #[serde(default)]
    pub codes: String,
    pub instead: Option<String>,
    #[serde(default)]
    pub summary: String,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Directive {
    pub action: Action,
    pub instead: Option<String>,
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
    #[serde(default)]
    pub summary: String,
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

/// The rows of a table in the order of the file.
pub fn in_order<T>(table: &Table<T>) -> Vec<(&Spanned<String>, &T)> {
    let mut rows: Vec<_> = table.iter().collect();
    rows.sort_by_key(|(name, _)| name.span().start);
    rows
}

pub fn entries<T: Clone>(file: &SpecFile, table: &Table<T>) -> Vec<Entry<T>> {
    let entry = |(name, value): (&Spanned<String>, &T)| Entry {
        name: name.get_ref().clone(),
        origin: Origin::new(file, name.span().start),
        value: value.clone(),
    };
    in_order(table).into_iter().map(entry).collect()
}
