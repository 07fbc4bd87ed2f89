//! When an option is all that a source lacks, saying so in place of the errors that follow.

use pal11r::{Assembly, Diagnostic, Options, Remedy, Severity};

use crate::messages::{Message, Messages};

/// One remedy can bring the need of another to light, but not without end.
const MOST_TRIES: usize = 4;

/// Prints the assembly's messages. `again` assembles the same sources with other options.
pub fn report(
    assembly: &Assembly,
    options: &Options,
    again: impl Fn(&Options) -> Assembly,
    messages: Messages,
) {
    let diagnostics = assembly.diagnostics();
    let count = diagnostics.count(Severity::Error);
    let (remedies, mended) = try_remedies(assembly, options.clone(), again);
    let Some(mended) = mended.filter(|mended| mended.diagnostics().count(Severity::Error) < count)
    else {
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

/// The remedies that the errors suggest, and the assembly with all of them.
fn try_remedies(
    first: &Assembly,
    mut options: Options,
    again: impl Fn(&Options) -> Assembly,
) -> (Vec<Remedy>, Option<Assembly>) {
    let (mut remedies, mut mended) = (Vec::new(), None);
    for _ in 0..MOST_TRIES {
        let mut suggested: Vec<_> =
            errors(mended.as_ref().unwrap_or(first)).filter_map(|error| error.remedy).collect();
        // Another dialect may well need none of the others.
        if let Some(&dialect) = suggested.iter().find(|remedy| matches!(remedy, Remedy::Dialect(_)))
        {
            suggested = vec![dialect];
        }
        let known = remedies.len();
        for remedy in suggested {
            if !remedies.contains(&remedy) {
                options.apply(remedy);
                remedies.push(remedy);
            }
        }
        if remedies.len() == known {
            break;
        }
        mended = Some(again(&options));
    }
    (remedies, mended)
}
