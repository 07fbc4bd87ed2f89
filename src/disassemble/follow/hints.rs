//! The file in which a user says what is known of a program.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::diagnostic::{Diagnostics, Location, Severity};
use crate::disassemble::decode::Decoded;
use crate::disassemble::{Marks, source};
use crate::image::{Image, System};
use crate::isa::{self, Dialect, Isa, Language, Permanent};
use crate::radix50::{self, NAME_LENGTH, Name};
use crate::source::Source;

/// The vectors and the device registers.
const STANDARD_NAMES: &str = include_str!("../../../spec/addresses.txt");

const RT11_NAMES: &str = include_str!("../../../spec/rt11-addresses.txt");
const BK_NAMES: &str = include_str!("../../../spec/bk-addresses.txt");
const FORMS: &str = "a hint is `entry ADDRESS [NAME]`, `name ADDRESS NAME`, `comment ADDRESS TEXT`, `table LOW:HIGH`, \
                     `text LOW:HIGH`, `data LOW:HIGH`, or `arguments ROUTINE COUNT`";

/// What a user knows of a program, for [`disassemble_following`](crate::disassemble_following).
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// The parts that are not code.
    pub marks: Marks,
    pub(super) entries: Vec<u16>,
    pub(super) names: BTreeMap<u16, Named>,
    pub(super) comments: BTreeMap<u16, Vec<String>>,
    /// Dispatch tables.
    pub(super) tables: Vec<RangeInclusive<u16>>,
    arguments: Vec<(Callee, Arguments)>,
    /// Each hint that is of use only if the image loads its address.
    needs: Vec<(Need, RangeInclusive<u16>, Location)>,
}

#[derive(Clone, Debug)]
pub struct Named {
    pub name: String,
    pub meaning: String,
}

#[derive(Clone, Copy, Debug)]
enum Callee {
    Routine(u16),
    /// A trap whose word has these bits under this mask.
    Trap {
        bits: u16,
        mask: u16,
    },
}

/// What follows a call or a trap.
#[derive(Clone, Copy, Debug)]
pub enum Arguments {
    Words(u16),
    /// A string that ends with a zero byte.
    Text,
    NoReturn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Need {
    Code,
    Bytes,
    BytesOrName,
}

impl Hints {
    /// Reads a file of hints, which `docs/restoring.md` describes.
    ///
    /// # Errors
    ///
    /// One for each line that is no hint.
    pub fn parse(source: &Source) -> Result<Self, Diagnostics> {
        if let Some(cause) = source.size_fault() {
            let mut errors = Diagnostics::default();
            errors.add(Severity::Error, format_args!("{cause}"));
            return Err(errors);
        }
        let (mut hints, mut errors) = (Self::default(), Diagnostics::default());
        for (line, text) in (1..).zip(source.text().lines()) {
            let file = source.name().to_owned();
            let location =
                Location { file, line, column: 1, text: text.into(), range: 0..text.len() };
            if let Err(cause) = hints.add(&location)
                && let Some(error) = errors.add(Severity::Error, format_args!("{cause}"))
            {
                (error.location, error.help) = (Some(location), Some(FORMS.into()));
            }
        }
        if errors.has_errors() { Err(errors) } else { Ok(hints) }
    }

    /// Hints that give only these entry points.
    #[doc(hidden)]
    pub fn of_entry_points(entries: Vec<u16>) -> Self {
        Self { entries, ..Self::default() }
    }

    fn add(&mut self, location: &Location) -> Result<(), String> {
        let (hint, meaning) = location.text.split_once([';', '#']).unwrap_or((&location.text, ""));
        let hint = hint.to_ascii_lowercase();
        let words: Vec<_> = hint.split_whitespace().collect();
        let mut need = |need: Need, range: RangeInclusive<u16>| {
            self.needs.push((need, range.clone(), location.clone()));
            range
        };
        match words[..] {
            [] => {}
            ["entry", address, ref name @ ..] if name.len() <= 1 => {
                let address = octal(address)?;
                need(Need::Code, address..=address);
                self.entries.push(address);
                name.iter().try_for_each(|name| self.add_name(address, name, meaning))?;
            }
            ["name", address, name] => self.add_name(octal(address)?, name, meaning)?,
            ["comment", address, ..] => {
                let text = location.text.trim_start()["comment".len()..].trim_start()
                    [address.len()..]
                    .trim();
                let address = octal(address)?;
                need(Need::BytesOrName, address..=address);
                self.comments.entry(address).or_default().push(text.replace(char::is_control, " "));
            }
            ["table", addresses] => self.tables.push(need(Need::Bytes, range(addresses)?)),
            ["text", addresses] => self.marks.text.push(need(Need::Bytes, range(addresses)?)),
            ["data", addresses] => self.marks.data.push(need(Need::Bytes, range(addresses)?)),
            ["arguments", ref callee @ .., count] if matches!(callee.len(), 1 | 2) => {
                self.arguments.push((self.callee(callee)?, arguments(count)?));
            }
            [
                kind @ ("entry" | "name" | "comment" | "table" | "text" | "data" | "arguments"),
                ..,
            ] => {
                return Err(format!("this `{kind}` has too few words or too many"));
            }
            [other, ..] => return Err(format!("`{other}` is no kind of hint")),
        }
        Ok(())
    }

