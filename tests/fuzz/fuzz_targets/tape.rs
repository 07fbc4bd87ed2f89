//! The tape reader and the disassembler.

#![no_main]

#[allow(dead_code, reason = "each target checks its own part")]
#[path = "../../product/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    invariants::tape(bytes);
    invariants::tape(&invariants::frame(invariants::payloads(bytes)));
});
