//! What must hold for any input at all. The property tests and the fuzzers share these.

use pal11r::{
    Diagnostics, Dialect, Format, Hints, Image, Input, Isa, Library, Loader, Marks, Object,
    Options, Placement, Severity, Source, assemble, assemble_with, disassemble_with, link,
};

pub fn macro11() -> Dialect {
    "macro11".parse().unwrap()
}

/// Files by name.
pub struct FileSet<'a>(pub &'a [(&'a str, &'a [u8])]);

impl Loader for FileSet<'_> {
    fn load(&mut self, name: &str, _: &str) -> std::io::Result<Option<(String, Vec<u8>)>> {
        let file = self.0.iter().find(|(known, _)| *known == name);
        Ok(file.map(|&(name, bytes)| (name.into(), bytes.into())))
    }
}

/// An RT-11 macro library. Each name is one letter.
pub fn macro_library<'a>(macros: impl ExactSizeIterator<Item = (&'a str, String)>) -> Vec<u8> {
    let mut words = vec![0u16; 512];
    (words[0], words[13], words[14], words[15]) = (0o1001, 8, 1, macros.len() as u16);
    let mut texts = String::new();
    for (index, (name, text)) in macros.enumerate() {
        let entry = [u16::from(name.as_bytes()[0] - b'@') * 1600, 0, 2, texts.len() as u16];
        words[256 + 4 * index..][..4].copy_from_slice(&entry);
        texts += &text;
    }
    words.into_iter().flat_map(u16::to_le_bytes).chain(texts.bytes()).collect()
}

/// The bits of `switches` choose the options. The source's second half is its files too.
pub fn source(dialect: Dialect, switches: u8, bytes: &[u8]) {
    let on = |bit: u8| switches >> bit & 1 == 1;
    let mut options = Options::default();
    (options.asect, options.registers, options.absolute_addressing, options.strict) =
        (on(0), on(1), on(2), on(3));
    options.isa = if on(4) { Isa::all() } else { Isa::default() };
    (options.listing, options.model, options.cross_reference) = (true, true, on(5));
    let mut sources = vec![Source::new("any.pal", bytes)];
    if on(6) && on(7) {
        sources.insert(0, Source::new("first.pal", &bytes[bytes.len() / 2..]).first_pass_only());
    }
    (options.dialect, options.long_names) = (dialect, on(6));
    let half = &bytes[bytes.len() / 2..];
    let library = macro_library([("A", String::from_utf8_lossy(half).into())].into_iter());
    let files = [("B", half), ("C.MAC", half), ("SYSMAC.SML", &library)];
    let assembly = assemble_with(&sources, &options, &mut FileSet(&files));
    assert!(!assembly.symbol_table().is_empty());
    model(&assembly);
    // Without a listing or a model, the assembler passes over skipped text instead of reading it.
    (options.listing, options.model) = (false, false);
    let unlisted = assemble_with(&sources, &options, &mut FileSet(&files));
    assert_eq!(unlisted.object(), assembly.object());
    assert!(unlisted.diagnostics().iter().eq(assembly.diagnostics().iter()));

    let listing = assembly.listing().unwrap();
    let is_header = |line: &str| line.starts_with('\x0c') || line.contains(" PAGE ");
    let mut body = listing.split('\n').take_while(|line| !line.starts_with("CROSS REFERENCE"));
    let is_flagged =
        body.any(|line| line.starts_with(|c: char| c.is_ascii_uppercase()) && !is_header(line));
    // MACRO-11 has flags that are warnings.
    let has_message = assembly.diagnostics().has_errors()
        || (dialect == macro11() && assembly.diagnostics().count(Severity::Warning) > 0);
    assert!(!is_flagged || has_message, "a flag has no message");
    for location in
        assembly.diagnostics().iter().filter_map(|diagnostic| diagnostic.location.as_ref())
    {
        assert!(
            location.text.get(location.range.clone()).is_some() && !location.text.contains('\n')
        );
    }
    rewrite_and_link(std::slice::from_ref(assembly.object()));
}

/// Every place that the model gives lies within its line.
fn model(assembly: &pal11r::Assembly) {
    let program = pal11r::model::Program::new(std::slice::from_ref(assembly), None);
    let module = &program.modules()[0];
    let statements = module.statements().take(500).flat_map(|it| [it.location(), it.range()]);
    let references =
        module.symbols().flat_map(|symbol| symbol.references()).map(|it| it.location());
    for location in
        statements.chain(references.take(500)).chain(module.macros().map(|it| it.definition()))
    {
        assert!(location.text.get(location.range.clone()).is_some());
    }
}

fn rewrite_and_link(objects: &[Object]) {
    let written: Vec<u8> = objects.iter().flat_map(Object::to_bytes).collect();
    assert_eq!(Object::read("again.obj", &written).unwrap_or_default(), objects);
    for placement in [Placement::default(), Placement::Top(0o1000)] {
        assert!(link(objects, placement).map().contains("LOAD MAP"));
    }
}

