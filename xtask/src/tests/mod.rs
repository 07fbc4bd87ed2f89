//! Tests of the generator, and of extending the assembler by data alone.

mod bad_dialects;
mod bad_specs;
mod extending;
mod shapes;
