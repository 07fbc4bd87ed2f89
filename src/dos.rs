//! The command string of the manual's chapter 9: `BINARY,LISTING,SYMBOLS<SOURCE,SOURCE`.

use std::ops::Range;

use pest::Parser;
use pest::iterators::Pair;

use grammar::{Grammar, Rule};

mod grammar {
    /// The grammar takes any text, leaving what it cannot place in `rest`.
    #[derive(pest_derive::Parser)]
    #[grammar_inline = r##"
command   = { SOI ~ "#"? ~ side ~ ("<" ~ side)? ~ rest }
side      = { field ~ ("," ~ field)* }
field     = { device? ~ name? ~ extension? ~ uic? ~ switch* }
device    = @{ ASCII_ALPHANUMERIC+ ~ ":" }
name      = @{ word }
extension = @{ "." ~ word? }
uic       = { "[" ~ number ~ "," ~ number ~ "]" }
switch    = ${ "/" ~ key ~ (":" ~ value)? }
key       = @{ ASCII_ALPHANUMERIC* }
value     = @{ ASCII_ALPHANUMERIC* }
number    = @{ ASCII_OCT_DIGIT{1,3} }
rest      = @{ ANY* }
word      = _{ (ASCII_ALPHANUMERIC | "$" | "_" | "-")+ }
WHITESPACE = _{ " " | "\t" }
"##]
    pub struct Grammar;
}

const OUTPUTS: usize = 3;
/// DOS could put an output off to a third pass.
const LAST_PASS: usize = 3;
const MAX_TAPES: usize = 32767;

/// A command string that has been parsed.
#[derive(Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Command {
    /// The binary, the listing and the symbol table; `None` for an empty field.
    pub outputs: [Option<FileSpec>; OUTPUTS],
    /// The sources, of which there is at least one.
    pub sources: Vec<FileSpec>,
    /// The `/37` switch.
    pub absolute_addressing: bool,
}

/// One field of a command: `dev:name.ext[uic]/switch`.
#[derive(Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileSpec {
    /// The field's bytes in the command string.
    pub span: Range<usize>,
    /// The device, without its colon.
    pub device: Option<String>,
    /// The file's name.
    pub name: Option<String>,
    /// The extension, with its dot. A dot alone means that the file has none.
    pub extension: Option<String>,
    /// The value of `/PASS`.
    pub pass: Option<usize>,
    /// The value of `/TAPES`.
    pub tapes: Option<usize>,
}

/// What is wrong with a command string, and where.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct Fault {
    /// The bytes of the command string that are at fault.
    pub span: Range<usize>,
    /// What is wrong with them.
    pub cause: String,
}

impl Fault {
    /// A result that has failed at `span`.
    ///
    /// # Errors
    ///
    /// Always.
    pub fn at<T>(span: Range<usize>, cause: impl Into<String>) -> Result<T, Self> {
        Err(Self { span, cause: cause.into() })
    }
}

impl std::str::FromStr for Command {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        parse(text)
    }
}

fn span(pair: &Pair<'_, Rule>) -> Range<usize> {
    let start = pair.as_span().start();
    start..start + pair.as_str().trim_end_matches([' ', '\t']).len()
}

fn parse(text: &str) -> Result<Command, Fault> {
    let parsed = Grammar::parse(Rule::command, text)
        .or_else(|error| Fault::at(0..0, error.variant.message()))?;
    let mut command = Command::default();
    let mut sides = 0;
    for part in parsed.flat_map(Pair::into_inner) {
        if part.as_rule() == Rule::rest {
            check_nothing_is_left(&part)?;
            continue;
        }
        for (index, pair) in part.into_inner().enumerate() {
            let at = span(&pair);
            match (sides, command.field(pair)?) {
                (0, _) if index >= OUTPUTS => {
                    return Fault::at(
                        at,
                        "there are only three outputs: binary, listing, symbol table",
                    );
                }
                (0, Some(FileSpec { tapes: Some(_), .. })) => {
                    return Fault::at(at, "/TAPES belongs on a source");
                }
                (0, field) => command.outputs[index] = field,
                (_, field) => command.sources.extend(field),
            }
        }
        sides += 1;
    }
    match sides {
        1 => Fault::at(text.len()..text.len(), "`<` and a source are missing"),
        _ if command.sources.is_empty() => {
            Fault::at(text.len()..text.len(), "a source is missing after `<`")
        }
        _ if command.sources.iter().all(|source| source.pass == Some(1)) => Fault::at(
            command.sources[0].span.clone(),
            "every source has /PASS:1, so pass 2 would have nothing to assemble",
        ),
        _ => Ok(command),
    }
}

fn check_nothing_is_left(rest: &Pair<'_, Rule>) -> Result<(), Fault> {
    let Some(first) = rest.as_str().chars().next() else { return Ok(()) };
    let at = span(rest).start..span(rest).start + first.len_utf8();
    match first {
        '[' => Fault::at(at, "a UIC is two octal numbers after the name, as in [1,1]"),
        '<' => Fault::at(at, "a command has only one `<`"),
        _ => Fault::at(
            at,
            format!("unexpected `{}`; a field is dev:name.ext[uic]/switch", first.escape_debug()),
        ),
    }
}

impl Command {
    fn field(&mut self, pair: Pair<'_, Rule>) -> Result<Option<FileSpec>, Fault> {
        let mut field = FileSpec { span: span(&pair), ..FileSpec::default() };
        for part in pair.into_inner() {
            let text = Some(part.as_str().trim_end_matches(':').to_owned());
            match part.as_rule() {
                Rule::device => field.device = text,
                Rule::name => field.name = text,
                Rule::extension if field.name.is_none() => {
                    return Fault::at(span(&part), "an extension needs a name before it");
                }
                Rule::extension => field.extension = text,
                Rule::switch => self.switch(&mut field, part)?,
                // A folder has no owners, so the UIC has nothing to choose.
                _ => {}
            }
        }
        Ok((field.device.is_some() || field.name.is_some()).then_some(field))
    }

    fn switch(&mut self, field: &mut FileSpec, switch: Pair<'_, Rule>) -> Result<(), Fault> {
        let at = span(&switch);
        let mut parts = switch.into_inner().map(|part| part.as_str().to_ascii_uppercase());
        let (key, value) = (parts.next().unwrap_or_default(), parts.next());
        let is = |name: &str| key.len() >= 2 && name.starts_with(&key);
        let (name, setting, most) = match (key.as_str(), &value) {
            ("37", None) => {
                self.absolute_addressing = true;
                return Ok(());
            }
            ("37", Some(_)) => return Fault::at(at, "/37 takes no value"),
            _ if is("PASS") => ("PASS", &mut field.pass, LAST_PASS),
            _ if is("TAPES") => ("TAPES", &mut field.tapes, MAX_TAPES),
            _ => {
                return Fault::at(
                    at,
                    format!("unknown switch /{key}; there are /PASS:n, /TAPES:n and /37"),
                );
            }
        };
        let Some(number) =
            value.and_then(|value| value.parse().ok()).filter(|number| (1..=most).contains(number))
        else {
            return Fault::at(
                at,
                format!("/{name} needs a number from 1 to {most}, as in /{name}:1"),
            );
        };
        match setting.replace(number) {
            None => Ok(()),
            Some(_) => Fault::at(at, format!("/{name} is given twice")),
        }
    }
}
