//! Reading the files in `spec/`.

use std::path::Path;
use std::{fs, io};

use super::files::{BASE_SET, DIALECTS, SpecFile};

/// Reads the sets and then the dialects: of each the manual's first, and the others by name.
pub fn read_folder(folder: &Path) -> io::Result<Vec<SpecFile>> {
    Ok([read_part(folder, "")?, read_part(folder, DIALECTS)?].concat())
}

fn read_part(folder: &Path, part: &str) -> io::Result<Vec<SpecFile>> {
    let named =
        |path: &Path, error: io::Error| io::Error::other(format!("{}: {error}", path.display()));
    let (folder, mut files) = (folder.join(part), Vec::new());
    for entry in fs::read_dir(&folder).map_err(|error| named(&folder, error))? {
        let path = entry?.path();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        // Editors leave hidden lock files beside the file that is being edited.
        if path.extension().is_some_and(|extension| extension == "toml") && !stem.starts_with('.') {
            let text = fs::read_to_string(&path).map_err(|error| named(&path, error))?;
            files.push(SpecFile::in_folder(&format!("{part}{stem}"), text));
        }
    }
    files.sort_by_key(|file| (file.stem[part.len()..] != *BASE_SET, file.stem.clone()));
    Ok(files)
}