    fn add_name(&mut self, address: u16, name: &str, meaning: &str) -> Result<(), String> {
        let name = name.to_ascii_uppercase();
        let is_name = name.bytes().all(radix50::holds)
            && !name.starts_with(|c: char| c.is_ascii_digit())
            && name != ".";
        if !is_name || name.len() > NAME_LENGTH {
            return Err(format!(
                "`{name}` is not a name of up to six letters, digits, dots and dollar signs"
            ));
        }
        let is_made_up =
            |other: u16| other != address && source::made_up_labels(other).contains(&name);
        let other = self.names.iter().find(|&(&at, it)| (at == address) != (it.name == name));
        if permanent(&name).is_some() || isa::register_named(Name::new(&name)).is_some() {
            return Err(format!(
                "`{name}` is the name of an instruction, a directive or a register"
            ));
        } else if octal(&name[1..]).is_ok_and(|low| is_made_up(low) || is_made_up(low | 1 << 15)) {
            return Err(format!("`{name}` is kept for the label of another address"));
        } else if let Some((at, other)) = other {
            return Err(format!("{at:06o} is already named `{}`", other.name));
        }
        self.names.insert(
            address,
            Named { name, meaning: meaning.trim().replace(char::is_control, " ") },
        );
        Ok(())
    }

    /// A routine's address or name, or a trap's mnemonic and perhaps its code.
    fn callee(&self, words: &[&str]) -> Result<Callee, String> {
        let trap = match permanent(words[0]) {
            Some(Permanent::Instruction(id)) => Some(id.get()).filter(|row| row.vector.is_some()),
            _ => None,
        };
        let named = self.names.iter().find(|(_, it)| it.name.eq_ignore_ascii_case(words[0]));
        match (trap, &words[1..]) {
            (Some(row), []) => Ok(Callee::Trap { bits: row.opcode, mask: row.mask }),
            (Some(row), [code]) => match (row.fields, octal(code)?) {
                ([field], code) if code <= field.largest() => {
                    Ok(Callee::Trap { bits: row.opcode | field.place(code), mask: u16::MAX })
                }
                _ => Err(format!("`{}` has no code {code}", row.name)),
            },
            (None, []) if let Some((&address, _)) = named => Ok(Callee::Routine(address)),
            (None, []) if let Ok(address) = octal(words[0]) => Ok(Callee::Routine(address)),
            _ => Err(format!(
                "`{}` is not an address, a trap, or a name that an earlier hint gives",
                words.join(" ")
            )),
        }
    }

    /// A hint for one code of a trap wins over one for all, and otherwise the last wins.
    pub(super) fn arguments_after(&self, decoded: &Decoded) -> Option<Arguments> {
        let fitting = self.arguments.iter().filter_map(|&(callee, arguments)| match callee {
            Callee::Routine(address) => {
                (decoded.target() == Some(address)).then_some((0, arguments))
            }
            Callee::Trap { bits, mask } => {
                (decoded.words[0] & mask == bits).then_some((mask, arguments))
            }
        });
        fitting.max_by_key(|&(mask, _)| mask).map(|(_, arguments)| arguments)
    }

    pub(super) fn names_with_standard_ones(&self, system: Option<System>) -> BTreeMap<u16, Named> {
        let systems = match system {
            Some(System::Rt11) => RT11_NAMES,
            Some(System::Bk) => BK_NAMES,
            None => "",
        };
        let files = [STANDARD_NAMES, systems]
            .into_iter()
            .filter_map(|text| Self::parse(&Source::new("", text)).ok());
        let mut names: BTreeMap<_, _> = files.flat_map(|hints| hints.names).collect();
        names.retain(|_, standard| self.names.values().all(|own| own.name != standard.name));
        names.extend(self.names.clone());
        names
    }

    /// A warning for each hint that can have no effect on `image`.
    pub(crate) fn check(&self, image: &Image) -> Diagnostics {
        let mut warnings = Diagnostics::default();
        let not_code = || self.marks.data.iter().chain(&self.marks.text).chain(&self.tables);
        for (need, range, location) in &self.needs {
            let address = *range.start();
            let cause = match need {
                Need::BytesOrName if self.names.contains_key(&address) => continue,
                _ if range.clone().all(|address| image.byte(address).is_none()) => {
                    "the image has no byte there"
                }
                Need::Code if image.instruction(address).is_none() => {
                    "there is no instruction there"
                }
                Need::Code if not_code().any(|range| range.contains(&address)) => {
                    "that address is marked as data"
                }
                _ => continue,
            };
            if let Some(warning) =
                warnings.add(Severity::Warning, format_args!("this hint has no effect: {cause}"))
            {
                warning.location = Some(location.clone());
            }
        }
        warnings
    }
}

fn permanent(name: &str) -> Option<Permanent> {
    Language::new(Dialect::default(), Isa::all()).lookup_text(name)
}

fn octal(text: &str) -> Result<u16, String> {
    u16::from_str_radix(text, 8)
        .map_err(|_| format!("`{text}` is not an octal number from 0 to 177777"))
}

/// `LOW:HIGH` stops before HIGH, as on the command line.
fn range(text: &str) -> Result<RangeInclusive<u16>, String> {
    let (low, high) = text.split_once(':').ok_or_else(|| format!("`{text}` is not LOW:HIGH"))?;
    let last = if high == "200000" { Some(u16::MAX) } else { octal(high)?.checked_sub(1) };
    let low = octal(low)?;
    last.filter(|&last| low <= last)
        .map(|last| low..=last)
        .ok_or_else(|| format!("in `{text}`, HIGH is not above LOW"))
}

fn arguments(text: &str) -> Result<Arguments, String> {
    match text {
        "text" => Ok(Arguments::Text),
        "noreturn" => Ok(Arguments::NoReturn),
        _ => text
            .trim_end_matches('.')
            .parse::<u8>()
            .map(|count| Arguments::Words(count.into()))
            .map_err(|_| {
                format!("`{text}` is not a decimal count of words up to 255, `text` or `noreturn`")
            }),
    }
}
