//! One input of a project: what the input assembles to, and the files that were read for it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::model::Outline;
use crate::{Assembly, FormatError, Input, Loader, Options, Remedy, Source};

use super::document::Document;
use super::documents::Documents;
use super::host::{Fault, ModuleFiles, Settings};

pub struct Unit {
    pub content: Result<Content, Fault>,
    /// The module's own file comes first.
    pub files: Vec<File>,
    /// Each name that was not found, with the file that asked for it.
    missing: Vec<(String, String)>,
    /// The options that its errors suggested, and that it was assembled with.
    pub remedies: Vec<Remedy>,
}

pub enum Content {
    Source(Box<Assembly>),
    Objects(Vec<Input>),
}

/// A file as it was when it was read.
#[derive(Clone)]
pub struct File {
    /// The file's name in the model.
    pub name: String,
    pub document: Arc<Document>,
    pub outline: OnceLock<Outline>,
}

impl File {
    pub fn read(path: &Path, documents: &Documents) -> Result<Self, Fault> {
        Ok(Self {
            name: path.display().to_string(),
            document: documents.read(path)?,
            outline: OnceLock::new(),
        })
    }
}

/// What all units of a project are assembled with.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub options: &'a Options,
    pub settings: &'a Settings,
    pub documents: &'a Documents,
    /// The prefix files and the macro libraries that the options hold.
    pub shared: &'a [File],
    pub tries_remedies: bool,
}

impl Unit {
    pub fn new(input: &ModuleFiles, context: Context<'_>) -> Self {
        let mut reader = Reader::new(context);
        let mut remedies = Vec::new();
        let own: Result<Vec<_>, _> =
            input.paths.iter().map(|path| File::read(path, context.documents)).collect();
        let content = own.and_then(|own| {
            reader.files.clone_from(&own);
            if let [file] = &own[..]
                && Input::recognises(file.document.bytes())
            {
                let unusable = |fault: FormatError| {
                    Fault::new(format!("{} is not a usable object: {fault}", file.name))
                };
                return Input::read(&file.name, file.document.bytes())
                    .map(Content::Objects)
                    .map_err(unusable);
            }
            reader.files.extend_from_slice(context.shared);
            let encoding = context.settings.encoding;
            let sources: Vec<_> = own
                .iter()
                .map(|file| {
                    Source::with_encoding(&file.name, file.document.bytes_in(encoding), encoding)
                })
                .collect();
            let mut assembly = crate::assemble_with(&sources, context.options, &mut reader);
            let again = |options: &Options| {
                crate::assemble_with(&sources, options, &mut Reader::new(context))
            };
            if let Some((found, _)) =
                context.tries_remedies.then(|| assembly.try_remedies(again)).flatten()
            {
                // Once more, to learn which files it reads with those options.
                let mut options = context.options.clone();
                found.iter().for_each(|&remedy| options.apply(remedy));
                (assembly, remedies) =
                    (crate::assemble_with(&sources, &options, &mut reader), found);
            }
            Ok(Content::Source(Box::new(assembly)))
        });
        let content =
            content.map_err(|fault| Fault { place: input.place.clone().map(Box::new), ..fault });
        Self { content, files: reader.files, missing: reader.missing, remedies }
    }

    pub fn assembly(&self) -> Option<&Assembly> {
        match &self.content {
            Ok(Content::Source(assembly)) => Some(assembly),
            _ => None,
        }
    }

    /// The unit's objects, for the linker.
    pub fn inputs(&self) -> Vec<Input> {
        match &self.content {
            Ok(Content::Source(assembly)) => vec![Input::Object(assembly.object().clone())],
            Ok(Content::Objects(inputs)) => inputs.clone(),
            Err(_) => Vec::new(),
        }
    }

    pub fn file_named(&self, name: &str) -> Option<&File> {
        self.files.iter().find(|file| file.name == name)
    }

    pub fn file(&self, identity: &Path) -> Option<&File> {
        self.files.iter().find(|file| file.document.identity == identity)
    }

    /// Whether a file that the unit lacked is there now. A unit without errors has lacked no file.
    pub fn has_gained_a_file(&self, input: &ModuleFiles, context: Context<'_>) -> bool {
        let is_found = |(name, from): &(String, String)| {
            context
                .documents
                .host
                .find(name, from, &context.settings.folders)
                .is_ok_and(|found| found.is_some())
        };
        match &self.content {
            Ok(Content::Source(assembly)) => {
                assembly.diagnostics().has_errors() && self.missing.iter().any(is_found)
            }
            Ok(Content::Objects(_)) => false,
            Err(_) => {
                self.files.is_empty()
                    && input.paths.iter().all(|path| context.documents.read(path).is_ok())
            }
        }
    }
}

/// Supplies the files that a source names, and records them.
struct Reader<'a> {
    folders: &'a [PathBuf],
    encoding: crate::Encoding,
    documents: &'a Documents,
    files: Vec<File>,
    missing: Vec<(String, String)>,
}

impl<'a> Reader<'a> {
    fn new(Context { settings, documents, .. }: Context<'a>) -> Self {
        Self {
            folders: &settings.folders,
            documents,
            encoding: settings.encoding,
            files: Vec::new(),
            missing: Vec::new(),
        }
    }
}

impl Loader for Reader<'_> {
    fn load(&mut self, name: &str, from: &str) -> io::Result<Option<(String, Vec<u8>)>> {
        let Some(path) = self.documents.host.find(name, from, self.folders)? else {
            self.missing.push((name.into(), from.into()));
            return Ok(None);
        };
        let file =
            File::read(&path, self.documents).map_err(|fault| io::Error::other(fault.message))?;
        let loaded = (file.name.clone(), file.document.bytes_in(self.encoding));
        if self.files.iter().all(|known| known.name != file.name) {
            self.files.push(file);
        }
        Ok(Some(loaded))
    }
}
