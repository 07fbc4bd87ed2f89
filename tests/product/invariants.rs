//! What must hold for any input at all. The property tests and the fuzzers share these.

use pal11r::{Format, Image, Isa, Object, Options, Placement, Source, assemble, disassemble, link};

/// The bits of `switches` choose the options.
pub fn source(switches: u8, bytes: &[u8]) {
    let on = |bit: u8| switches >> bit & 1 == 1;
    let mut options = Options::default();
    (options.asect, options.registers, options.absolute_addressing, options.strict) =
        (on(0), on(1), on(2), on(3));
    options.isa = if on(4) { Isa::all() } else { Isa::default() };
    (options.listing, options.cross_reference) = (true, on(5));
    let mut sources = vec![Source::new("any.pal", bytes)];
    if on(6) && on(7) {
        sources.insert(0, Source::new("first.pal", &bytes[bytes.len() / 2..]).first_pass_only());
    }
    let assembly = assemble(&sources, &options);
    assert!(!assembly.symbol_table().is_empty());

    let listing = assembly.listing().unwrap();
    let is_header = |line: &str| line.starts_with('\x0c') || line.get(24..28) == Some("PAGE");
    let mut body = listing.split('\n').take_while(|line| !line.starts_with("CROSS REFERENCE"));
    let is_flagged =
        body.any(|line| line.starts_with(|c: char| c.is_ascii_uppercase()) && !is_header(line));
    assert!(!is_flagged || assembly.diagnostics().has_errors(), "a flag has no message");
    for location in
        assembly.diagnostics().iter().filter_map(|diagnostic| diagnostic.location.as_ref())
    {
        assert!(
            location.text.get(location.range.clone()).is_some() && !location.text.contains('\n')
        );
    }
    rewrite_and_link(std::slice::from_ref(assembly.object()));
}

fn rewrite_and_link(objects: &[Object]) {
    let written: Vec<u8> = objects.iter().flat_map(Object::to_bytes).collect();
    assert_eq!(Object::read("again.obj", &written).unwrap(), objects);
    for placement in [Placement::default(), Placement::Top(0o1000)] {
        assert!(link(objects, placement).map().contains("LOAD MAP"));
    }
}

pub fn object(bytes: &[u8]) {
    let read = Object::read("any.obj", bytes);
    assert_eq!(pal11r::dump(bytes).1.as_ref(), read.as_ref().err());
    match read {
        Ok(objects) => rewrite_and_link(&objects),
        Err(fault) => assert!(fault.offset <= bytes.len()),
    }
}

pub fn tape(bytes: &[u8]) {
    match Image::from_tape(bytes) {
        Ok(loaded) => image(&loaded, Isa::all()),
        Err(fault) => assert!(fault.offset <= bytes.len()),
    }
}

/// An image survives a load tape, and survives the disassembler.
pub fn image(image: &Image, isa: Isa) {
    assert!(Image::from_tape(&image.to_bytes(Format::Lda)).unwrap() == *image);
    let mut options = Options::default();
    options.isa = isa;
    let assembly = assemble(&[Source::new("dis.pal", disassemble(image, isa))], &options);
    assert!(!assembly.diagnostics().has_errors(), "{:?}", assembly.diagnostics());
    assert!(link(&[assembly.object().clone()], Placement::default()).image() == image);
}

/// Frames each payload as a record, so that made-up input gets past the checksum.
pub fn frame<T: AsRef<[u8]>>(payloads: impl IntoIterator<Item = T>) -> Vec<u8> {
    let record = |payload: T| {
        let length = (payload.as_ref().len() as u16).wrapping_add(4).to_le_bytes();
        let mut record = [&[1, 0], &length[..], payload.as_ref()].concat();
        record.push(record.iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte)));
        record
    };
    payloads.into_iter().flat_map(record).collect()
}

/// Cuts `bytes` into payloads, each of which is preceded by its length.
pub fn payloads(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (&length, rest) = bytes.split_first()?;
        let payload;
        (payload, bytes) = rest.split_at(rest.len().min(length.into()));
        Some(payload)
    })
}
