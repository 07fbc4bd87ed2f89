//! What DOS's devices and file names stand for on this host.

use std::path::PathBuf;

use pal11r::dos::{Fault, FileSpec};

use crate::files::in_either_case;

const SYSTEM: &str = "SY";
const DISKS: [&str; 12] =
    [SYSTEM, "DB", "DC", "DD", "DF", "DK", "DL", "DM", "DP", "DS", "DT", "DX"];
const KEYBOARD: &str = "KB";
const PRINTER: &str = "LP";
const READER: &str = "PR";
const PUNCH: &str = "PP";

/// A device's letters and its unit, which is 0 unless given.
#[derive(PartialEq, Eq)]
struct Device {
    kind: String,
    unit: Option<u32>,
}

impl Device {
    fn new(name: &str) -> Self {
        let letters = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut kind = letters.to_ascii_uppercase();
        // The manual also writes DT1 as DTA1.
        if kind.len() == 3 && kind.ends_with('A') {
            kind.pop();
        }
        Self { kind, unit: name[letters.len()..].parse().ok() }
    }

    fn holds_one_file(&self) -> bool {
        [KEYBOARD, PRINTER, READER, PUNCH].contains(&self.kind.as_str())
    }
}

pub struct Devices(Vec<(Device, PathBuf)>);

impl Devices {
    pub fn new(mappings: &[(String, PathBuf)]) -> Self {
        Self(mappings.iter().map(|(name, path)| (Device::new(name), path.clone())).collect())
    }

    /// The paths given for this unit, or else those given for its kind with no unit.
    fn paths(&self, device: &Device) -> Vec<PathBuf> {
        let given = |unit: Option<u32>| -> Vec<PathBuf> {
            let matching =
                self.0.iter().filter(|(known, _)| known.kind == device.kind && known.unit == unit);
            matching.map(|(_, path)| path.clone()).collect()
        };
        let exact = given(Some(device.unit.unwrap_or(0)));
        if exact.is_empty() { given(None) } else { exact }
    }

    /// The files that a field stands for: one file, or the reader's tapes. `unfit` are the devices that cannot be
    /// used in this direction.
    fn files(
        &self,
        field: &FileSpec,
        extension: &str,
        unfit: (&[&str], &str),
    ) -> Result<Vec<PathBuf>, Fault> {
        let device = Device::new(field.device.as_deref().unwrap_or(SYSTEM));
        let (kind, mut paths, at) = (device.kind.as_str(), self.paths(&device), field.span.clone());
        match kind {
            _ if unfit.0.contains(&kind) => Fault::at(at, format!("{kind}: cannot be {}", unfit.1)),
            KEYBOARD | PRINTER if paths.is_empty() => Ok(vec!["-".into()]),
            READER | PUNCH if paths.is_empty() => Fault::at(
                at,
                format!("{kind}: has no tape; give it a file with --device {kind}=PATH"),
            ),
            READER => Ok(paths.into_iter().take(field.tapes.unwrap_or(1)).collect()),
            _ if device.holds_one_file() => Ok(paths.split_off(paths.len() - 1)),
            _ if paths.is_empty() && !DISKS.contains(&kind) => Fault::at(
                at,
                format!("unknown device {kind}:; give it a folder with --device {kind}=PATH"),
            ),
            _ => match file_name(field, extension) {
                Some(name) => Ok(vec![paths.pop().unwrap_or_default().join(name)]),
                None => {
                    Fault::at(at, format!("{kind}: holds many files, so it needs a file's name"))
                }
            },
        }
    }

    pub fn output(&self, field: &FileSpec, extension: &str) -> Result<Option<PathBuf>, Fault> {
        Ok(self.files(field, extension, (&[READER], "written"))?.pop())
    }

    /// Each source file, with the field that names it.
    pub fn sources<'a>(
        &self,
        fields: &'a [FileSpec],
        extension: &str,
    ) -> Result<Vec<(PathBuf, &'a FileSpec)>, Fault> {
        let (mut sources, mut busy) = (Vec::new(), Vec::new());
        for field in fields {
            let paths = self.files(field, extension, (&[PRINTER, PUNCH], "read"))?;
            if let Some(device) =
                field.device.as_deref().map(Device::new).filter(Device::holds_one_file)
            {
                if busy.contains(&device.kind) {
                    return Fault::at(
                        field.span.clone(),
                        format!("two sources cannot both be on {}:; use /TAPES:n", device.kind),
                    );
                }
                busy.push(device.kind);
            }
            sources.extend(paths.into_iter().map(|path| (in_either_case(path), field)));
        }
        Ok(sources)
    }
}

/// The default extension follows the letter case of the name.
fn file_name(field: &FileSpec, default: &str) -> Option<String> {
    let name = field.name.as_ref()?;
    Some(match field.extension.as_deref() {
        Some(".") => name.clone(),
        Some(extension) => format!("{name}{extension}"),
        None if name.contains(|c: char| c.is_ascii_lowercase()) => {
            format!("{name}.{}", default.to_ascii_lowercase())
        }
        None => format!("{name}.{default}"),
    })
}
