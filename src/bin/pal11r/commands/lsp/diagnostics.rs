//! The assembler's and the linker's messages, file by file, and the quick fixes for them.

use std::collections::BTreeMap;

use gen_lsp_types::{
    self as lsp, CodeAction, CodeActionKind, CodeActionParams, DiagnosticRelatedInformation,
    DiagnosticSeverity, PublishDiagnosticsParams, TextEdit, WorkspaceEdit,
};
use pal11r::{Diagnostic, Location, Severity};

use super::completion::in_case_of;
use super::document::{Document, Span};
use super::project::Project;
use super::symbols::full_name;
use super::unit::File;
use super::workspace::Workspace;
use crate::status::Failure;

/// By URI. Every open file has an entry, and so does every other that has a message.
pub type Reports = BTreeMap<String, PublishDiagnosticsParams>;

pub fn reports(workspace: &Workspace) -> Reports {
    let mut reports = Reports::new();
    let mut add = |document: &Document, diagnostic: Option<lsp::Diagnostic>| {
        let report =
            reports.entry(document.uri.to_string()).or_insert_with(|| PublishDiagnosticsParams {
                uri: document.uri.clone(),
                version: document.version(),
                diagnostics: Vec::new(),
            });
        // A fault in an included file is found by every module that includes it.
        let is_same = |a: &lsp::Diagnostic, b: &lsp::Diagnostic| {
            (a.range, &a.message) == (b.range, &b.message)
        };
        let diagnostic =
            diagnostic.filter(|new| !report.diagnostics.iter().any(|old| is_same(old, new)));
        report.diagnostics.extend(diagnostic);
    };
    workspace.documents.opened().for_each(|document| add(document, None));
    for project in &workspace.projects {
        for (diagnostic, severity, home) in messages(project) {
            let (document, converted) = convert(project, diagnostic, severity, home);
            add(document, Some(converted));
        }
        let failures = project.units.iter().filter_map(|unit| unit.content.as_ref().err());
        for failure in project.failure.iter().chain(failures) {
            if let Some(file) = project
                .files()
                .find(|file| failure.place.as_ref().is_some_and(|place| place.file == file.name))
            {
                add(&file.document, Some(of_failure(failure, file)));
            } else if let Some(file) = &project.argument_file {
                let folder = project.root.parent().unwrap_or(&project.root);
                let failure = project.settings.arguments.locate(failure.clone(), folder);
                add(&file.document, Some(of_failure(&failure, file)));
            }
        }
    }
    reports
}

/// Each message with its severity, and with the file that gets it if it has no place of its own.
fn messages(project: &Project) -> Vec<(&Diagnostic, Severity, &Document)> {
    let mut all = Vec::new();
    for (unit, assembly) in project.units.iter().filter_map(|unit| Some((unit, unit.assembly()?))) {
        all.extend(
            assembly.diagnostics().iter().map(|it| (it, it.severity, &*unit.files[0].document)),
        );
    }
    let linked = project.linked().diagnostics().iter();
    if let Some(file) = &project.argument_file {
        // With an input missing, so are all its globals, and the one message says enough.
        let is_whole = project.units.iter().all(|unit| unit.content.is_ok());
        all.extend(linked.filter(|_| is_whole).map(|it| (it, it.severity, &*file.document)));
    } else if let Some(file) = project.units.first().and_then(|unit| unit.files.first()) {
        // A file that stands alone may be one module of many. A name that it has not declared
        // global is still worth a warning.
        let is_undeclared = |place: &Location| {
            let name = &place.text[place.range.clone()];
            project
                .modules()
                .any(|view| view.module.symbol(name).is_some_and(|it| it.is_undeclared()))
        };
        let doubtful = linked.filter(|it| it.location.as_ref().is_some_and(is_undeclared));
        all.extend(doubtful.map(|it| (it, Severity::Warning, &*file.document)));
    }
    all
}

