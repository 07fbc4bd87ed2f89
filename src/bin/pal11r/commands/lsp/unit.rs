//! One input of a project: what it assembles to, and the files that went into that.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use pal11r::model::Outline;
use pal11r::{Assembly, Input, Loader, Options, Remedy, Source};

use super::document::Document;
use super::documents::Documents;
use crate::options::Language;
use crate::status::Failure;
use crate::{files, linker};

pub struct Unit {
    pub content: Result<Content, Failure>,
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
    /// What the model calls it.
    pub name: String,
    pub document: Arc<Document>,
    pub outline: OnceLock<Outline>,
}

impl File {
    pub fn read(path: &Path, documents: &Documents) -> Result<Self, Failure> {
        Ok(Self {
            name: files::name(path),
            document: documents.read(path)?,
            outline: OnceLock::new(),
        })
    }
}

/// What all units of a project are assembled with.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub options: &'a Options,
    pub language: &'a Language,
    pub documents: &'a Documents,
    /// The prefix files and the macro libraries that the options hold.
    pub shared: &'a [File],
    pub tries_remedies: bool,
}

impl Unit {
    /// `paths` are those of an object, or of the sources of one module.
    pub fn new(paths: &[PathBuf], context: Context<'_>) -> Self {
        let mut reader = Reader::new(context);
        let mut remedies = Vec::new();
        let own: Result<Vec<_>, _> =
            paths.iter().map(|path| File::read(path, context.documents)).collect();
        let content = own.and_then(|own| {
            reader.files.clone_from(&own);
            if let [file] = &own[..]
                && Input::recognises(file.document.bytes())
            {
                return linker::read_objects(&file.name, file.document.bytes())
                    .map(Content::Objects);
            }
            reader.files.extend_from_slice(context.shared);
            let encoding = context.language.encoding;
            let sources: Vec<_> = own
                .iter()
                .map(|file| {
                    Source::with_encoding(&file.name, file.document.bytes_in(encoding), encoding)
                })
                .collect();
            let mut assembly = pal11r::assemble_with(&sources, context.options, &mut reader);
            let again = |options: &Options| {
                pal11r::assemble_with(&sources, options, &mut Reader::new(context))
            };
            if let Some((found, _)) =
                context.tries_remedies.then(|| assembly.try_remedies(again)).flatten()
            {
                // Once more, to learn which files it reads with those options.
                let mut options = context.options.clone();
                found.iter().for_each(|&remedy| options.apply(remedy));
                (assembly, remedies) =
                    (pal11r::assemble_with(&sources, &options, &mut reader), found);
            }
            Ok(Content::Source(Box::new(assembly)))
        });
        Self { content, files: reader.files, missing: reader.missing, remedies }
    }

    pub fn assembly(&self) -> Option<&Assembly> {
        match &self.content {
            Ok(Content::Source(assembly)) => Some(assembly),
            _ => None,
        }
    }

    /// What the linker is to have of it.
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

    /// Whether a file that it lacked is there now. Without errors it cannot have lacked one.
    pub fn has_gained_a_file(&self, paths: &[PathBuf], context: Context<'_>) -> bool {
        let is_found = |(name, from): &(String, String)| {
            files::find(name, from, &context.language.folders).is_ok_and(|found| found.is_some())
        };
        match &self.content {
            Ok(Content::Source(assembly)) => {
                assembly.diagnostics().has_errors() && self.missing.iter().any(is_found)
            }
            Ok(Content::Objects(_)) => false,
            Err(_) => {
                self.files.is_empty()
                    && paths.iter().all(|path| context.documents.read(path).is_ok())
            }
        }
    }
}

/// Finds files as the command does, but takes their text from the editor.
struct Reader<'a> {
    folders: &'a [PathBuf],
    encoding: pal11r::Encoding,
    documents: &'a Documents,
    files: Vec<File>,
    missing: Vec<(String, String)>,
}

impl<'a> Reader<'a> {
    fn new(Context { language, documents, .. }: Context<'a>) -> Self {
        Self {
            folders: &language.folders,
            documents,
            encoding: language.encoding,
            files: Vec::new(),
            missing: Vec::new(),
        }
    }
}

impl Loader for Reader<'_> {
    fn load(&mut self, name: &str, from: &str) -> io::Result<Option<(String, Vec<u8>)>> {
        let Some(path) = files::find(name, from, self.folders)? else {
            self.missing.push((name.into(), from.into()));
            return Ok(None);
        };
        let file = File::read(&path, self.documents)
            .map_err(|failure| io::Error::other(failure.message))?;
        let loaded = (file.name.clone(), file.document.bytes_in(self.encoding));
        if self.files.iter().all(|known| known.name != file.name) {
            self.files.push(file);
        }
        Ok(Some(loaded))
    }
}
