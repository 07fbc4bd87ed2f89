//! Reading files, never more of one than can be used.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use pal11r::{Encoding, MAX_SOURCE_BYTES, Source};

use super::is_standard;
use crate::status::Failure;

/// The most bytes in an object file, a tape or an image.
const MAX_BINARY_BYTES: usize = 64 << 20;

/// What messages call an input.
pub fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Reads one byte past `limit`, so that the caller can tell that the file is longer.
pub(super) fn read_past(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let (reader, size): (Box<dyn Read>, u64) = if is_standard(path) {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path)?;
        // A device need not have a size.
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        (Box::new(file), size)
    };
    let mut bytes = Vec::with_capacity(size.min(limit as u64) as usize + 1);
    reader.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let bytes =
        read_past(path, MAX_BINARY_BYTES).map_err(|cause| Failure::file("read", path, cause))?;
    if bytes.len() > MAX_BINARY_BYTES {
        return Err(Failure::input(format_args!(
            "{} is too large: the limit is {} MiB",
            name(path),
            MAX_BINARY_BYTES >> 20
        )));
    }
    Ok(bytes)
}

/// Each file's name and bytes.
pub fn read_all(paths: &[PathBuf]) -> Result<Vec<(String, Vec<u8>)>, Failure> {
    paths.iter().map(|path| Ok((name(path), read(path)?))).collect()
}

/// The assembler itself refuses a source that is too large.
pub fn read_source(path: &Path, encoding: Encoding) -> Result<Source, Failure> {
    Ok(Source::with_encoding(
        name(path),
        read_past(path, MAX_SOURCE_BYTES).map_err(|cause| Failure::file("read", path, cause))?,
        encoding,
    ))
}
