//! All the text of one assembly, laid end to end so that one number names any place in it.

use super::expansion::Expansion;
use super::file::Source;
use super::span::Span;
use crate::diagnostic::{Location, Related};
use crate::limits::LINE_LENGTH;

/// How many bytes of a line a [`Location`] keeps after its span.
const CONTEXT: usize = 200;

/// How many calls are shown at each end of a long chain.
const CALLS_SHOWN: usize = 5;

const FEW: usize = 4;

/// Text is only ever added, so a span stays good.
#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    buffers: Vec<Buffer>,
    /// Their first offsets, close together for searching.
    bases: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BufferId(usize);

#[derive(Clone, Debug)]
struct Buffer {
    content: Content,
    call: Option<Call>,
}

#[derive(Clone, Debug)]
enum Content {
    File(Source),
    Expansion(Expansion),
}

/// The statement that brought a buffer in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Call {
    /// The span is the macro's name.
    Macro(Span),
    /// The span is the directive's name.
    Directive(Span),
}

impl Call {
    pub fn span(self) -> Span {
        let (Self::Macro(span) | Self::Directive(span)) = self;
        span
    }
}

impl Buffer {
    fn text(&self) -> &str {
        match &self.content {
            Content::File(source) => source.text(),
            Content::Expansion(expansion) => expansion.text(),
        }
    }
}

impl SourceMap {
    pub fn add_file(&mut self, source: Source, call: Option<Call>) -> BufferId {
        self.add(Content::File(source), call)
    }

    pub fn add_expansion(&mut self, expansion: Expansion, call: Call) -> BufferId {
        self.add(Content::Expansion(expansion), Some(call))
    }

    fn add(&mut self, content: Content, call: Option<Call>) -> BufferId {
        let (id, base) = (BufferId(self.buffers.len()), self.size() as u32);
        self.buffers.push(Buffer { content, call });
        self.bases.push(base);
        id
    }

    /// The first offset that is not in use. A gap gives the end of each buffer one of its own.
    pub fn size(&self) -> usize {
        let last = self.bases.last().zip(self.buffers.last());
        last.map_or(0, |(&base, buffer)| base as usize + buffer.text().len() + 1)
    }

    pub fn buffer_at(&self, offset: u32) -> BufferId {
        // However many expansions there are, the newest one and the module's own few sources are asked for most.
        if self.bases.last().is_some_and(|&base| offset >= base) {
            return BufferId(self.bases.len() - 1);
        }
        let count = if self.bases.get(FEW).is_some_and(|&base| offset < base) {
            FEW
        } else {
            self.bases.len()
        };
        BufferId(self.bases[..count].partition_point(|&base| base <= offset) - 1)
    }

    /// A buffer's first offset, and its text.
    pub fn buffer(&self, id: BufferId) -> (u32, &str) {
        (self.bases[id.0], self.buffers[id.0].text())
    }

    /// The text of its buffer before `offset`, and from there on.
    pub fn around(&self, offset: u32) -> (&str, &str) {
        let (base, text) = self.buffer(self.buffer_at(offset));
        text.split_at((offset - base) as usize)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.around(span.start).1[..span.len()]
    }

    /// The calls that led to `span`, from the innermost out.
    pub fn calls(&self, span: Span) -> impl Iterator<Item = Call> {
        let call_of = |span: Span| self.buffers[self.buffer_at(span.start).0].call;
        std::iter::successors(call_of(span), move |call| call_of(call.span()))
    }

    /// Where an expansion got `span` from; or else the file that it is in, and its place there.
    fn origin(&self, span: Span) -> Result<(Span, Option<Span>), (&Source, usize, usize)> {
        let BufferId(index) = self.buffer_at(span.start);
        let (start, end) = (span.start - self.bases[index], span.end - self.bases[index]);
        match &self.buffers[index].content {
            Content::File(source) => Err((source, start as usize, end as usize)),
            Content::Expansion(expansion) => Ok(expansion.origin(start, end)),
        }
    }

    /// If `span` is an argument's text in an expansion, the parameter that it replaces.
    fn parameter(&self, span: Span) -> Option<Span> {
        let (body, argument) = self.origin(span).ok()?;
        argument.map(|_| body)
    }

    /// The places that lead to `span`: the parameter that it replaces, and then each call.
    pub fn trace_back(&self, span: Span) -> Vec<Related> {
        let related = |span: Span, message: String, is_call: bool| Related {
            location: self.locate(span),
            message,
            is_call,
        };
        let mut places = Vec::from_iter(
            self.parameter(span)
                .map(|span| related(span, "the argument is used here".into(), false)),
        );
        let calls: Vec<_> = self.calls(span).collect();
        let hidden = CALLS_SHOWN..calls.len().saturating_sub(CALLS_SHOWN);
        for (index, &call) in calls.iter().enumerate().filter(|(index, _)| !hidden.contains(index))
        {
            let mut message = match call {
                Call::Macro(name) => format!("in this call of `{}`", self.text(name)),
                Call::Directive(name) => format!("brought in by this `{}`", self.text(name)),
            };
            if index == hidden.end && !hidden.is_empty() {
                message += &format!(", through {} more", hidden.len());
            }
            places.push(related(call.span(), message, true));
        }
        places
    }

    /// The file in which the user wrote `span`, and the range there.
    fn written(&self, mut span: Span) -> (&Source, usize, usize) {
        loop {
            match self.origin(span) {
                Ok((body, argument)) => span = argument.unwrap_or(body),
                Err(place) => return place,
            }
        }
    }

    /// The name of the file in which the user wrote the text at `offset`, and its offset there.
    pub fn written_at(&self, offset: u32) -> (&str, usize) {
        let (source, offset, _) = self.written(Span::at(offset));
        (source.name(), offset)
    }

    /// Whether `span` stands in a file just as it is, rather than being joined from pieces or made up.
    pub fn is_written_whole(&self, span: Span) -> bool {
        let (source, start, end) = self.written(span);
        source.text().get(start..end).is_some_and(|text| text.eq_ignore_ascii_case(self.text(span)))
    }

    pub fn file_at(&self, offset: u32) -> &Source {
        self.written(Span::at(offset)).0
    }

    /// The file's name and the line's number.
    pub fn line(&self, offset: u32) -> (&str, usize) {
        let (source, offset, _) = self.written(Span::at(offset));
        (source.name(), source.line_at(offset).0)
    }

    pub fn locate(&self, span: Span) -> Location {
        let (source, start, end) = self.written(span);
        let (text, (line, line_start)) = (source.text(), source.line_at(start));
        let first = text.ceil_char_boundary(line_start.max(start.saturating_sub(LINE_LENGTH)));
        let after = &text[start..text.floor_char_boundary(end + CONTEXT)];
        let last = start + after.find('\n').unwrap_or(after.len());
        Location {
            file: source.name().to_owned(),
            line,
            column: text[line_start..start].chars().count() + 1,
            text: text[first..last].to_owned(),
            range: start - first..end.min(last) - first,
        }
    }
}