fn convert<'a>(
    project: &'a Project,
    diagnostic: &Diagnostic,
    severity: Severity,
    home: &'a Document,
) -> (&'a Document, lsp::Diagnostic) {
    let locate = |location: &Location| {
        let document = &*project.file_named(&location.file)?.document;
        Some((document, document.span(location)))
    };
    let own = diagnostic.location.as_ref().and_then(locate);
    // A fault in a file that is not open, such as a macro library, is shown where an open one calls on that.
    let is_open = |(document, _): &(&Document, Span)| document.version().is_some();
    let calls =
        diagnostic.related.iter().filter(|it| it.is_call && !own.as_ref().is_some_and(is_open));
    let call = calls.filter_map(|it| locate(&it.location)).find(is_open);
    let others = diagnostic
        .related
        .iter()
        .filter_map(|it| Some((locate(&it.location)?, it.message.as_str())));
    let inside = own.clone().filter(|_| call.is_some()).map(|place| (place, "the fault is here"));
    let related = inside.into_iter().chain(others).map(|((document, span), message)| {
        DiagnosticRelatedInformation { location: document.location(&span), message: message.into() }
    });
    let related: Vec<_> = related.collect();
    let (document, span) = call.or(own).unwrap_or((home, Span { line: 1, range: 0..0 }));
    let converted = lsp::Diagnostic {
        range: document.range(&span),
        severity: Some(match severity {
            Severity::Error => DiagnosticSeverity::Error,
            Severity::Warning => DiagnosticSeverity::Warning,
            _ => DiagnosticSeverity::Information,
        }),
        code: diagnostic.flag.map(|flag| flag.to_string().into()),
        related_information: Some(related).filter(|related| !related.is_empty()),
        ..with_help(&diagnostic.message, diagnostic.help.as_deref())
    };
    (document, converted)
}

fn of_failure(failure: &Failure, file: &File) -> lsp::Diagnostic {
    let place = failure.place.as_ref().filter(|place| place.file == file.name);
    lsp::Diagnostic {
        range: place
            .map(|place| file.document.range(&file.document.span(place)))
            .unwrap_or_default(),
        severity: Some(DiagnosticSeverity::Error),
        ..with_help(&failure.message, failure.help.as_deref())
    }
}

fn with_help(message: &str, help: Option<&str>) -> lsp::Diagnostic {
    let message =
        help.map_or_else(|| message.to_owned(), |help| format!("{message}\nhelp: {help}"));
    lsp::Diagnostic {
        message: message.into(),
        source: Some("pal11r".into()),
        ..lsp::Diagnostic::default()
    }
}

/// "Did you mean", for the messages on the lines of the request.
pub fn quick_fixes(workspace: &Workspace, params: CodeActionParams) -> Option<Vec<CodeAction>> {
    let view = workspace.view(&params.text_document.uri)?;
    let (document, lines) = (view.document(), params.range.start.line..=params.range.end.line);
    let fix = |(diagnostic, severity, home): (&Diagnostic, Severity, &Document)| {
        let (meant, place) = (diagnostic.replacement.as_ref()?, diagnostic.location.as_ref()?);
        let span = view
            .project
            .file_named(&place.file)
            .filter(|it| it.document.identity == document.identity)?
            .document
            .span(place);
        let range =
            Some(document.range(&span)).filter(|range| lines.contains(&range.start.line))?;
        let new_text = in_case_of(document.text(&span), &full_name(view.project, meant));
        Some(CodeAction {
            title: format!("Change to `{new_text}`"),
            kind: Some(CodeActionKind::QuickFix),
            diagnostics: Some(vec![convert(view.project, diagnostic, severity, home).1]),
            is_preferred: Some(true),
            edit: Some(WorkspaceEdit {
                changes: Some([(document.uri.clone(), vec![TextEdit { range, new_text }])].into()),
                ..WorkspaceEdit::default()
            }),
            ..CodeAction::default()
        })
    };
    let mut fixes: Vec<_> = messages(view.project).into_iter().filter_map(fix).collect();
    fixes.dedup_by(|a, b| a.edit == b.edit);
    Some(fixes)
}
