//! The reader of save images, with and without overlays.

#![no_main]

#[allow(dead_code, reason = "each target checks its own part")]
#[path = "../../product/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| invariants::save_image(bytes));
