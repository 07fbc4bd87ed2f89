//! When an option is all that a source lacks, saying so in place of the errors that follow.

use pal11r::{Assembly, Diagnostic, Remedy, Severity};

use crate::messages::{Message, Messages};

/// Prints the assembly's messages, and says how many errors were left out. `mended` is the result of
/// [`Assembly::try_remedies`].
pub fn report(
    assembly: &Assembly,
    mended: Option<&(Vec<Remedy>, Assembly)>,
    messages: Messages,
) -> usize {
    // A tool that reads JSON wants every place marked.
    let (Some((remedies, mended)), false) = (mended, matches!(messages, Messages::Json)) else {
        messages.diagnostics(assembly.diagnostics());
        return 0;
    };
    let line = |diagnostic: &Diagnostic| {
        diagnostic.location.as_ref().map(|place| (place.file.clone(), place.line))
    };
    let remaining: Vec<_> = errors(mended).map(line).collect();
    let is_alike = |a: Remedy, b: Remedy| std::mem::discriminant(&a) == std::mem::discriminant(&b);
    let cause = |&remedy: &Remedy| {
        errors(assembly).find(|it| it.remedy.is_some_and(|own| is_alike(own, remedy)))
    };
    let mut shown: Vec<_> = remedies.iter().filter_map(cause).collect();
    shown.sort_by_key(|error| line(error));
    shown
        .extend(errors(assembly).filter(|it| it.remedy.is_none() && remaining.contains(&line(it))));
    shown.iter().for_each(|error| messages.print(&Message::of(error)));
    assembly.diagnostics().count(Severity::Error) - shown.len()
}

/// Names all the options to add. They mend so many `hidden` errors besides those that were shown.
pub fn advise(remedies: &[Remedy], hidden: usize, messages: Messages) {
    let options = remedies.iter().map(Remedy::to_string).collect::<Vec<_>>().join(" ");
    match hidden {
        _ if remedies.is_empty() => {}
        0 => messages.note(&format!("try again with {options}")),
        1 => messages.note(&format!("try again with {options} (one more error follows from this)")),
        _ => messages
            .note(&format!("try again with {options} ({hidden} more errors follow from this)")),
    }
}

fn errors(assembly: &Assembly) -> impl Iterator<Item = &Diagnostic> {
    assembly.diagnostics().iter().filter(|diagnostic| diagnostic.severity == Severity::Error)
}