pub fn macros(bytes: &[u8]) {
    let mut options = Options::default();
    options.dialect = macro11();
    let (source, file) = (Source::new("any.mac", ".MCALL A\n.END\n"), [&[1, 2], bytes].concat());
    let assembly = assemble_with(&[source], &options, &mut FileSet(&[("SYSMAC.SML", &file)]));
    assert!(assembly.diagnostics().has_errors() || bytes.len() > 30);
}

pub fn object(bytes: &[u8]) {
    let (read, dumped) = (Input::read("any.obj", bytes), pal11r::dump(bytes).1);
    match read {
        Ok(inputs) => rewrite_and_link(&pal11r::search(&inputs)),
        Err(fault) => assert!(fault.offset <= bytes.len() && dumped == Some(fault)),
    }
    if let Ok(library) = Library::read("any.lib", bytes) {
        let user =
            assemble(&[Source::new("user.pal", ".GLOBL A,BACK,FWD\n.END\n")], &Options::default());
        let (written, is_valid) = (library.to_bytes(), library.diagnostics().iter().count() == 0);
        link(
            &pal11r::search(&[Input::Object(user.object().clone()), Input::Library(library)]),
            Placement::Above(0),
        );
        if let Some(again) = Library::read("again.lib", &written).ok().filter(|_| is_valid) {
            assert_eq!(again.to_bytes(), written);
        }
    }
}

pub fn load_file(bytes: &[u8]) {
    match Image::read(bytes) {
        Ok((loaded, _)) => image(&loaded, Isa::all(), &Marks::default()),
        Err(fault) => assert!(fault.offset <= bytes.len()),
    }
}

/// An image survives each load file, as far as that can carry it, and survives the disassembler.
pub fn image(image: &Image, isa: Isa, marks: &Marks) {
    assert!(Image::from_tape(&image.to_bytes(Format::Lda)).unwrap() == *image);
    let again = |format| Image::read(&image.to_bytes(format)).map(|(image, _)| image);
    assert!(again(Format::Dos).unwrap() == *image);
    let (hex, sav) = (again(Format::Ihex).unwrap(), again(Format::Sav));
    let is_prom = hex.addresses().next() != image.addresses().next();
    assert!(
        is_prom
            || (hex.to_bytes(Format::Ihex), hex.start())
                == (image.to_bytes(Format::Ihex), image.start())
    );
    // RT-11 has words of its own in the first block, and fills gaps with zeros.
    if image.addresses().all(|address| address >= 0o1000) {
        let sav = sav.unwrap();
        assert!(
            image.addresses().all(|at| sav.byte(at) == image.byte(at))
                && sav.start() == image.start()
        );
    }
    rebuilds(image, isa, &disassemble_with(image, isa, marks));
}

fn rebuilds(image: &Image, isa: Isa, source: &str) {
    let mut options = Options::default();
    options.isa = isa;
    let assembly = assemble(&[Source::new("dis.pal", source)], &options);
    assert!(!assembly.diagnostics().has_errors(), "{:?}", assembly.diagnostics());
    let objects = [assembly.object().clone()];
    if !source.contains("--format sav") {
        assert!(link(&objects, Placement::default()).image() == image);
    } else if image.check_disassembly().iter().count() == 0 {
        let rebuilt = link(&objects, Placement::Above(0o1000));
        assert!(rebuilt.image().to_bytes(Format::Sav) == image.to_bytes(Format::Sav));
    }
}

/// A save image is written back as it was read, and one with overlays goes into no other format.
pub fn save_image(bytes: &[u8]) {
    match Image::read_as(bytes, Format::Sav) {
        Ok((read, _)) => {
            assert!(Image::read_as(&read.to_bytes(Format::Sav), Format::Sav).unwrap().0 == read);
            let is_refused = read.check_disassembly().has_errors();
            assert_eq!(read.check(Format::Lda).has_errors(), is_refused);
            if !is_refused {
                rebuilds(
                    &read,
                    Isa::all(),
                    &disassemble_with(&read, Isa::all(), &Marks::default()),
                );
            }
        }
        Err(fault) => assert!(fault.offset <= bytes.len()),
    }
}

fn is_within_its_line(diagnostics: &Diagnostics) -> bool {
    let mut locations = diagnostics.iter().filter_map(|diagnostic| diagnostic.location.as_ref());
    locations.all(|location| location.text.get(location.range.clone()).is_some())
}

