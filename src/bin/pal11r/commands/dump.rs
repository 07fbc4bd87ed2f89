//! `dump`: an object file or a library in words.

use std::path::Path;

use crate::files;
use crate::status::{Failure, Outcome, Status};

pub fn dump(path: &Path) -> Outcome {
    let (records, fault) = pal11r::dump(&files::read(path)?);
    files::print(records.as_bytes())?;
    match fault {
        None => Ok(Status::Done),
        Some(fault) => Err(Failure::bad_object(&files::name(path), &fault)),
    }
}
