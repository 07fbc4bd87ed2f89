//! A program that is kept assembled and linked. An edit assembles only the modules that it touches.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::documents::Documents;
use super::host::{Linking, ModuleFiles, Settings};
use super::unit::{Context, File, Unit};
use crate::model::Program;
use crate::{Linked, Remedy};

pub struct Project {
    /// The project's argument file, or else its one source.
    pub root: PathBuf,
    /// The argument file that gave the settings. A source that stands alone takes only its language from there.
    pub settings_path: Option<PathBuf>,
    pub settings: Settings,
    /// The argument file as it was read.
    pub argument_file: Option<File>,
    /// The prefix files, the macro libraries and the instruction-set files.
    shared: Vec<File>,
    /// One for each of the inputs.
    pub units: Vec<Unit>,
    /// The options that a source which stands alone needed when it was opened or saved.
    pub remedies: Vec<Remedy>,
    linked: OnceCell<Linked>,
    program: OnceCell<Program>,
}

impl Project {
    /// `root` is an argument file, or a source that stands alone.
    pub fn new(root: &Path, settings_path: Option<&Path>, documents: &Documents) -> Self {
        let mut shared = Vec::new();
        let mut read = |path: &Path| {
            Ok(shared.push_mut(File::read(path, documents)?).document.bytes().to_vec())
        };
        let settings = settings_path.map(|path| documents.host.settings(path, &mut read));
        let mut settings = settings.unwrap_or_default();
        let argument_file =
            shared.extract_if(.., |file| Some(Path::new(&file.name)) == settings_path).next();
        if settings_path != Some(root) {
            settings.inputs = vec![ModuleFiles { paths: vec![root.into()], place: None }];
            (settings.linking, settings.fault) = (Linking::default(), None);
        }
        settings.options.model = true;
        let mut project = Self {
            root: root.into(),
            settings_path: settings_path.map(PathBuf::from),
            settings,
            argument_file,
            shared,
            units: Vec::new(),
            remedies: Vec::new(),
            linked: OnceCell::new(),
            program: OnceCell::new(),
        };
        project.units =
            assemble(&Vec::from_iter(&project.settings.inputs), project.context(documents));
        // The remedies are kept from now on, so that an edit costs one assembly.
        project.remedies = project.units.iter().flat_map(|unit| unit.remedies.clone()).collect();
        project.remedies.iter().for_each(|&remedy| project.settings.options.apply(remedy));
        project
    }

    pub fn stands_alone(&self) -> bool {
        self.settings_path.as_ref() != Some(&self.root)
    }

    fn context<'a>(&'a self, documents: &'a Documents) -> Context<'a> {
        Context {
            options: &self.settings.options,
            settings: &self.settings,
            documents,
            shared: &self.shared,
            tries_remedies: self.stands_alone(),
        }
    }

    /// The listing of one of the project's units.
    pub fn listing(&self, unit: &Unit, documents: &Documents) -> Option<String> {
        let mut options = self.settings.options.clone();
        options.listing = true;
        let input =
            &self.settings.inputs[self.units.iter().position(|own| std::ptr::eq(own, unit))?];
        Unit::new(input, Context { options: &options, ..self.context(documents) })
            .assembly()?
            .listing()
    }

    /// The folder in which the program is built, and the arguments of `pal11r build` there. Fails for a source
    /// that takes its language from an argument file which does not name the source.
    pub fn build_arguments(&self) -> Result<(&Path, Vec<String>), String> {
        let name = self.root.file_name().unwrap_or_default().to_string_lossy();
        if self.stands_alone()
            && let Some(path) = &self.settings_path
        {
            return Err(format!(
                "{name} is not among the inputs in {}; add it there",
                path.display()
            ));
        }
        let options = self.remedies.iter().map(Remedy::to_string).collect::<Vec<_>>().join(" ");
        let arguments = if self.stands_alone() {
            options.split_whitespace().chain([&*name]).map(String::from).collect()
        } else {
            vec![format!("@{name}")]
        };
        Ok((self.root.parent().unwrap_or(&self.root), arguments))
    }

    /// The same project, assembled afresh.
    pub fn rebuilt(&self, documents: &Documents) -> Self {
        Self::new(&self.root, self.settings_path.as_deref(), documents)
    }

    /// Brings the project up to date with the editor and the disk.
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
        let stale = units.filter(|(_, (unit, input))| {
            unit.files.iter().any(&mut has_changed) || unit.has_gained_a_file(input, context)
        });
        let (indexes, inputs): (Vec<_>, Vec<_>) =
            stale.map(|(index, (_, input))| (index, input)).unzip();
        for (index, unit) in indexes.into_iter().zip(assemble(&inputs, context)) {
            (self.program, self.linked) = (OnceCell::new(), OnceCell::new());
            self.units[index] = unit;
        }
    }

    /// The project is linked whatever errors its modules have, so that they still get addresses.
    pub fn linked(&self) -> &Linked {
        self.linked.get_or_init(|| {
            let Linking { options, overlays } = &self.settings.linking;
            let inputs =
                crate::Overlay::gather(self.units.iter().map(Unit::inputs).collect(), overlays);
            crate::link_with(&crate::search(&inputs), options)
        })
    }

    pub fn program(&self) -> &Program {
        self.program.get_or_init(|| {
            let assemblies: Vec<_> =
                self.units.iter().filter_map(Unit::assembly).cloned().collect();
            Program::new(&assemblies, Some(self.linked()))
        })
    }

    /// Every file that the project has read. A file that several modules read comes several times.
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

fn assemble(inputs: &[&ModuleFiles], context: Context<'_>) -> Vec<Unit> {
    let units: Vec<OnceLock<Unit>> = inputs.iter().map(|_| OnceLock::new()).collect();
    let work = |index: usize| _ = units[index].get_or_init(|| Unit::new(inputs[index], context));
    context.documents.host.for_each(inputs.len(), &work);
    units.into_iter().filter_map(OnceLock::into_inner).collect()
}
