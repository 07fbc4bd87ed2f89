//! Object libraries, and DOS's file for one.

use rustc_hash::FxHashMap;

use super::format::{
    self, DEFINED, END_OF_LIBRARY_DIRECTORY, Entry, EntryKind, LIBRARY, Payloads, Record,
};
use super::member::Member;
use super::object_file::Object;
use super::{read, rt11_library};
use crate::diagnostic::{Diagnostics, Severity};
use crate::record::{self, FormatError, word_at, write_words};

const ENTRIES_PER_RECORD: usize = 23;

/// Object modules, of which the linker takes those that a program needs.
#[derive(Clone, Debug, Default)]
pub struct Library {
    pub(crate) members: Vec<Member>,
    /// It is searched as RT-11's linker does.
    pub(crate) is_rt11: bool,
}

/// What the linker is given.
#[derive(Clone, Debug)]
#[allow(
    clippy::large_enum_variant,
    reason = "callers match on these variants, so none can be boxed"
)]
#[non_exhaustive]
pub enum Input {
    /// A module that is always linked.
    Object(Object),
    /// Modules that are linked if they are needed.
    Library(Library),
}

impl Input {
    /// Whether `bytes` start as an object file or a library does.
    pub fn recognises(bytes: &[u8]) -> bool {
        format::first_type(bytes).is_some()
    }

    /// Reads a library, or the modules of an object file. `file` is what messages call it.
    ///
    /// # Errors
    ///
    /// If the file is cut short or corrupt.
    pub fn read(file: &str, bytes: &[u8]) -> Result<Vec<Self>, FormatError> {
        Ok(match format::first_type(bytes) {
            Some(LIBRARY) => vec![Self::Library(Library::read(file, bytes)?)],
            _ => Object::read(file, bytes)?.into_iter().map(Self::Object).collect(),
        })
    }
}

impl Library {
    /// Takes every module of a library or of an object file. `file` is what messages call it.
    ///
    /// # Errors
    ///
    /// If the file is cut short or corrupt.
    pub fn read(file: &str, bytes: &[u8]) -> Result<Self, FormatError> {
        if rt11_library::recognises(bytes) {
            return Ok(Self { members: rt11_library::members(file, bytes)?, is_rt11: true });
        }
        let mut payloads = Payloads::new(bytes, 0);
        let is_library = format::first_type(bytes) == Some(LIBRARY);
        let listed = if is_library { skip_directory(&mut payloads)? } else { 0 };
        let members = read::all(bytes, || Member::read(file, &mut payloads))?;
        if members.len() < listed {
            let cause = format!(
                "the library is cut short: it lists {listed} modules and has {}",
                members.len()
            );
            return Err(FormatError::new(bytes.len(), cause));
        }
        Ok(Self { members, is_rt11: false })
    }

    /// Adds the modules of `other` after its own.
    pub fn append(&mut self, other: Self) {
        self.members.extend(other.members);
    }

    /// A warning for each global that two members define, and a message for each damaged member.
    pub fn diagnostics(&self) -> Diagnostics {
        let (mut owners, mut diagnostics) = (FxHashMap::default(), Diagnostics::default());
        for Member { object, .. } in &self.members {
            object.report_damage(&mut diagnostics);
            for name in object.module.entry_points() {
                let first: &Object = owners.entry(name).or_insert(object);
                if !std::ptr::eq(first, object) {
                    let (first, second) = (first.described(), object.described());
                    let cause = format_args!(
                        "global {name} is defined in {first} and in {second}; which one a program gets depends on what else it needs"
                    );
                    diagnostics.add(Severity::Warning, cause);
                }
            }
        }
        diagnostics
    }

    /// The file that DOS's librarian would write.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        let mut put = |write: &dyn Fn(&mut Vec<u8>)| {
            // DOS starts each record on a word.
            out.resize(out.len().next_multiple_of(2), 0);
            write(&mut out);
        };
        put(&|out| record::write(out, |out| write_words(out, [LIBRARY, 0, 0, 0])));
        for Member { directory, .. } in &self.members {
            let is_external =
                |entry: &Entry| entry.kind == EntryKind::Global && entry.flags & DEFINED == 0;
            let (externals, mut entries): (Vec<_>, Vec<_>) =
                directory.iter().copied().partition(is_external);
            entries.extend(externals.into_iter().rev());
            for entries in entries.chunks(ENTRIES_PER_RECORD) {
                put(&|out| Record::Directory(entries).write(out));
            }
            put(&|out| Record::EndOfDirectory.write(out));
        }
        put(&|out| record::write(out, |out| write_words(out, [END_OF_LIBRARY_DIRECTORY])));
        for payload in self.members.iter().flat_map(|member| &member.payloads) {
            put(&|out| record::write(out, |out| out.extend(payload)));
        }
        out
    }
}

/// Passes over DOS's directory, which repeats what the modules say, and counts them in it.
fn skip_directory(payloads: &mut Payloads<'_>) -> Result<usize, FormatError> {
    let mut count = 0;
    payloads.next()?;
    while let Some(payload) = payloads.next()? {
        if word_at(payload.bytes, 0) == Some(END_OF_LIBRARY_DIRECTORY) {
            return Ok(count);
        }
        count += format::decode(payload, |record| {
            Ok(usize::from(matches!(record, Record::EndOfDirectory)))
        })?;
    }
    Err(FormatError::new(payloads.offset(), "the library is cut short in its directory"))
}
