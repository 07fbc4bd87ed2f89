//! The files of a spec.

/// The set that is always on, the manual's own table, and also the default dialect.
pub const BASE_SET: &str = "pal11r";

pub const DIALECTS: &str = "dialect/";

/// One spec file. Its stem is its path within `spec/`, without `.toml`.
#[derive(Clone)]
pub struct SpecFile {
    pub stem: String,
    /// What messages call it.
    pub name: String,
    pub text: String,
}

impl SpecFile {
    pub fn in_folder(stem: &str, text: String) -> Self {
        Self { stem: stem.into(), name: format!("spec/{stem}.toml"), text }
    }

    /// The dialect that it declares. Any other file is an instruction set.
    pub fn dialect(&self) -> Option<&str> {
        self.stem.strip_prefix(DIALECTS)
    }
}
