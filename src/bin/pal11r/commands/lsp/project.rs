//! A program that is kept assembled and linked. An edit assembles only the modules that it touches.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pal11r::model::Program;
use pal11r::{LinkOptions, Linked, Options, Remedy};

use super::documents::Documents;
use super::settings::{self, Settings};
use super::unit::{Context, File, Unit};
use super::view::View;
use crate::load_files::LoadFile;
use crate::options::Language;
use crate::status::Failure;
use crate::{assembler, linker, parallel};

pub struct Project {
    /// The project's argument file, or else its one source.
    pub root: PathBuf,
    pub settings: Settings,
    /// The argument file as it was read.
    pub argument_file: Option<File>,
    /// What is wrong with the settings.
    pub failure: Option<Failure>,
    options: Options,
    /// The prefix files and the macro libraries.
    shared: Vec<File>,
    /// One for each of the inputs.
    pub units: Vec<Unit>,
    /// For a file that stands alone, the options that it needed when it was opened or saved.
    pub remedies: Vec<Remedy>,
    linked: OnceCell<Linked>,
    program: OnceCell<Program>,
}

impl Project {
    /// `root` is an argument file, or a source that stands alone and is assembled in `language`.
    pub fn new(root: &Path, language: &Language, documents: &Documents) -> Self {
        let (mut argument_file, mut shared) = (None, Vec::new());
        let settings = match settings::is_argument_file(root) {
            true => File::read(root, documents)
                .and_then(|file| Settings::parse(root, &argument_file.insert(file).document)),
            false => Ok(Settings {
                inputs: vec![vec![root.into()]],
                language: language.clone(),
                ..Settings::default()
            }),
        };
        let (settings, mut failure) = match settings {
            Ok(settings) => (settings, None),
            Err(failure) => (Settings::default(), Some(failure)),
        };
        let read = |path: &Path| {
            Ok(shared.push_mut(File::read(path, documents)?).document.bytes().to_vec())
        };
        let mut options = assembler::options(&settings.language, read).unwrap_or_else(|cause| {
            // The modules are still worth reading, without the files that are lacking.
            failure = Some(cause);
            assembler::plain_options(&settings.language)
        });
        options.model = true;
        let mut project = Self {
            root: root.into(),
            settings,
            argument_file,
            failure,
            options,
            shared,
            units: Vec::new(),
            remedies: Vec::new(),
            linked: OnceCell::new(),
            program: OnceCell::new(),
        };
        let context = project.context(documents);
        project.units = parallel::map(&project.settings.inputs, |path| Unit::new(path, context));
        // These are kept from now on, so that an edit costs one assembly.
        project.remedies = project.units.iter().flat_map(|unit| unit.remedies.clone()).collect();
        project.remedies.iter().for_each(|&remedy| project.options.apply(remedy));
        project
    }

    pub fn stands_alone(&self) -> bool {
        !settings::is_argument_file(&self.root)
    }

    fn context<'a>(&'a self, documents: &'a Documents) -> Context<'a> {
        Context {
            options: &self.options,
            language: &self.settings.language,
            documents,
            shared: &self.shared,
            tries_remedies: self.stands_alone(),
        }
    }

    /// The listing of one of its units.
    pub fn listing(&self, unit: &Unit, documents: &Documents) -> Option<String> {
        let mut options = self.options.clone();
        options.listing = true;
        let paths =
            &self.settings.inputs[self.units.iter().position(|own| std::ptr::eq(own, unit))?];
        Unit::new(paths, Context { options: &options, ..self.context(documents) })
            .assembly()?
            .listing()
    }

    /// The same project, assembled afresh.
    pub fn rebuilt(&self, documents: &Documents) -> Self {
        Self::new(&self.root, &self.settings.language, documents)
    }

    /// Brings it up to date with the editor and the disk.
    pub fn update(&mut self, documents: &Documents) {
        // Most modules share most of their files, and the disk is asked once for each.
        let mut known = HashMap::new();
        let mut has_changed = |file: &File| {
            *known
                .entry(Arc::as_ptr(&file.document))
                .or_insert_with(|| !documents.is_current(&file.document))
        };
        if self.argument_file.iter().chain(&self.shared).any(&mut has_changed) {
            *self = self.rebuilt(documents);
            return;
        }
        let context = self.context(documents);
        let units = self.units.iter().zip(&self.settings.inputs).enumerate();
        let stale = units.filter(|(_, (unit, path))| {
            unit.files.iter().any(&mut has_changed) || unit.has_gained_a_file(path, context)
        });
        let stale: Vec<_> = stale.map(|(index, (_, path))| (index, path)).collect();
        for (index, unit) in
            parallel::map(&stale, |&(index, path)| (index, Unit::new(path, context)))
        {
            (self.program, self.linked) = (OnceCell::new(), OnceCell::new());
            self.units[index] = unit;
        }
    }

    /// The project is linked whatever errors its modules have, so that they still get addresses.
    pub fn linked(&self) -> &Linked {
        self.linked.get_or_init(|| {
            let files = self.units.iter().map(Unit::inputs);
            let (inputs, options) = match &self.settings.linking {
                Some(linking) => {
                    let format = LoadFile::chosen(&linking.writing).format;
                    (
                        linker::arrange(linking, files.collect()),
                        linker::link_options(linking, format),
                    )
                }
                None => (files.flatten().collect(), LinkOptions::default()),
            };
            pal11r::link_with(&pal11r::search(&inputs), &options)
        })
    }

    pub fn program(&self) -> &Program {
        self.program.get_or_init(|| {
            let assemblies: Vec<_> =
                self.units.iter().filter_map(Unit::assembly).cloned().collect();
            Program::new(&assemblies, Some(self.linked()))
        })
    }

    /// The own file of each module.
    pub fn modules(&self) -> impl Iterator<Item = View<'_>> {
        let units = self.units.iter().filter(|unit| unit.assembly().is_some());
        units.zip(self.program().modules()).map(|(unit, module)| View {
            project: self,
            unit,
            module,
            file: &unit.files[0],
        })
    }

    /// A file, as each module that reads it sees it.
    pub fn views_of(&self, identity: &Path) -> Vec<View<'_>> {
        self.modules()
            .filter_map(|view| Some(View { file: view.unit.file(identity)?, ..view }))
            .collect()
    }

    /// Every file that it has read. One that several modules read comes several times.
    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.argument_file
            .iter()
            .chain(&self.shared)
            .chain(self.units.iter().flat_map(|unit| &unit.files))
    }

    pub fn reads(&self, identity: &Path) -> bool {
        self.units.iter().any(|unit| unit.file(identity).is_some())
    }

    pub fn file_named(&self, name: &str) -> Option<&File> {
        self.units.iter().find_map(|unit| unit.file_named(name))
    }
}
