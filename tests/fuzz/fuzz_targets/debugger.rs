//! The expressions and places of the debugger's commands.

#![no_main]

#[allow(dead_code, reason = "each target checks its own part")]
#[path = "../../product/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| invariants::debugger(bytes));
