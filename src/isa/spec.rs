//! The schema and the checks of a spec file, which `build.rs` compiles too.
#![allow(dead_code, reason = "the generator uses the rest")]

#[path = "../../spec/generator/check.rs"]
mod check;
#[path = "../../spec/generator/dialect.rs"]
mod dialect;
#[path = "../../spec/generator/error.rs"]
pub mod error;
#[path = "../../spec/generator/files.rs"]
pub mod files;
#[path = "../../spec/generator/load.rs"]
mod load;
#[path = "../../spec/generator/model.rs"]
pub mod model;
#[path = "../../spec/generator/opcodes.rs"]
mod opcodes;
#[path = "../../spec/generator/rows.rs"]
mod rows;
#[path = "../../spec/generator/schema.rs"]
mod schema;

use super::{actions, vocabulary};
use crate::radix50;
