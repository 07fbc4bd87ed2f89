//! Places and messages, in the protocol's terms. The protocol counts lines from 0, and columns in units of UTF-16.

use std::collections::HashMap;
use std::path::PathBuf;

use gen_lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Position, Range, Uri,
};
use pal11r::Severity;
use pal11r::editor::{Document, Message, Place, Span};

use super::uri;

/// The URI of each open file, as the editor spells it.
#[derive(Default)]
pub struct Uris(pub HashMap<PathBuf, Uri>);

impl Uris {
    pub fn of(&self, document: &Document) -> Uri {
        self.0.get(&document.path).cloned().unwrap_or_else(|| uri::from_path(&document.path))
    }

    pub fn location(&self, Place { document, span }: &Place<'_>) -> Location {
        Location { uri: self.of(document), range: range(document, span) }
    }

    pub fn diagnostic(&self, message: &Message<'_>) -> Diagnostic {
        let related = message.related.iter().map(|(place, text)| DiagnosticRelatedInformation {
            location: self.location(place),
            message: (*text).into(),
        });
        let help = message.help.map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        Diagnostic {
            range: range(message.place.document, &message.place.span),
            severity: Some(match message.severity {
                Severity::Error => DiagnosticSeverity::Error,
                Severity::Warning => DiagnosticSeverity::Warning,
                _ => DiagnosticSeverity::Information,
            }),
            code: message.flag.map(|flag| flag.to_string().into()),
            message: format!("{}{help}", message.text).into(),
            source: Some("pal11r".into()),
            related_information: (!message.related.is_empty()).then(|| related.collect()),
            ..Diagnostic::default()
        }
    }
}

/// The empty span at `position`.
pub fn point(document: &Document, position: Position) -> Span {
    let (line, mut units) = (position.line as usize + 1, 0);
    let text = document.line(line);
    let column = text.find(|character: char| {
        units += character.len_utf16();
        units > position.character as usize
    });
    Span::at(line, column.unwrap_or(text.len()))
}

pub fn range(document: &Document, span: &Span) -> Range {
    let position = |column: usize| Position {
        line: span.line as u32 - 1,
        character: document.line(span.line)[..column].encode_utf16().count() as u32,
    };
    Range { start: position(span.range.start), end: position(span.range.end) }
}

pub fn lines(range: Range) -> std::ops::RangeInclusive<usize> {
    range.start.line as usize + 1..=range.end.line as usize + 1
}