/// The hints come first, up to a byte of 377, and the image follows. Whatever they say, its source builds it again.
pub fn hints(bytes: &[u8]) {
    let (text, memory) =
        bytes.split_at(bytes.iter().position(|&byte| byte == 0o377).unwrap_or(bytes.len()));
    let origin = [0o1000, 0, 0o177000][bytes.len() % 3];
    match (
        Hints::parse(&Source::new("any.txt", text)),
        Image::from_raw(memory.get(1..).unwrap_or(&[]), origin, Some(origin)),
    ) {
        (Ok(hints), Ok(image)) => {
            let (source, warnings) = pal11r::disassemble_following(&image, Isa::default(), &hints);
            assert!(is_within_its_line(&warnings));
            rebuilds(&image, Isa::default(), &source);
        }
        (Err(errors), _) => assert!(errors.has_errors() && is_within_its_line(&errors)),
        (Ok(_), Err(_)) => {}
    }
}

/// A source that is recovered without a message assembles without an error.
pub fn listing(bytes: &[u8]) {
    let mut options = Options::default();
    let recovered = pal11r::recover(&Source::new("any.lst", bytes), &options, &mut FileSet(&[]));
    assert!(is_within_its_line(&recovered.diagnostics));
    if recovered.diagnostics.iter().next().is_none() {
        recovered.remedies.iter().for_each(|&remedy| options.apply(remedy));
        let assembly = assemble(&[Source::new("any.pal", recovered.source.unwrap())], &options);
        assert!(!assembly.diagnostics().has_errors(), "{:?}", assembly.diagnostics());
    }
}

/// The arguments that are read come back the same when each is quoted on a line of its own.
pub fn argument_file(bytes: &[u8]) {
    if let Ok(arguments) = pal11r::argument_file::parse(bytes)
        && arguments.iter().all(|argument| !argument.contains(['"', '\u{feff}']))
    {
        let quoted: String = arguments.iter().map(|argument| format!("\"{argument}\"\n")).collect();
        assert_eq!(
            pal11r::argument_file::parse(format!("\u{feff}{quoted}").as_bytes()),
            Ok(arguments)
        );
    }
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

/// A set that is accepted disassembles any words to a source that builds them again.
pub fn set_file(bytes: &[u8]) {
    match Isa::default().with_file("any.toml", bytes) {
        Ok((isa, _)) => {
            let words = Image::from_raw(&bytes[..bytes.len().min(200)], 0o1000, None).unwrap();
            rebuilds(&words, isa, &disassemble_with(&words, isa, &Marks::default()));
        }
        Err(errors) => assert!(errors.has_errors() && is_within_its_line(&errors)),
    }
}

/// A simulator that stands at 1000, and whose memory holds 1000 everywhere.
struct Standing;

impl pal11r::simh::Link for Standing {
    fn exchange(&mut self, commands: &str) -> Option<Vec<u8>> {
        let answer = match commands.strip_prefix("examine -v ") {
            Some(range) => format!("{}:\t1000\n", range.split('-').next()?),
            None => format!(
                "{}{}",
                "R0:\t1000\n".to_owned() + &"R:\t1000\n".repeat(7),
                "X:\t0\n".repeat(9)
            ),
        };
        Some(answer.into())
    }
}

impl pal11r::run::Console for Standing {
    fn print(&mut self, _: &[u8]) {}
    fn has_key(&mut self) -> bool {
        false
    }
    fn take_key(&mut self) -> Option<u8> {
        None
    }
    fn is_interrupted(&mut self) -> bool {
        true
    }
    fn wait(&mut self) -> bool {
        false
    }
}

/// Each line is given to every command that takes an expression, and gets an answer or a reason.
pub fn debugger(bytes: &[u8]) {
    use pal11r::debug::{Session, Trigger};
    let mut options = Options::default();
    (options.model, options.registers) = (true, true);
    options.dialect = if bytes.len().is_multiple_of(2) { macro11() } else { Dialect::default() };
    let assemblies = [assemble(
        &[Source::new("a", "A: INC W\nBR A\nW: .WORD 1\nB: .BYTE 2\nK=5\n.END A\n")],
        &options,
    )];
    let linked = link(&[assemblies[0].object().clone()], Placement::default());
    let target = pal11r::run::Target::new(
        linked.image().clone(),
        pal11r::model::Program::new(&assemblies, Some(&linked)),
        Isa::default(),
    );
    let processor = Isa::default().processor().unwrap();
    let mut session = Session::new(pal11r::run::Machine::new(
        Box::new(Standing),
        Box::new(Standing),
        target.into(),
        processor,
    ));
    for line in String::from_utf8_lossy(bytes).lines().take(8) {
        let watched = session.add_breakpoint(Trigger::Watch(line), None).err();
        let placed = session.add_breakpoint(Trigger::Address(line), Some(line)).err();
        let reasons = [session.evaluate(line).err(), session.assign(line).err(), watched, placed];
        assert!(reasons.iter().flatten().all(|reason| !reason.is_empty()));
    }
    assert!(!session.machine.is_lost());
}
