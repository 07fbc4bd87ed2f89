//! The DOS command string.

#![no_main]

#[path = "../../../src/bin/pal11r/dos/command.rs"]
mod command;

libfuzzer_sys::fuzz_target!(|text: &str| {
    match command::parse(text) {
        Ok(command) => {
            assert!(!command.sources.is_empty());
            assert!(command.sources.into_iter().all(|field| text.get(field.span).is_some()));
        }
        Err(fault) => assert!(text.get(fault.span).is_some()),
    }
});
