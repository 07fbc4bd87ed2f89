//! `dump`: an object file or a library in words.

use std::path::Path;

use pal11r::{Encoding, MacroLibrary};

use crate::assembler::read_macros;
use crate::files;
use crate::status::{Failure, Outcome, Status};

pub fn dump(path: &Path) -> Outcome {
    let bytes = files::read(path)?;
    if MacroLibrary::recognises(&bytes) {
        let names = read_macros(&files::name(path), &bytes, Encoding::default())?.names();
        let lines: String = names.iter().map(|name| format!("macro {name}\n")).collect();
        return files::print(lines.as_bytes()).map(|_| Status::Done);
    }
    let (records, fault) = pal11r::dump(&bytes);
    files::print(records.as_bytes())?;
    match fault {
        None => Ok(Status::Done),
        Some(fault) => Err(Failure::bad_object(&files::name(path), &fault)),
    }
}
