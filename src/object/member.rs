//! One module of a library.

use super::format::{Entry, Payloads, Record};
use super::module::Module;
use super::object_file::{Damage, Object};
use super::read;
use crate::radix50::Name;
use crate::record::FormatError;

#[derive(Clone, Debug)]
pub struct Member {
    pub object: Object,
    /// The globals that bring it into a program.
    pub entry_points: Vec<Name>,
    /// The table of its RT-11 library has the module's name too.
    pub(super) is_listed_by_name: bool,
    /// The member's directory and its payloads, as they were read.
    pub(super) directory: Vec<Entry>,
    pub(super) payloads: Vec<Vec<u8>>,
}

impl Member {
    pub(super) fn unreadable(file: &str, fault: FormatError) -> Self {
        let object = Object {
            is_member: true,
            damage: Some(Damage::Unreadable(fault)),
            ..Object::new(file, Module::default())
        };
        Self {
            object,
            entry_points: Vec::new(),
            is_listed_by_name: false,
            directory: Vec::new(),
            payloads: Vec::new(),
        }
    }

    /// The globals that the module defines, but that do not bring the module into a program.
    pub(super) fn hidden_globals(&self) -> impl Iterator<Item = Name> {
        self.object.module.entry_points().filter(|name| !self.entry_points.contains(name))
    }

    /// Takes the code of `new`. A global that was left out of the library's table stays out.
    pub(super) fn replace(&mut self, mut new: Self) {
        new.entry_points.retain(|&name| self.hidden_globals().all(|hidden| hidden != name));
        *self = Self { is_listed_by_name: self.is_listed_by_name, ..new };
    }

    pub(super) fn read(file: &str, from: &mut Payloads<'_>) -> Result<Option<Self>, FormatError> {
        let (mut directory, mut payloads) = (Vec::new(), Vec::new());
        let module = read::module(from, |payload, record| {
            payloads.push(payload.bytes.to_vec());
            if let Record::Directory(entries) = record {
                directory.extend_from_slice(entries);
            }
        })?;
        Ok(module.map(|module| Self {
            entry_points: module.entry_points().collect(),
            is_listed_by_name: false,
            object: Object {
                is_member: true,
                damage: from.wrong_checksum().map(Damage::Checksum),
                ..Object::new(file, module)
            },
            directory,
            payloads,
        }))
    }
}
