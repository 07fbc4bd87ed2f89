//! Reading inputs, and writing outputs without harm to what is there.

mod arguments;
mod input;
mod output;
mod search;
mod stream;
mod target;

use std::path::{Path, PathBuf};

pub use arguments::Arguments;
pub use input::{name, read, read_all, read_source};
pub use output::{Outputs, Slot};
pub use search::{Listings, Search, find, in_either_case};
pub use stream::{Kind, print};

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The files that an `input` names, from `folder`. `a+b` is one module made of two, unless a file has that very name.
pub fn parts(input: &Path, folder: &Path) -> Vec<PathBuf> {
    let names = input
        .to_str()
        .map(|text| text.split('+'))
        .filter(|names| names.clone().all(|name| !name.is_empty()) && !folder.join(input).exists());
    names.map_or(vec![folder.join(input)], |names| names.map(|name| folder.join(name)).collect())
}

/// The first input's name with `extension`, in the current folder.
pub fn default_output(inputs: &[PathBuf], extension: &str) -> PathBuf {
    let first = inputs.first().map(|input| parts(input, Path::new("")).swap_remove(0));
    let name =
        first.as_ref().filter(|input| !is_standard(input)).and_then(|input| input.file_name());
    Path::new(name.unwrap_or("a".as_ref())).with_extension(extension)
}
