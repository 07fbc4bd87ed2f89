//! Devices, permissions and owners.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::path::{Component, Path, Prefix};

/// `NUL`, `CON`, `COM3` and their like are devices in any folder. Windows itself is asked, since
/// its versions differ on a name such as `NUL.TXT`.
pub fn is_device_name(path: &Path) -> bool {
    std::path::absolute(path).is_ok_and(|path| {
        matches!(path.components().next(), Some(Component::Prefix(it)) if matches!(it.kind(), Prefix::DeviceNS(_)))
    })
}

pub fn holds_own_descriptors(_: &Path) -> Option<bool> {
    None
}

pub fn open_in_place(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).open(path)
}

/// The read-only attribute is checked on every system. For any other denial, replacing the file fails.
pub fn is_denied(_: &Path) -> bool {
    false
}

/// A new file takes its owner and its access list from its folder.
pub fn copy_owner(_: &Metadata, _: &File) {}
