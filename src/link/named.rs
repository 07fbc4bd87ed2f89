//! How the linker's messages name a module.

use std::fmt;

use crate::object::Object;

pub struct Named<'a>(pub &'a Object);

impl fmt::Display for Named<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "module {} ({})", self.0.module.name, self.0.file)
    }
}
