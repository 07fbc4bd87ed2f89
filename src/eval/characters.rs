//! The bytes for characters beyond ASCII, in text and in character constants.

use super::evaluator::Evaluator;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::Feature;
use crate::report::{faults, help};
use crate::source::Span;

impl Evaluator<'_> {
    /// The bytes to store for the character at `offset`. One that cannot be stored is reported.
    pub fn encode(&mut self, character: char, offset: u32) -> Option<Vec<u8>> {
        let (span, file) =
            (Span::within(offset, 0..character.len_utf8()), self.sources.file_at(offset));
        let own = file.charset().filter(|_| self.has(Feature::EightBitText));
        let Some(charset) = self.settings.charset.or(own) else {
            if self.has(Feature::Utf8Text) && character != char::REPLACEMENT_CHARACTER {
                return Some(character.to_string().into());
            }
            faults::unstorable_character(character, span, self.sources, self.report);
            return None;
        };
        let byte = charset.encode(character);
        if byte.is_none() {
            let cause = format_args!("{charset} has no {}", help::Character(character));
            self.report.error(Flag::I, span, cause).help(match file.code_page_is_guessed() {
                true => "the file was read as Windows-1252; name its encoding with --encoding, so that --charset can convert it",
                false => "name another character set with --charset",
            });
        }
        byte.map(|byte| vec![byte])
    }

    /// The value of the character constant at `span`, which has a character beyond ASCII.
    #[cold]
    pub(super) fn character_constant(&mut self, span: Span) -> Value {
        let mut word = 0;
        for (at, character) in
            self.sources.text(span).char_indices().skip(1).collect::<Vec<_>>().into_iter().rev()
        {
            let bytes = if character.is_ascii() {
                Some(vec![character as u8])
            } else {
                self.encode(character, span.start + at as u32)
            };
            match bytes.as_deref() {
                Some(&[byte]) => word = word << 8 | u16::from(byte),
                Some(_) => {
                    faults::unstorable_character(character, span, self.sources, self.report);
                    return Value::ERROR;
                }
                None => return Value::ERROR,
            }
        }
        Value::absolute(word)
    }
}
