//! The MACRO-11 dialect, with its included files and macro libraries.

#![no_main]

#[allow(dead_code, reason = "each target checks its own part")]
#[path = "../../product/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&switches, source)) = bytes.split_last() {
        invariants::source(invariants::macro11(), switches, source);
        invariants::macros(source);
    }
});
