//! Printing errors and warnings, on standard error.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstream::{ColorChoice, adapter::strip_str};
use clap::ValueEnum;
use pal11r::{Diagnostic, Diagnostics, Location, Related, Severity};
use serde_json::{Map, Value, json};

use crate::status::{Outcome, Status};
use crate::terminal::printable;

#[derive(Clone, Copy, ValueEnum)]
pub enum Messages {
    Human,
    Short,
    Json,
    /// Kept for an editor, and not printed.
    #[value(skip)]
    Kept(&'static Kept),
}

/// Messages in the short form, each with its level, its file and its line.
#[derive(Default)]
pub struct Kept(pub std::sync::Mutex<Vec<KeptMessage>>);

pub struct KeptMessage {
    pub is_error: bool,
    pub text: String,
    pub place: Option<(String, usize)>,
}

/// A message in the shape that all three forms are made from.
pub struct Message<'a> {
    pub level: &'a str,
    pub flag: Option<String>,
    pub text: &'a str,
    /// The place itself, then any related ones with their labels.
    pub places: Vec<(Place<'a>, Option<&'a str>)>,
    pub help: Option<&'a str>,
    pub details: Details,
}

/// More for a message to carry: lines before and after the message, and the same facts as keys of JSON.
#[derive(Default)]
pub struct Details {
    pub before: Vec<String>,
    pub after: Vec<String>,
    pub keys: Map<String, Value>,
}

pub struct Place<'a> {
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
    pub text: &'a str,
    pub range: std::ops::Range<usize>,
    /// The note is a call that led to the message.
    pub is_call: bool,
}

impl Place<'_> {
    fn end_column(&self) -> usize {
        self.column + self.text[self.range.clone()].chars().count()
    }
}

impl<'a> From<&'a Location> for Place<'a> {
    fn from(Location { file, line, column, text, range, .. }: &'a Location) -> Self {
        Self { file, line: *line, column: *column, text, range: range.clone(), is_call: false }
    }
}

impl<'a> Message<'a> {
    /// `level` is error, warning or note.
    pub fn new(level: &'a str, text: &'a str) -> Self {
        Self {
            level,
            flag: None,
            text,
            places: Vec::new(),
            help: None,
            details: Details::default(),
        }
    }

    pub fn at(self, place: Option<Place<'a>>) -> Self {
        Self { places: place.map(|place| (place, None)).into_iter().collect(), ..self }
    }

    pub fn relate(&mut self, others: &'a [Related]) {
        for Related { location, message, is_call, .. } in others {
            self.places.push((Place { is_call: *is_call, ..location.into() }, Some(message)));
        }
    }

    pub fn of(diagnostic: &'a Diagnostic) -> Self {
        let level = match diagnostic.severity {
            Severity::Warning => "warning",
            Severity::Note => "note",
            _ => "error",
        };
        let mut message =
            Self::new(level, &diagnostic.message).at(diagnostic.location.as_ref().map(Place::from));
        message.relate(&diagnostic.related);
        Self {
            flag: diagnostic.flag.map(|flag| flag.to_string()),
            help: diagnostic.help.as_deref(),
            ..message
        }
    }

    fn human(&self) -> String {
        let level = match self.level {
            "error" => Level::ERROR,
            "warning" => Level::WARNING,
            _ => Level::NOTE,
        };
        let mut title = level.primary_title(printable(self.text));
        if let Some(flag) = &self.flag {
            title = title.id(flag);
        }
        let snippets = self.places.iter().map(|(place, label)| {
            let kind =
                if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
            let shown = |offset: usize| printable(&place.text[..offset]).len();
            let annotation = kind
                .span(shown(place.range.start)..shown(place.range.end))
                .label(label.map(printable));
            Snippet::source(printable(place.text))
                .path(printable(place.file))
                .line_start(place.line)
                .annotation(annotation)
        });
        let help = self.help.map(|help| Level::HELP.message(printable(help)));
        let gap = if self.places.is_empty() { "" } else { "\n" };
        Renderer::styled().render(&[Group::with_title(title).elements(snippets).elements(help)])
            + gap
    }

