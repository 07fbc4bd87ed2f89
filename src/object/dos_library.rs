//! DOS's object libraries: a copy of each module's directory, and then the modules.

use super::format::{
    self, DEFINED, END_OF_LIBRARY_DIRECTORY, Entry, EntryKind, LIBRARY, Payloads, Record,
};
use super::member::Member;
use super::read;
use crate::record::{self, FormatError, word_at, write_words};

const ENTRIES_PER_RECORD: usize = 23;

/// The modules of a library. An object file is read as a library with no directory.
pub fn members(file: &str, bytes: &[u8]) -> Result<Vec<Member>, FormatError> {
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
    Ok(members)
}

/// Passes over the directory, which repeats what the modules say, and counts the modules in it.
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

pub fn write(members: &[Member]) -> Vec<u8> {
    let mut out = Vec::new();
    let mut put = |write: &dyn Fn(&mut Vec<u8>)| {
        // DOS starts each record on a word.
        out.resize(out.len().next_multiple_of(2), 0);
        write(&mut out);
    };
    put(&|out| record::write(out, |out| write_words(out, [LIBRARY, 0, 0, 0])));
    for Member { directory, .. } in members {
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
    for payload in members.iter().flat_map(|member| &member.payloads) {
        put(&|out| record::write(out, |out| out.extend(payload)));
    }
    out
}
