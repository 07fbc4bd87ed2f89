//! Source text: files, the expansions that are made from them, and the way back from an offset
//! to what the user wrote.

mod charset;
mod clean;
mod encoding;
mod expansion;
mod file;
mod map;
mod span;

pub use charset::{Charset, UnknownCharset};
pub use encoding::{Encoding, UnknownEncoding};
pub use expansion::Expansion;
pub use file::{FORM_FEED, Source, decode, first_line, line_end, line_start};
pub use map::{BufferId, Call, SourceMap};
pub use span::{SequencePoint, Span};
