//! What the modules of one project need to work out only once.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::MacroLibrary;
use crate::record::FormatError;
use crate::source::Encoding;
use crate::syntax::{Memo, Syntax};

/// Decoded files and the parser's answers. No file may change while this is in use.
///
/// This is no part of the library's promise.
#[derive(Default)]
pub struct Shared {
    files: Mutex<Vec<(String, Encoding, MacroLibrary)>>,
    /// One for each assembly that has run at the same time as others.
    memos: Mutex<Vec<Memo>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    pub(super) fn read(
        &self,
        name: &str,
        bytes: &[u8],
        encoding: Encoding,
    ) -> Result<MacroLibrary, FormatError> {
        let known = lock(&self.files)
            .iter()
            .find(|known| (&*known.0, known.1) == (name, encoding))
            .map(|known| known.2.clone());
        known.map_or_else(
            || {
                MacroLibrary::read(name, bytes, encoding)
                    .inspect(|file| lock(&self.files).push((name.into(), encoding, file.clone())))
            },
            Ok,
        )
    }

    pub(super) fn lend_memo(&self, syntax: &mut Syntax) {
        if let Some(memo) = lock(&self.memos).pop() {
            syntax.replace_memo(memo);
        }
    }

    pub(super) fn keep_memo(&self, memo: Memo) {
        lock(&self.memos).push(memo);
    }
}

impl fmt::Debug for Shared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Shared")
    }
}
