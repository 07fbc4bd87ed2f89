//! The files that a source names: those that it includes, and those that hold its macros.

use std::io;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::blocks::{self, Extent, RemainingText};
use super::library::{self, MacroLibrary};
use super::macros::Macros;
use crate::assemble::Shared;
use crate::assemble::reader::LineFormat;
use crate::diagnostic::Flag;
use crate::input::Input;
use crate::isa::Action;
use crate::limits::{EXPANSION, FILE_NAMES};
use crate::object::refuse_rsx_library;
use crate::report::Report;
use crate::rt11;
use crate::source::{Call, Encoding, Source, SourceMap, Span};
use crate::syntax::{Identifier, SpannedStr, Syntax};

const SOURCE_TYPE: &str = ".MAC";
const LIBRARY_TYPE: &str = ".MLB";
const SYSTEM_TYPE: &str = ".SML";
const SYSTEM_LIBRARY: &str = "SYSMAC.SML";

/// Finds the files that a MACRO-11 source names, since the library itself does no I/O.
pub trait Loader {
    /// The file that `name` means in the source called `from`: what to call it, and its bytes.
    /// `None` if there is none. Each pair of names is asked for once.
    ///
    /// # Errors
    ///
    /// If there is such a file, but it cannot be read.
    fn load(&mut self, name: &str, from: &str) -> io::Result<Option<(String, Vec<u8>)>>;
}

pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&mut self, _: &str, _: &str) -> io::Result<Option<(String, Vec<u8>)>> {
        Ok(None)
    }
}

/// Any file is read as a library, which for a text file only keeps its text. `Err` has the cause, in words.
type Found = Result<Option<MacroLibrary>, Rc<str>>;

pub struct Files<'a> {
    loader: &'a mut dyn Loader,
    shared: Arc<Shared>,
    /// By the name, and the file that has it.
    known: FxHashMap<(String, String), Found>,
    loaded_bytes: usize,
    /// The libraries that this pass has named.
    libraries: Vec<MacroLibrary>,
    /// Where each macro's first line is, for each text that has been searched.
    directories: FxHashMap<String, FxHashMap<Identifier, u32>>,
}

impl<'a> Files<'a> {
    pub fn new(loader: &'a mut dyn Loader, shared: Arc<Shared>) -> Self {
        Self {
            loader,
            shared,
            known: FxHashMap::default(),
            loaded_bytes: 0,
            libraries: Vec::new(),
            directories: FxHashMap::default(),
        }
    }

    /// `libraries` are those that the caller has named.
    pub fn begin_pass(&mut self, libraries: &[MacroLibrary]) {
        self.libraries = libraries.to_vec();
    }

    fn find(&mut self, name: &str, from: &Source) -> Found {
        let key = (name.to_owned(), from.name().to_owned());
        if let Some(found) = self.known.get(&key) {
            return found.clone();
        } else if self.known.len() == FILE_NAMES || self.loaded_bytes > EXPANSION {
            return Err(format!(
                "one assembly asks for at most {FILE_NAMES} files, and {} MiB",
                EXPANSION >> 20
            )
            .into());
        }
        let found = self.read(name, from).map_err(Rc::from);
        self.known.entry(key).or_insert(found).clone()
    }

    fn read(&mut self, name: &str, from: &Source) -> Result<Option<MacroLibrary>, String> {
        let Some((name, bytes)) =
            self.loader.load(name, from.name()).map_err(|cause| cause.to_string())?
        else {
            return Ok(None);
        };
        self.loaded_bytes += bytes.len();
        match self.shared.read(&name, &bytes, from.encoding()) {
            Ok(file) => Ok(Some(file)),
            Err(fault)
                if MacroLibrary::recognises(&bytes) && refuse_rsx_library(&bytes).is_ok() =>
            {
                Err(format!("{name} is a damaged macro library: {fault}"))
            }
            Err(fault) => Err(format!("{name} is not usable: {}", fault.cause)),
        }
    }

    /// The file whose name is at `span`, as it is written or with the `default` type.
    fn named(
        &mut self,
        span: Span,
        default: &str,
        input: &Input,
        report: &mut Report,
    ) -> Option<MacroLibrary> {
        let (name, from) =
            (input.sources().text(span).trim_ascii(), input.sources().file_at(span.start));
        match self
            .find(name, from)
            .transpose()
            .or_else(|| self.find(&format!("{name}{default}"), from).transpose())
        {
            Some(Ok(file)) => return Some(file),
            Some(Err(cause)) => {
                report.error(Flag::A, span, format_args!("cannot read `{name}`: {cause}"))
            }
            None => report
                .error(Flag::A, span, format_args!("cannot find `{name}`"))
                .help("it is sought beside this source, and then in each folder that -I names"),
        };
        None
    }

