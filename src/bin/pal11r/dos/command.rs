//! The command string of the manual's chapter 9: `BINARY,LISTING,SYMBOLS<SOURCE,SOURCE`.

use std::ops::Range;

use pest::Parser;
use pest::iterators::Pair;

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
struct Grammar;

const OUTPUTS: usize = 3;
/// DOS could put an output off to a third pass.
const LAST_PASS: usize = 3;
const MOST_TAPES: usize = 32767;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Command {
    /// The binary, the listing and the symbol table; `None` for a null field.
    pub outputs: [Option<FileSpec>; OUTPUTS],
    pub sources: Vec<FileSpec>,
    /// The `/37` switch.
    pub absolute_addressing: bool,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct FileSpec {
    pub span: Range<usize>,
    /// Without its colon.
    pub device: Option<String>,
    pub name: Option<String>,
    /// With its dot. A dot alone means that the file has none.
    pub extension: Option<String>,
    pub pass: Option<usize>,
    pub tapes: Option<usize>,
}

/// What is wrong with a command string, and where.
#[derive(Debug, PartialEq, Eq)]
pub struct Fault {
    pub span: Range<usize>,
    pub cause: String,
}

pub fn fault<T>(span: Range<usize>, cause: impl Into<String>) -> Result<T, Fault> {
    Err(Fault { span, cause: cause.into() })
}

fn span(pair: &Pair<'_, Rule>) -> Range<usize> {
    let start = pair.as_span().start();
    start..start + pair.as_str().trim_end_matches([' ', '\t']).len()
}

pub fn parse(text: &str) -> Result<Command, Fault> {
    let parsed = Grammar::parse(Rule::command, text)
        .or_else(|error| fault(0..0, error.variant.message()))?;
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
                    return fault(
                        at,
                        "there are only three outputs: binary, listing, symbol table",
                    );
                }
                (0, Some(FileSpec { tapes: Some(_), .. })) => {
                    return fault(at, "/TAPES belongs on a source");
                }
                (0, field) => command.outputs[index] = field,
                (_, field) => command.sources.extend(field),
            }
        }
        sides += 1;
    }
    match sides {
        1 => fault(text.len()..text.len(), "`<` and a source are missing"),
        _ if command.sources.is_empty() => {
            fault(text.len()..text.len(), "a source is missing after `<`")
        }
        _ if command.sources.iter().all(|source| source.pass == Some(1)) => fault(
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
        '[' => fault(at, "a UIC is two octal numbers after the name, as in [1,1]"),
        '<' => fault(at, "a command has only one `<`"),
        _ => fault(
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
                    return fault(span(&part), "an extension needs a name before it");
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
            ("37", Some(_)) => return fault(at, "/37 takes no value"),
            _ if is("PASS") => ("PASS", &mut field.pass, LAST_PASS),
            _ if is("TAPES") => ("TAPES", &mut field.tapes, MOST_TAPES),
            _ => {
                return fault(
                    at,
                    format!("unknown switch /{key}; there are /PASS:n, /TAPES:n and /37"),
                );
            }
        };
        let Some(number) =
            value.and_then(|value| value.parse().ok()).filter(|number| (1..=most).contains(number))
        else {
            return fault(at, format!("/{name} needs a number from 1 to {most}, as in /{name}:1"));
        };
        match setting.replace(number) {
            None => Ok(()),
            Some(_) => fault(at, format!("/{name} is given twice")),
        }
    }
}
