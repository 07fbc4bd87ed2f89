//! The DOS command string.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    match text.parse::<pal11r::dos::Command>() {
        Ok(command) => {
            assert!(!command.sources.is_empty());
            assert!(command.sources.into_iter().all(|field| text.get(field.span).is_some()));
        }
        Err(fault) => assert!(text.get(fault.span).is_some()),
    }
});
