//! The open files, and which project each belongs to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::document::Document;
use super::documents::Documents;
use super::host::{ARGUMENT_FILE, Host};
use super::includers;
use super::project::Project;
use super::view::View;

pub struct Workspace {
    pub documents: Documents,
    /// Projects with an argument file come first.
    pub(super) projects: Vec<Project>,
    /// The editor's folders. Their projects are kept even with no file open.
    pub folders: Vec<PathBuf>,
    /// What the user should know of how files are being assembled.
    pub notices: Vec<String>,
}

impl Workspace {
    pub fn new(host: Arc<dyn Host>) -> Self {
        Self {
            documents: Documents::new(host),
            projects: Vec::new(),
            folders: Vec::new(),
            notices: Vec::new(),
        }
    }

    /// Brings the projects up to date, after files have been opened, edited or closed.
    pub fn update(&mut self) {
        let open: Vec<_> = self.documents.opened().cloned().collect();
        let folders = open.iter().filter_map(|document| document.path.parent());
        let folders = folders.chain(self.folders.iter().map(PathBuf::as_path));
        let argument_files: Vec<_> = folders
            .filter_map(|folder| self.documents.host.nearest_argument_file(folder))
            .collect();
        self.projects.retain(|project| {
            argument_files.contains(&project.root)
                || open.iter().any(|document| project.reads(&document.identity))
        });
        self.projects.iter_mut().for_each(|project| project.update(&self.documents));
        for root in argument_files {
            if self.projects.iter().all(|project| project.root != root) {
                self.projects.insert(0, Project::new(&root, Some(&root), &self.documents));
            }
        }
        for document in &open {
            if !document.identity.ends_with(ARGUMENT_FILE)
                && !self.projects.iter().any(|project| project.reads(&document.identity))
            {
                self.adopt(document);
            }
        }
        self.drop_included();
    }

    /// Chooses again the options of the files that stand alone, and reads again settings that failed.
    /// This work is too slow for each edit, so it follows a save or a change on the disk.
    pub fn reconsider(&mut self) {
        self.projects.retain(|project| !project.stands_alone() && project.settings.fault.is_none());
    }

    /// Drops each project that has read a closed file which is no longer the same.
    /// A file's time and size need not show a change, so this compares bytes.
    pub fn forget_changed_files(&mut self) {
        self.projects.retain(|project| {
            project.files().all(|file| self.documents.is_unchanged(&file.document))
        });
    }

    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        self.projects.iter().flat_map(Project::files).map(|file| file.document.identity.as_path())
    }

    /// Makes a project for a file that is in no project. The root is a source that includes the file, or else the
    /// file itself. The language is that of the nearest argument file.
    fn adopt(&mut self, document: &Document) {
        let path = &document.path;
        let nearest =
            path.parent().and_then(|folder| self.documents.host.nearest_argument_file(folder));
        let roots = includers::candidates(path, &self.documents).into_iter().chain([path.clone()]);
        let mut projects =
            roots.map(|root| Project::new(&root, nearest.as_deref(), &self.documents));
        if let Some(project) = projects.find(|project| project.reads(&document.identity)) {
            let options: String =
                project.remedies.iter().map(|remedy| format!(" {remedy}")).collect();
            let (file, root) = (document.identity.display(), project.root.display());
            self.notices.push(format!(
                "{file} is in no project, so it is read as by `pal11r asm{options} {root}`"
            ));
            self.projects.push(project);
        }
    }

    /// A file no longer stands alone once another project reads it.
    fn drop_included(&mut self) {
        for index in (0..self.projects.len()).rev() {
            let project = &self.projects[index];
            let own = project.units.first().and_then(|unit| unit.files.first());
            let is_read_by = |other: &Project| {
                other.root != project.root
                    && own.is_some_and(|file| other.reads(&file.document.identity))
            };
            if project.stands_alone() && (own.is_none() || self.projects.iter().any(is_read_by)) {
                self.projects.remove(index);
            }
        }
    }

    /// One view of a file for each module that reads the file. A module that starts with the file comes first.
    pub fn views(&self, path: &Path) -> Vec<View<'_>> {
        let identity = self.documents.identity_of(path);
        let project = self.projects.iter().find(|project| project.reads(&identity));
        let mut views = project.map(|project| project.views_of(&identity)).unwrap_or_default();
        views.sort_by_key(|view| !Arc::ptr_eq(&view.file.document, &view.unit.files[0].document));
        views
    }

    pub fn view(&self, path: &Path) -> Option<View<'_>> {
        self.views(path).into_iter().next()
    }

    /// The listing of the module that `view` belongs to.
    pub fn listing(&self, view: View<'_>) -> Option<String> {
        view.project.listing(view.unit, &self.documents)
    }
}
