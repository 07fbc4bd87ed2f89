//! Decoding, the grammar, both passes and the listing.

#![no_main]

#[allow(dead_code, reason = "each target checks its own part")]
#[path = "../../product/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&switches, source)) = bytes.split_last() {
        invariants::source(pal11r::Dialect::default(), switches, source);
    }
});
