//! Macro libraries, in RT-11's binary form or as text.

use std::sync::Arc;

use super::{blocks, library_file};
use crate::assemble::reader::{LineFormat, Margin};
use crate::diagnostic::{Diagnostics, Severity};
use crate::isa::{Action, BlockRole, Dialect, Isa, Language};
use crate::limits::MAX_SOURCE_BYTES;
use crate::radix50::Name;
use crate::record::FormatError;
use crate::source::{Encoding, Source, Span};
use crate::syntax::{Identifier, SpannedStr, Syntax};

/// Macros that a MACRO-11 source can ask for by name. Cloning it is cheap.
#[derive(Clone, Debug, Default)]
pub struct MacroLibrary {
    /// The text of each macro of a binary library, with its name; or a whole text file, with none.
    files: Arc<Vec<(Option<Name>, Source)>>,
}

/// A macro that is not inside another.
pub struct Found {
    pub name: Identifier,
    /// From its opening line to the end of its closing line, or of the text.
    pub span: Span,
    pub is_closed: bool,
}

/// The macros of a text, in order.
pub fn directory(source: &Source, format: LineFormat, syntax: &mut Syntax) -> Vec<Found> {
    let (mut text, mut depth, mut found) =
        (SpannedStr { text: source.text(), start: 0 }, 0usize, Vec::<Found>::new());
    let end = text.span().end;
    while let Some((line, after)) = blocks::next_bound(text, format, syntax) {
        if depth == 0
            && line.directive().is_some_and(|directive| directive.action == Action::Macro)
            && let Some((name, _)) =
                syntax.names(line.operand_field()).first().and_then(|entry| entry.name)
        {
            found.push(Found {
                name,
                span: Span { start: line.whole().start, end },
                is_closed: false,
            });
        }
        depth = if line.block_role() == Some(BlockRole::OpensBlock) {
            depth + 1
        } else {
            depth.saturating_sub(1)
        };
        if let Some(last) = found.last_mut().filter(|last| depth == 0 && !last.is_closed) {
            (last.span.end, last.is_closed) = (after.start, true);
        }
        text = after;
    }
    found
}

impl MacroLibrary {
    /// Whether `bytes` start as one of RT-11's macro libraries does.
    pub fn recognises(bytes: &[u8]) -> bool {
        library_file::recognises(bytes)
    }

    /// Reads one of RT-11's macro libraries, or a text file that defines macros. `name` is what
    /// messages call it.
    ///
    /// # Errors
    ///
    /// If the file is too large or damaged, or holds other binary data.
    pub fn read(name: &str, bytes: &[u8], encoding: Encoding) -> Result<Self, FormatError> {
        crate::object::refuse_rsx_library(bytes)?;
        let files = if bytes.len() > MAX_SOURCE_BYTES {
            return Err(FormatError::new(
                MAX_SOURCE_BYTES,
                format!("it has more than {} MiB", MAX_SOURCE_BYTES >> 20),
            ));
        } else if Self::recognises(bytes) {
            let source = |(entry, text): (Name, &[u8])| {
                (Some(entry), Source::new(format!("{name}({entry})"), text))
            };
            library_file::read(bytes)?.into_iter().map(source).collect()
        } else {
            let source = Source::with_encoding(name, bytes, encoding);
            if source.looks_binary() {
                return Err(FormatError {
                    recognised: false,
                    ..FormatError::new(0, "it holds binary data")
                });
            }
            vec![(None, source)]
        };
        Ok(Self { files: Arc::new(files) })
    }

    /// The library's text, if it is one text file.
    pub(super) fn as_text(&self) -> Option<&Source> {
        if let [(None, source)] = &self.files[..] { Some(source) } else { None }
    }

    /// The texts that may define a macro of this name, in order.
    pub(super) fn sources_for(&self, name: Name) -> impl Iterator<Item = &Source> {
        self.files
            .iter()
            .filter(move |(own, _)| own.is_none_or(|own| own == name))
            .map(|(_, source)| source)
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.files, &other.files)
    }

    /// Each macro as a text of its own, and whether that has its closing line.
    fn members(&self) -> Vec<(Name, Source, bool)> {
        let dialect = Dialect::macro11().unwrap_or_default();
        let mut syntax = Syntax::new(Language::new(dialect, Isa::default()), true, 0);
        let (format, mut members) =
            (LineFormat { margin: Margin::Wide, folds_case: false }, Vec::new());
        for (own, source) in self.files.iter() {
            let found = directory(source, format, &mut syntax);
            for Found { name, span, is_closed } in
                found.into_iter().take(own.map_or(usize::MAX, |_| 1))
            {
                let text = source.encode(&source.text()[span.start as usize..span.end as usize]);
                members.push((
                    own.unwrap_or(name.name()),
                    Source::new(source.name(), text),
                    is_closed,
                ));
            }
        }
        members
    }

    fn edit<T>(&mut self, change: impl FnOnce(&mut Vec<(Option<Name>, Source)>) -> T) -> T {
        if self.files.iter().any(|(name, _)| name.is_none()) {
            self.files = Arc::new(
                self.members().into_iter().map(|(name, source, _)| (Some(name), source)).collect(),
            );
        }
        change(Arc::make_mut(&mut self.files))
    }

    /// The names of its macros.
    pub fn names(&self) -> Vec<String> {
        self.members().iter().map(|(name, ..)| name.to_string()).collect()
    }

    /// Adds the macros of `other` after its own.
    pub fn append(&mut self, mut other: Self) {
        self.edit(|files| files.append(&mut other.edit(std::mem::take)));
    }

    /// Puts each macro of `other` in place of its own macro of that name, or else adds it.
    pub fn replace(&mut self, mut other: Self) {
        self.edit(|files| {
            for new in other.edit(std::mem::take) {
                match files.iter_mut().find(|(name, _)| *name == new.0) {
                    Some(old) => *old = new,
                    None => files.push(new),
                }
            }
        });
    }

    /// Removes the macros with this name, and says how many there were.
    pub fn delete(&mut self, name: &str) -> usize {
        self.edit(|files| files.extract_if(.., |(own, _)| *own == Name::parse(name)).count())
    }

    /// An error for each macro that is not closed, and for each name that two macros have.
    pub fn diagnostics(&self) -> Diagnostics {
        let (mut diagnostics, mut owners) =
            (Diagnostics::default(), rustc_hash::FxHashMap::default());
        for (name, source, is_closed) in self.members() {
            let file = source.name().to_owned();
            if !is_closed {
                diagnostics.add(
                    Severity::Error,
                    format_args!("macro {name} in {file} has no `{}`", Action::EndBlock),
                );
            }
            if let Some(first) = owners.insert(name, file.clone()) {
                let cause = format_args!("macro {name} is defined in {first} and again in {file}");
                if let Some(error) = diagnostics.add(Severity::Error, cause) {
                    error.help = Some(
                        "a library holds six characters of a name; --replace keeps the later macro"
                            .into(),
                    );
                }
            }
        }
        diagnostics
    }

    /// The file that RT-11's librarian would write. `None` if that format has no room for so many macros.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        let lines = |source: &Source| {
            source
                .encode(&source.text().lines().flat_map(|line| [line, "\r\n"]).collect::<String>())
        };
        library_file::write(
            &self
                .members()
                .iter()
                .map(|(name, source, _)| (*name, lines(source)))
                .collect::<Vec<_>>(),
        )
    }
}