    fn short(&self) -> String {
        let at = |place: &Place<'_>| format!("{}:{}:{}: ", place.file, place.line, place.column);
        let place = self.places.first().map(|(place, _)| at(place));
        let flag = self.flag.as_ref().map(|flag| format!("[{flag}]"));
        let help = self.help.map(|help| format!(" (help: {help})"));
        let [place, flag, help] = [place, flag, help].map(Option::unwrap_or_default);
        let calls = self.places.iter().filter(|(place, _)| place.is_call);
        let calls =
            calls.map(|(place, label)| format!("{}note: {}", at(place), label.unwrap_or_default()));
        let lines =
            [format!("{place}{}{flag}: {}{help}", self.level, self.text)].into_iter().chain(calls);
        lines.map(|line| line.replace(char::is_control, " ")).collect::<Vec<_>>().join("\n")
    }

    fn json(&self) -> String {
        let fields = |entry: Option<&(Place<'_>, Option<&str>)>| -> Value {
            let place = entry.map(|(place, _)| place);
            json!({
                "file": place.map(|place| place.file),
                "line": place.map(|place| place.line),
                "column": place.map(|place| place.column),
                "end_column": place.map(Place::end_column),
                "message": entry.and_then(|(_, label)| *label).unwrap_or(self.text),
            })
        };
        let mut object = fields(self.places.first());
        object["severity"] = json!(self.level);
        object["flag"] = json!(self.flag);
        object["help"] = json!(self.help);
        object["related"] = self.places.iter().skip(1).map(Some).map(fields).collect();
        for (key, value) in &self.details.keys {
            object[key] = value.clone();
        }
        // JSON itself escapes only the control codes below the space.
        let escaped =
            |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
        object.to_string().chars().map(escaped).collect()
    }
}

impl Messages {
    pub fn print(self, message: &Message<'_>) {
        let lines = |lines: &[String]| lines.iter().map(|line| printable(line)).collect();
        let framed = |text: String| {
            [lines(&message.details.before), vec![text], lines(&message.details.after)]
                .concat()
                .join("\n")
        };
        let text = match self {
            Self::Human => framed(message.human()),
            Self::Short => framed(message.short()),
            Self::Json => message.json(),
            Self::Kept(Kept(kept)) => {
                let place =
                    message.places.first().map(|(place, _)| (place.file.to_owned(), place.line));
                let own = KeptMessage {
                    is_error: message.level == "error",
                    text: message.short(),
                    place,
                };
                return kept
                    .lock()
                    .into_iter()
                    .zip([own])
                    .for_each(|(mut kept, own)| kept.push(own));
            }
        };
        let mut stream = anstream::stderr();
        // A message goes out in one write, so that those of a parallel `make` do not mix. The
        // stream would drop unwanted colours by itself, but with a write for each piece.
        let line = match stream.current_choice() {
            ColorChoice::Never => format!("{}\n", strip_str(&text)),
            _ => text + "\n",
        };
        // If standard error is closed, there is nobody left to tell.
        let _ = stream.write_all(line.as_bytes());
    }

    pub fn note(self, text: &str) {
        self.print(&Message::new("note", text));
    }

    pub fn diagnostics(self, diagnostics: &Diagnostics) -> Status {
        for diagnostic in diagnostics.iter() {
            self.print(&Message::of(diagnostic));
        }
        if diagnostics.omitted() > 0 {
            let [errors, warnings] =
                [Severity::Error, Severity::Warning].map(|severity| diagnostics.count(severity));
            let omitted = diagnostics.omitted();
            let text =
                format!("{omitted} more not shown (errors in all: {errors}; warnings: {warnings})");
            self.note(&text);
        }
        Status::of(diagnostics)
    }

    /// Prints the outcome's failure, if there is a failure.
    pub fn conclude(self, outcome: Outcome) -> Status {
        outcome.unwrap_or_else(|failure| {
            self.print(&Message {
                help: failure.help.as_deref(),
                ..Message::new("error", &failure.message)
                    .at(failure.place.as_deref().map(Place::from))
            });
            failure.status
        })
    }
}
