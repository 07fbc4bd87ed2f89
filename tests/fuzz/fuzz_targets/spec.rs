//! The reader of instruction-set files, and the use of a set that it accepts.

#![no_main]

#[allow(dead_code, reason = "each target checks its own part")]
#[path = "../../product/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| invariants::set_file(bytes));
