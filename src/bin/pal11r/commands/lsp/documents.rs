//! Reading a file: from the editor if that has it open, and otherwise from the disk.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use encoding_rs::{IBM866, KOI8_R, KOI8_U, WINDOWS_1251, WINDOWS_1252};
use gen_lsp_types::Uri;

use super::document::{Document, Origin};
use super::uri;
use crate::files;
use crate::status::Failure;

/// The open files, by their identity.
#[derive(Clone, Default)]
pub struct Documents(BTreeMap<PathBuf, Arc<Document>>);

impl Documents {
    pub fn open(&mut self, uri: Uri, version: i32, text: String) -> Arc<Document> {
        let identity = identity(&uri::to_path(&uri));
        let origin = Origin::Editor { version, code_page: code_page(&text, &identity) };
        self.put(Document::from_text(uri, identity, origin, text))
    }

    pub fn put(&mut self, document: Document) -> Arc<Document> {
        let document = Arc::new(document);
        self.0.insert(document.identity.clone(), Arc::clone(&document));
        document
    }

    pub fn close(&mut self, uri: &Uri) {
        self.0.retain(|_, document| document.uri != *uri);
    }

    pub fn opened(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.0.values()
    }

    /// An editor may spell one file's URI in more than one way.
    pub fn identity_of(&self, uri: &Uri) -> PathBuf {
        let open = self.opened().find(|document| document.uri == *uri);
        open.map_or_else(|| identity(&uri::to_path(uri)), |document| document.identity.clone())
    }

    pub fn get(&self, identity: &Path) -> Option<&Arc<Document>> {
        self.0.get(identity)
    }

    pub fn read(&self, path: &Path) -> Result<Arc<Document>, Failure> {
        let identity = identity(path);
        if let Some(open) = self.get(&identity) {
            return Ok(Arc::clone(open));
        } else if path.exists() && !path.is_file() {
            return Err(Failure::file("read", path, "it is not a regular file"));
        }
        let origin = Origin::Disk(stamp(path));
        let uri = uri::from_path(&without_dots(path));
        Ok(Arc::new(Document::from_bytes(uri, identity, origin, files::read(path)?)))
    }

    /// As [`Self::is_current`], but by the bytes themselves.
    pub fn is_unchanged(&self, document: &Document) -> bool {
        self.read(&document.identity).is_ok_and(|now| now.bytes() == document.bytes())
    }

    /// Whether reading its file again would give this `document`.
    pub fn is_current(&self, document: &Arc<Document>) -> bool {
        match (self.get(&document.identity), &document.origin) {
            (Some(open), _) => Arc::ptr_eq(open, document),
            (None, Origin::Disk(then)) => *then == stamp(&document.identity),
            (None, Origin::Editor { .. }) => false,
        }
    }
}

/// A file that has been deleted, or not yet saved, is known by its folder.
fn identity(path: &Path) -> PathBuf {
    let by_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(by_folder).unwrap_or_else(|| path.into())
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Editors take `a/../b` and `b` for different files.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part != std::path::Component::ParentDir || !plain.pop() {
            plain.push(part);
        }
    }
    plain
}

/// An editor hands over Unicode, whatever is on the disk. If that is in a one-byte encoding, MACRO-11
/// stores the file's own bytes, so they are learnt by laying the two side by side.
fn code_page(text: &str, path: &Path) -> HashMap<char, u8> {
    let bytes = if text.is_ascii() || !path.is_file() { None } else { files::read(path).ok() };
    let bytes = bytes.filter(|bytes| str::from_utf8(bytes).is_err() && !bytes.contains(&0));
    let beyond_ascii = bytes.into_iter().flatten().filter(|byte| !byte.is_ascii());
    let seen: HashMap<char, u8> =
        text.chars().filter(|character| !character.is_ascii()).zip(beyond_ascii).collect();
    // The encoding that agrees with those letters gives the bytes of the letters that are yet to be typed.
    let table = |encoding: &'static encoding_rs::Encoding| -> HashMap<char, u8> {
        encoding
            .decode_without_bom_handling(&Vec::from_iter(0x80..=0xff))
            .0
            .chars()
            .zip(0x80..=0xff)
            .collect()
    };
    let mut tables = [KOI8_R, IBM866, WINDOWS_1251, KOI8_U, WINDOWS_1252].into_iter().map(table);
    tables
        .find(|table| {
            !seen.is_empty() && seen.iter().all(|(letter, byte)| table.get(letter) == Some(byte))
        })
        .unwrap_or(seen)
}
