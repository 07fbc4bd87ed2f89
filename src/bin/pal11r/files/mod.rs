//! Reading inputs, and writing outputs without harm to what is there.

mod input;
mod output;

use std::path::Path;

pub use input::{name, read, read_source};
pub use output::{Kind, Outputs, Slot, print};

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}
