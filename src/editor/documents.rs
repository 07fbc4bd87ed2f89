//! Reading a file: from the editor if the file is open there, and otherwise from the disk.

use std::collections::{BTreeMap, HashMap};

use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::{IBM866, KOI8_R, KOI8_U, WINDOWS_1251, WINDOWS_1252};

use super::document::{Document, Origin};
use super::host::{Fault, Host};

#[derive(Clone)]
pub struct Documents {
    pub(super) host: Arc<dyn Host>,
    /// By their identity.
    open: BTreeMap<PathBuf, Arc<Document>>,
}

impl Documents {
    pub(super) fn new(host: Arc<dyn Host>) -> Self {
        Self { host, open: BTreeMap::new() }
    }

    pub fn open(&mut self, path: PathBuf, version: i32, text: String) {
        let is_plain = text.is_ascii() || self.host.stamp(&path).is_none();
        let saved = if is_plain { Vec::new() } else { self.host.read(&path).unwrap_or_default() };
        let origin = Origin::Editor { version, code_page: code_page(&text, &saved) };
        let identity = self.host.identity(&path);
        self.put(Document::from_text(path, identity, origin, text));
    }

    pub fn put(&mut self, document: Document) {
        self.open.insert(document.identity.clone(), Arc::new(document));
    }

    pub fn close(&mut self, path: &Path) {
        self.open.retain(|_, document| document.path != path);
    }

    pub fn opened(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.open.values()
    }

    /// An open file keeps its identity, even if a link on its path changes.
    pub fn identity_of(&self, path: &Path) -> PathBuf {
        let open = self.opened().find(|document| document.path == path);
        open.map_or_else(|| self.host.identity(path), |document| document.identity.clone())
    }

    pub fn get(&self, identity: &Path) -> Option<&Arc<Document>> {
        self.open.get(identity)
    }

    pub(super) fn read(&self, path: &Path) -> Result<Arc<Document>, Fault> {
        let identity = self.host.identity(path);
        if let Some(open) = self.get(&identity) {
            return Ok(Arc::clone(open));
        }
        let origin = Origin::Disk(self.host.stamp(path));
        Ok(Arc::new(Document::from_bytes(
            without_dots(path),
            identity,
            origin,
            self.host.read(path)?,
        )))
    }

    /// As [`Self::is_current`], but by the bytes themselves.
    pub fn is_unchanged(&self, document: &Document) -> bool {
        self.read(&document.identity).is_ok_and(|now| now.bytes() == document.bytes())
    }

    /// Whether reading its file again would give this `document`.
    pub fn is_current(&self, document: &Arc<Document>) -> bool {
        match (self.get(&document.identity), &document.origin) {
            (Some(open), _) => Arc::ptr_eq(open, document),
            (None, Origin::Disk(then)) => *then == self.host.stamp(&document.identity),
            (None, Origin::Editor { .. }) => false,
        }
    }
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

/// The byte of each letter, if the file was `saved` in a one-byte encoding. An editor hands over Unicode
/// `text`, but MACRO-11 stores the file's own bytes, so the two are compared letter by letter.
fn code_page(text: &str, saved: &[u8]) -> HashMap<char, u8> {
    if str::from_utf8(saved).is_ok() || saved.contains(&0) {
        return HashMap::new();
    }
    let beyond_ascii = saved.iter().copied().filter(|byte| !byte.is_ascii());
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
