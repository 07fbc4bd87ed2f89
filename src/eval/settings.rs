//! What decides the meaning of a statement, apart from the symbols.

use crate::isa::{self, Language, Switch};
use crate::radix50::Name;
use crate::source::Charset;

/// Why a line is being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PassKind {
    /// Pass 1: only sizes and definitions count, and nothing is said.
    Sizing,
    /// Pass 1 of a source that pass 2 will not read, so its faults are reported now.
    Checking,
    /// Pass 2, which makes the code.
    Final,
}

pub struct Settings {
    pub language: Language,
    pub pass: PassKind,
    /// All of the usual register names stand where the program has not defined them.
    pub registers: bool,
    /// The character set that text is stored in, if one has been named.
    pub charset: Option<Charset>,
    pub switches: Switches,
}

/// A bit for each switch that is on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Switches(u32);

impl Switches {
    pub fn is_on(self, switch: Switch) -> bool {
        self.0 >> switch as u8 & 1 == 1
    }
}

/// These start on even in a dialect that has no names for them.
const LISTING_PARTS: [Switch; 7] = [
    Switch::ListLineNumbers,
    Switch::ListAddresses,
    Switch::ListCode,
    Switch::ListSource,
    Switch::ListComments,
    Switch::ListSymbols,
    Switch::ListContents,
];

impl Settings {
    /// As they are when a pass starts.
    pub fn new(language: Language, registers: bool) -> Self {
        let mut settings = Self {
            language,
            pass: PassKind::Sizing,
            registers,
            charset: None,
            switches: Switches::default(),
        };
        language
            .table()
            .on
            .iter()
            .chain(&LISTING_PARTS)
            .for_each(|&switch| settings.set(switch, true));
        settings
    }

    pub fn is_on(&self, switch: Switch) -> bool {
        self.switches.is_on(switch)
    }

    pub fn set(&mut self, switch: Switch, is_on: bool) {
        self.switches.0 = self.switches.0 & !(1 << switch as u8) | u32::from(is_on) << switch as u8;
    }

    /// The register that the dialect gives this name, which a program cannot change.
    pub fn fixed_register(&self, name: Name) -> Option<u16> {
        let is_fixed =
            self.is_on(Switch::Registers) && self.language.table().registers.contains(&name);
        if is_fixed { isa::register_named(name) } else { None }
    }
}
