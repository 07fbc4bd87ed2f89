//! When an option is all that a source lacks, saying so in place of the errors that follow.

use pal11r::{Assembly, Diagnostic, Remedy, Severity};

use crate::messages::{Message, Messages};

/// Prints the assembly's messages. `mended` is what [`Assembly::try_remedies`] has found for it.
pub fn report(assembly: &Assembly, mended: Option<(Vec<Remedy>, Assembly)>, messages: Messages) {
    let diagnostics = assembly.diagnostics();
    let count = diagnostics.count(Severity::Error);
    let Some((remedies, mended)) = mended else {
        messages.diagnostics(diagnostics);
        return;
    };
    let line = |diagnostic: &Diagnostic| {
        diagnostic.location.as_ref().map(|place| (place.file.clone(), place.line))
    };
    let remaining: Vec<_> = errors(&mended).map(line).collect();
    let cause = |remedy: &Remedy| errors(assembly).find(|error| error.remedy == Some(*remedy));
    let mut shown: Vec<_> = remedies.iter().filter_map(cause).collect();
    let causes = shown.len();
    for error in
        errors(assembly).filter(|error| error.remedy.is_none() && remaining.contains(&line(error)))
    {
        shown.push(error);
    }
    // A tool that reads JSON wants every place marked.
    let hidden = if messages == Messages::Json { 0 } else { count - shown.len() };
    if messages == Messages::Json {
        messages.diagnostics(diagnostics);
    } else {
        shown[..causes].sort_by_key(|error| line(error));
        shown.into_iter().for_each(|error| messages.print(&Message::of(error)));
    }
    let options = remedies.iter().map(Remedy::to_string).collect::<Vec<_>>().join(" ");
    let text = match hidden {
        0 => format!("try again with {options}"),
        1 => format!("try again with {options} (one more error follows from this)"),
        _ => format!("try again with {options} ({hidden} more errors follow from this)"),
    };
    messages.print(&Message::new("note", &text));
}

fn errors(assembly: &Assembly) -> impl Iterator<Item = &Diagnostic> {
    assembly.diagnostics().iter().filter(|diagnostic| diagnostic.severity == Severity::Error)
}
