//! Reading inputs, and writing outputs without harm to what is there.

mod input;
mod output;
mod search;
mod stream;
mod target;

use std::path::Path;

pub use input::{name, read, read_all, read_source};
pub use output::{Outputs, Slot};
pub use search::{Search, in_either_case};
pub use stream::{Kind, print};

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}
