//! RT-11's object libraries: a header, a table of entry points, and the modules.

use std::collections::BTreeMap;

use super::format::{LIBRARY, Payloads};
use super::member::Member;
use crate::radix50::Name;
use crate::record::{FormatError, Payload};

/// The header starts with these words, and has no right checksum.
const HEADER: [u16; 3] = [1, 0o42, LIBRARY];
/// Where it has the offset at which its table of entry points ends, and where that table starts.
const TABLE_END: usize = 0o30;
const TABLE: usize = 0o40;

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(HEADER.map(u16::to_le_bytes).as_flattened())
}

/// The modules that the table leads to.
pub fn members(file: &str, bytes: &[u8]) -> Result<Vec<Member>, FormatError> {
    let starts = table(bytes)?;
    let ends: Vec<_> = starts.keys().skip(1).copied().chain([bytes.len()]).collect();
    let member = |((start, entry_points), end): ((usize, Vec<Name>), usize)| {
        let read = Member::read(file, &mut Payloads::forgiving(&bytes[..end], start)).transpose();
        let read = read.unwrap_or_else(|| Err(FormatError::new(start, "no module starts here")));
        let mut member = read.unwrap_or_else(|fault| Member::unreadable(file, fault));
        member.entry_points = entry_points;
        member
    };
    Ok(starts.into_iter().zip(ends).map(member).collect())
}

/// Where each module starts, and its entry points.
fn table(bytes: &[u8]) -> Result<BTreeMap<usize, Vec<Name>>, FormatError> {
    let end = usize::from(Payload::unframed(bytes, TABLE_END)?.word()?);
    let (mut table, mut starts) =
        (Payload::unframed(bytes, TABLE)?, BTreeMap::<usize, Vec<Name>>::new());
    while table.offset < end {
        let (at, name, (start, is_module_name)) = (table.offset, table.name()?, table.place()?);
        if name == Name::BLANK {
            continue;
        } else if start >= bytes.len() {
            return Err(FormatError::new(
                at,
                format!("the library is cut short: {name} should be at byte {start}"),
            ));
        }
        starts.entry(start).or_default().extend((!is_module_name).then_some(name));
    }
    Ok(starts)
}
