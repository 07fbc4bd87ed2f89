//! The reader of argument files.

#![no_main]

#[allow(dead_code, reason = "each target checks its own part")]
#[path = "../../product/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| invariants::argument_file(bytes));
