//! The stack pointer that a save image starts with.

use super::globals::Globals;
use super::options::LinkOptions;
use crate::diagnostic::{Diagnostics, Severity};
use crate::image::Format;
use crate::radix50::Name;

/// The address that the options ask for, if they do.
pub fn address(
    globals: &Globals,
    options: &LinkOptions,
    diagnostics: &mut Diagnostics,
) -> Option<u16> {
    if options.format != Format::Sav && (options.stack.is_some() || options.no_bitmap) {
        let cause =
            format_args!("only a .sav file for RT-11 has a first stack pointer and a bitmap");
        if let Some(error) = diagnostics.add(Severity::Error, cause) {
            error.help = Some("name the output x.sav, or pass --format sav".into());
        }
    }
    let text = options.stack.as_ref()?;
    let global = || Some(globals.get(&Name::parse(text)?)?.value);
    let cause = match u16::from_str_radix(text, 8).ok().or_else(global) {
        Some(address) if address.is_multiple_of(2) => return Some(address),
        Some(_) => "the address is odd",
        None => "it is no octal address, and no module defines such a global",
    };
    diagnostics.add(Severity::Error, format_args!("cannot start the stack at `{text}`: {cause}"));
    None
}
