//! RT-11's object libraries: a header, a table of entry points, and the modules.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::format::{END_OF_LIBRARY_DIRECTORY, LIBRARY, Payloads};
use super::member::Member;
use crate::radix50::Name;
use crate::record::{self, BLOCK, FormatError, Payload, write_place, write_words};

/// The header starts with these words, and has no right checksum.
const HEADER: [u16; 3] = [1, 0o42, LIBRARY];
const VERSION: u16 = 0o500;
/// Where the header has the offset at which the table ends, and where the table starts.
const TABLE_END: usize = 0o30;
const TABLE: usize = 0o40;
const ENTRY_SIZE: usize = 8;

/// What the table says of one module.
#[derive(Default)]
struct Listed {
    entry_points: Vec<Name>,
    has_name: bool,
}

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(HEADER.map(u16::to_le_bytes).as_flattened())
}

/// The modules that the table leads to.
pub fn members(file: &str, bytes: &[u8]) -> Result<Vec<Member>, FormatError> {
    let starts = table(bytes)?;
    let ends: Vec<_> = starts.keys().skip(1).copied().chain([bytes.len()]).collect();
    let member = |((start, listed), end): ((usize, Listed), usize)| {
        let read = Member::read(file, &mut Payloads::forgiving(&bytes[..end], start)).transpose();
        let read = read.unwrap_or_else(|| Err(FormatError::new(start, "no module starts here")));
        let member = read.unwrap_or_else(|fault| Member::unreadable(file, fault));
        Member { entry_points: listed.entry_points, is_listed_by_name: listed.has_name, ..member }
    };
    Ok(starts.into_iter().zip(ends).map(member).collect())
}

/// The table, by the offset at which each module starts.
fn table(bytes: &[u8]) -> Result<BTreeMap<usize, Listed>, FormatError> {
    let end = usize::from(Payload::unframed(bytes, TABLE_END)?.word()?);
    let (mut table, mut starts) =
        (Payload::unframed(bytes, TABLE)?, BTreeMap::<usize, Listed>::new());
    while table.offset < end {
        let (at, name, (start, is_module_name)) = (table.offset, table.name()?, table.place()?);
        if name == Name::BLANK {
            continue;
        } else if start >= bytes.len() {
            let cause = format!("the library is cut short: {name} should be at byte {start}");
            return Err(FormatError::new(at, cause));
        }
        let listed = starts.entry(start).or_default();
        listed.has_name |= is_module_name;
        listed.entry_points.extend((!is_module_name).then_some(name));
    }
    Ok(starts)
}

/// `None` if the table or the file would be too long.
pub fn write(members: &[Member]) -> Option<Vec<u8>> {
    let (mut modules, mut entries, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    let mut has_duplicates = false;
    for member in members {
        // Without an entry, a module could not be found again.
        if member.is_listed_by_name || member.entry_points.is_empty() {
            entries.push((member.object.module.name, modules.len(), true));
        }
        for &name in &member.entry_points {
            has_duplicates |= !seen.insert(name);
            entries.push((name, modules.len(), false));
        }
        member
            .payloads
            .iter()
            .for_each(|payload| record::write(&mut modules, |out| out.extend(payload)));
    }
    let table_end = u16::try_from(TABLE + entries.len() * ENTRY_SIZE).ok()?;
    let (first_module, mut out) = (usize::from(table_end).next_multiple_of(BLOCK), Vec::new());
    write_words(&mut out, HEADER);
    // After the version: the flag of LIBR's /X, a date and a time that are left 0, and an entry's size.
    write_words(
        &mut out,
        [VERSION, has_duplicates.into(), 0, 0, 0, 0, 0, 0, ENTRY_SIZE as u16, table_end, 0],
    );
    // This is where LIBR would insert another module.
    write_place(&mut out, first_module + modules.len(), false)?;
    for (name, offset, is_module_name) in entries {
        write_words(&mut out, name.words());
        write_place(&mut out, first_module + offset, is_module_name)?;
    }
    out.resize(first_module, 0);
    out.append(&mut modules);
    record::write(&mut out, |out| write_words(out, [END_OF_LIBRARY_DIRECTORY, 0]));
    out.resize(out.len().next_multiple_of(BLOCK), 0);
    Some(out)
}
