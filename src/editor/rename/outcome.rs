//! Building the project with the new name, to see that the program stays the same.
//!
//! Building catches what the other checks cannot foresee, such as a name that a macro also stores as
//! text or measures, or that an object file needs.

use crate::model::Statement;
use crate::{Diagnostic, Severity};

use crate::editor::documents::Documents;
use crate::editor::project::Project;
use crate::editor::unit::Unit;

/// `documents` have the edits.
pub fn check(before: &Project, documents: &Documents) -> Result<(), String> {
    let after = before.rebuilt(documents);
    let (old, new) = (errors(before), errors(&after));
    let place =
        |it: &Diagnostic| (it.flag, it.location.as_ref().map(|at| (at.file.clone(), at.line)));
    let fresh = new.iter().find(|it| old.iter().all(|other| place(other) != place(it)));
    if let Some(cause) = fresh.or(new.get(old.len())) {
        return Err(format!("that would break the program: {cause}"));
    }
    let mut pairs = statements(before).zip(statements(&after));
    if let Some((statement, _)) = pairs.find(|&(was, is)| !is_same(was, is)) {
        return Err(format!("that would change the code at {}", statement.location()));
    }
    let is_whole = statements(before).count() == statements(&after).count();
    match is_whole && before.linked().image() == after.linked().image() {
        true => Ok(()),
        false => Err("that would change the linked program".into()),
    }
}

fn errors(project: &Project) -> Vec<&Diagnostic> {
    let assembled = project.units.iter().filter_map(Unit::assembly).map(|it| it.diagnostics());
    let all = assembled.chain([project.linked().diagnostics()]).flat_map(|it| it.iter());
    all.filter(|it| it.severity == Severity::Error).collect()
}

fn statements(project: &Project) -> impl Iterator<Item = Statement<'_>> {
    project.modules().flat_map(|view| view.module.statements())
}

fn is_same(was: Statement<'_>, is: Statement<'_>) -> bool {
    let state = |it: Statement<'_>| (it.section(), it.offset(), it.address(), it.is_skipped());
    was.data().eq(is.data()) && state(was) == state(is)
}
