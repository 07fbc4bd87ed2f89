//! The readers of objects and libraries, and the linker.

#![no_main]

#[allow(dead_code, reason = "each target checks its own part")]
#[path = "../../product/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    invariants::object(bytes);
    invariants::object(&invariants::frame(invariants::payloads(bytes)));
});