    pub fn include(&mut self, span: Span, input: &Input, report: &mut Report) -> Option<Source> {
        match self.named(span, SOURCE_TYPE, input, report)?.as_text() {
            Some(source) => Some(source.clone()),
            None => {
                report
                    .error(Flag::A, span, format_args!("this is a macro library"))
                    .help(format_args!("name it with `{}`", Action::Library));
                None
            }
        }
    }

    pub fn add_library(&mut self, span: Span, input: &Input, report: &mut Report) {
        if let Some(library) = self.named(span, LIBRARY_TYPE, input, report) {
            self.prefer(library);
        }
    }

    pub fn try_library(&mut self, span: Span, sources: &SourceMap) {
        let name = format!("{}{SYSTEM_TYPE}", sources.text(span));
        if let Ok(Some(library)) = self.find(&name, sources.file_at(span.start)) {
            self.prefer(library);
        }
    }

    fn prefer(&mut self, library: MacroLibrary) {
        self.libraries.retain(|other| !other.is_same(&library));
        self.libraries.push(library);
    }

    /// Defines a macro from the last library that has it, from a file of its name, from the
    /// system's library, or from the built-in console requests. Says whether it was found.
    pub fn load_macro(
        &mut self,
        (name, span): (Identifier, Span),
        format: LineFormat,
        input: &mut Input,
        syntax: &mut Syntax,
        macros: &mut Macros,
        report: &mut Report,
    ) -> Result<bool, Rc<str>> {
        let (from, own) = (
            input.sources().file_at(span.start).clone(),
            format!("{}{SOURCE_TYPE}", input.sources().text(span)),
        );
        for place in (0..self.libraries.len() + 3).rev() {
            let file = match place {
                0 => self
                    .shared
                    .read(rt11::MACROS_NAME, rt11::MACROS.as_bytes(), Encoding::default())
                    .ok(),
                1 => self.find(SYSTEM_LIBRARY, &from)?,
                2 => self.find(&own, &from)?,
                _ => Some(self.libraries[place - 3].clone()),
            };
            let found =
                file.iter().flat_map(|file| file.sources_for(name.name())).find_map(|source| {
                    let source = input.as_read(source.clone());
                    let directory =
                        self.directories.entry(source.name().to_owned()).or_insert_with(|| {
                            // Of two macros with one name, the first counts.
                            library::directory(&source, format, syntax)
                                .iter()
                                .rev()
                                .map(|found| (found.name, found.span.start))
                                .collect()
                        });
                    Some((source, *directory.get(&name)?))
                });
            if let Some((source, offset)) = found {
                let buffer = input.add(source, Some(Call::Directive(span)));
                let (start, text) = input.sources().buffer(buffer);
                let whole = SpannedStr { text, start };
                if let Some((line, _)) =
                    blocks::next_bound(whole.from(start + offset), format, syntax)
                {
                    let rest = RemainingText { text: whole.from(line.span.end).text, format };
                    macros.define(&line, Extent::of(&line, rest, syntax), syntax, report);
                }
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Reports a macro that was asked for and not found.
pub fn report_search(
    found: Result<bool, Rc<str>>,
    span: Span,
    sources: &SourceMap,
    report: &mut Report,
) {
    let name = sources.text(span);
    report.next_operand();
    match found {
        Ok(true) => return,
        Ok(false) if rt11::is_system_macro(name) => report
            .error(Flag::U, span, format_args!("no library has a macro `{name}`"))
            .help(format_args!("`{name}` is in RT-11's {SYSTEM_LIBRARY}: copy that file from an RT-11 disk, and put it beside this source or pass --macro-library {SYSTEM_LIBRARY}")),
        Ok(false) => report
            .error(Flag::U, span, format_args!("no library has a macro `{name}`"))
            .help(format_args!("{name}{SOURCE_TYPE} and {SYSTEM_LIBRARY} are sought beside this source, and then in each folder that -I names; --macro-library adds a library")),
Err(cause) => report.error(Flag::U, span, format_args!("cannot look for the macro `{name}`: {cause}")),
    };
}
