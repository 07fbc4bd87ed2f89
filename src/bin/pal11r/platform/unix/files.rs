//! Devices, permissions and owners.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

use rustix::fs::{Access, OFlags};

/// Whether `path` is a device by its name alone. Here a device is a file, which says what it is.
pub fn is_device_name(_: &Path) -> bool {
    false
}

/// For a folder whose entries are open descriptors, whether they are those of this process.
pub fn holds_own_descriptors(folder: &Path) -> Option<bool> {
    let own = Path::new("/dev/fd");
    (folder == own || folder.starts_with("/proc") && folder.ends_with("fd"))
        .then(|| own.canonicalize().is_ok_and(|own| own == folder))
}

/// Opens a device, a pipe or a descriptor for writing. A terminal does not become this process's own.
pub fn open_in_place(path: &Path) -> io::Result<File> {
    // A descriptor's file is opened anew, and what it holds must stay.
    OpenOptions::new()
        .custom_flags(OFlags::NOCTTY.bits() as i32)
        .write(true)
        .append(path.is_file())
        .open(path)
}

/// Whether this user may not write the file, though others may.
pub fn is_denied(path: &Path) -> bool {
    rustix::fs::access(path, Access::WRITE_OK) == Err(rustix::io::Errno::ACCESS)
}

pub fn copy_owner(from: &Metadata, to: &File) {
    // Only some users may give a file away. For the others, it becomes their own.
    let _ = fchown(to, Some(from.uid()), Some(from.gid()));
}
