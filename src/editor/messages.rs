//! The assembler's and the linker's messages, placed in their files, and the quick fixes for them.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::completion::in_case_of;
use super::document::{Document, Place, Span};
use super::host::Fault;
use super::project::Project;
use super::symbols::full_name;
use super::view::View;
use super::workspace::Workspace;
use crate::{Diagnostic, Flag, Location, Severity};

pub struct Message<'a> {
    pub place: Place<'a>,
    pub severity: Severity,
    pub flag: Option<Flag>,
    pub text: &'a str,
    pub help: Option<&'a str>,
    pub related: Vec<(Place<'a>, &'a str)>,
}

/// The name to write in place of a misspelt one.
pub struct QuickFix<'a> {
    pub message: Message<'a>,
    pub span: Span,
    pub name: String,
}

pub fn messages(workspace: &Workspace) -> Vec<Message<'_>> {
    let mut all = Vec::new();
    for project in &workspace.projects {
        all.extend(diagnostics(project).into_iter().map(|found| found.placed(project)));
        let faults = project.units.iter().filter_map(|unit| unit.content.as_ref().err());
        all.extend(
            project
                .settings
                .fault
                .iter()
                .chain(faults)
                .filter_map(|fault| of_fault(project, fault)),
        );
    }
    // A mistake in an included file is found by every module that includes the file.
    let mut seen = HashSet::new();
    all.retain(|it| {
        seen.insert((&it.place.document.identity, it.place.span.clone(), it.text, it.help))
    });
    all
}

/// "Did you mean", for the messages on some `lines` of a file.
pub fn quick_fixes(view: View<'_>, lines: RangeInclusive<usize>) -> Vec<QuickFix<'_>> {
    let (project, document) = (view.project, view.document());
    let mut fixes = Vec::new();
    for found in diagnostics(project) {
        if let Some(meant) = &found.diagnostic.replacement
            && let Some(location) = &found.diagnostic.location
            && let Some(Place { document: own, span }) = locate(project, location)
            && own.identity == document.identity
            && lines.contains(&span.line)
        {
            let name = in_case_of(document.text(&span), &full_name(project, meant));
            fixes.push(QuickFix { message: found.placed(project), span, name });
        }
    }
    fixes.dedup_by(|a, b| (&a.span, &a.name) == (&b.span, &b.name));
    fixes
}

struct Found<'a> {
    diagnostic: &'a Diagnostic,
    severity: Severity,
    /// The file that gets the message if the message has no place of its own.
    home: &'a Document,
}

fn diagnostics(project: &Project) -> Vec<Found<'_>> {
    let mut all = Vec::new();
    for (unit, assembly) in project.units.iter().filter_map(|unit| Some((unit, unit.assembly()?))) {
        let home = &*unit.files[0].document;
        all.extend(assembly.diagnostics().iter().map(|it| Found {
            diagnostic: it,
            severity: it.severity,
            home,
        }));
    }
    let linked = project.linked().diagnostics().iter();
    if project.stands_alone()
        && let Some(file) = project.units.first().and_then(|unit| unit.files.first())
    {
        // A file that stands alone may be one module of many. A name that the file has not declared
        // global is still worth a warning.
        let is_undeclared = |place: &Location| {
            let name = &place.text[place.range.clone()];
            project
                .modules()
                .any(|view| view.module.symbol(name).is_some_and(|it| it.is_undeclared()))
        };
        let doubtful = linked.filter(|it| it.location.as_ref().is_some_and(is_undeclared));
        all.extend(doubtful.map(|diagnostic| Found {
            diagnostic,
            severity: Severity::Warning,
            home: &file.document,
        }));
    } else if let Some(file) = &project.argument_file
        // If an input is missing, so are all its globals, and the one message about the input says enough.
        && project.units.iter().all(|unit| unit.content.is_ok())
    {
        all.extend(linked.map(|it| Found {
            diagnostic: it,
            severity: it.severity,
            home: &file.document,
        }));
    }
    all
}

fn locate<'a>(project: &'a Project, location: &Location) -> Option<Place<'a>> {
    let document = &project.files().find(|file| file.name == location.file)?.document;
    Some(document.place(document.span(location)))
}

impl<'a> Found<'a> {
    fn placed(&self, project: &'a Project) -> Message<'a> {
        let diagnostic = self.diagnostic;
        let mut place = diagnostic.location.as_ref().and_then(|location| locate(project, location));
        let mut related = Vec::new();
        // A mistake in a closed file, such as a macro library, is shown at the call in an open file.
        let is_open = |place: &Place<'_>| place.document.version().is_some();
        let calls = diagnostic.related.iter().filter(|it| it.is_call);
        if !place.as_ref().is_some_and(is_open)
            && let Some(call) = calls.filter_map(|it| locate(project, &it.location)).find(is_open)
        {
            related.extend(place.replace(call).map(|inside| (inside, "the fault is here")));
        }
        let others = diagnostic.related.iter();
        related.extend(
            others.filter_map(|it| Some((locate(project, &it.location)?, it.message.as_str()))),
        );
        Message {
            place: place.unwrap_or(self.home.place(Span::at(1, 0))),
            severity: self.severity,
            flag: diagnostic.flag,
            text: &diagnostic.message,
            help: diagnostic.help.as_deref(),
            related,
        }
    }
}

/// A fault with no place of its own goes at the top of the argument file.
fn of_fault<'a>(project: &'a Project, fault: &'a Fault) -> Option<Message<'a>> {
    let own = fault.place.as_ref().and_then(|location| locate(project, location));
    let top = || Some(project.argument_file.as_ref()?.document.place(Span::at(1, 0)));
    Some(Message {
        place: own.or_else(top)?,
        severity: Severity::Error,
        flag: None,
        text: &fault.message,
        help: fault.help.as_deref(),
        related: Vec::new(),
    })
}
