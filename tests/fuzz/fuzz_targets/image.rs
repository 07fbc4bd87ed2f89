//! The readers of load files, and the disassembler.

#![no_main]

#[allow(dead_code, reason = "each target checks its own part")]
#[path = "../../product/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    invariants::load_file(bytes);
    invariants::load_file(&invariants::frame(invariants::payloads(bytes)));
});
