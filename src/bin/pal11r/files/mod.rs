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
pub use search::{Search, find, in_either_case};
pub use stream::{Kind, print};

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The first input's name with `extension`, in the current folder.
pub fn default_output(inputs: &[PathBuf], extension: &str) -> PathBuf {
    let name =
        inputs.first().filter(|input| !is_standard(input)).and_then(|input| input.file_name());
    Path::new(name.unwrap_or("a".as_ref())).with_extension(extension)
}
