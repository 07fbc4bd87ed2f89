//! What an editor's commands to build, to run and to show the listing need to know.

use std::path::PathBuf;

use super::view::View;

/// The folder in which the file's program is built, and the arguments of `pal11r build` there.
pub fn arguments(view: View<'_>) -> (PathBuf, Vec<String>) {
    let project = view.project;
    let name = project.root.file_name().unwrap_or_default().to_string_lossy();
    let remedies = project
        .remedies
        .iter()
        .flat_map(|remedy| remedy.to_string().split(' ').map(String::from).collect::<Vec<_>>());
    let arguments = if project.stands_alone() {
        remedies.chain([name.into()]).collect()
    } else {
        vec![format!("@{name}")]
    };
    (project.root.parent().unwrap_or(&project.root).into(), arguments)
}
