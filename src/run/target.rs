//! The program that is to run, and all that is known of it beforehand.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use super::sites::{self, Site};
use crate::diagnostic::Diagnostics;
use crate::disassemble::{self, Decoded};
use crate::image::{Format, Image};
use crate::isa::Isa;
use crate::model::Program;
use crate::rt11;

const USUAL_START: u16 = 0o1000;

pub struct Target {
    pub image: Image,
    /// Empty for a load file.
    pub model: Program,
    /// The sets in which its words are read as instructions.
    pub isa: Isa,
    sites: OnceCell<BTreeMap<u16, Vec<Site>>>,
    instructions: OnceCell<Vec<(u16, Decoded)>>,
}

impl Target {
    pub fn new(image: Image, model: Program, isa: Isa) -> Self {
        Self {
            image,
            model,
            isa: isa.union(Isa::all()),
            sites: OnceCell::new(),
            instructions: OnceCell::new(),
        }
    }

    /// Warnings about what the simulator cannot load.
    pub fn check(&self) -> Diagnostics {
        self.image.without_file().check(Format::Simh)
    }

    fn site_table(&self) -> &BTreeMap<u16, Vec<Site>> {
        self.sites.get_or_init(|| sites::of(&self.model))
    }

    /// In the order of their addresses, from `address` up.
    pub(crate) fn sites_from(&self, address: u16) -> impl Iterator<Item = &Site> {
        self.site_table().range(address..).flat_map(|(_, sites)| sites)
    }

    /// The first instruction of the sources, unless a new stretch of code begins at the usual start.
    /// A load file has only its lowest word above the vectors to offer.
    pub fn first_instruction(&self) -> Option<u16> {
        let in_root = self.sites_from(0).filter(|site| site.segment == 0);
        match in_root.min_by_key(|site| (site.module, &site.path, site.address)) {
            Some(site) if site.address < USUAL_START && self.begins_stretch(USUAL_START) => {
                Some(USUAL_START)
            }
            Some(site) => Some(site.address),
            None if self.model.modules().is_empty() => {
                let mut addresses = self.instructions().iter().map(|&(address, _)| address);
                addresses
                    .clone()
                    .find(|&address| address >= Image::VECTORS_END)
                    .or(addresses.next())
            }
            None => None,
        }
    }

    fn begins_stretch(&self, address: u16) -> bool {
        self.site_table().contains_key(&address) && self.image.word(address - 2).is_none()
    }

    /// Each instruction of the sources, and each other word that may be an instruction.
    pub(crate) fn instructions(&self) -> &[(u16, Decoded)] {
        self.instructions.get_or_init(|| {
            let is_unknown = |&address: &u16| self.model.statement_at(address).is_none();
            let others =
                self.image.addresses().filter(|address| address % 2 == 0).filter(is_unknown);
            let others = others.filter_map(|address| {
                Some((address, disassemble::decode(&self.image, address, self.isa)?))
            });
            let own =
                self.sites_from(0).filter_map(|site| Some((site.address, self.decode(site)?)));
            own.chain(others).collect()
        })
    }

    fn decode(&self, site: &Site) -> Option<Decoded> {
        let mut read =
            |address: u16| match self.model.layout()?.segments.get(site.segment.wrapping_sub(1)) {
                None => self.image.word(address),
                Some(segment) => self
                    .image
                    .overlay_word(segment.number, address.wrapping_sub(segment.address as u16)),
            };
        disassemble::decode_with(&mut read, site.address, self.isa)
    }

    pub(crate) fn addresses_of(&self, is_wanted: impl Fn(&Decoded) -> bool) -> BTreeSet<u16> {
        self.instructions()
            .iter()
            .filter(|(_, decoded)| is_wanted(decoded))
            .map(|&(address, _)| address)
            .collect()
    }

    /// Whether the program makes requests of RT-11, and has no handler of its own for them.
    pub(crate) fn needs_monitor(&self) -> bool {
        let is_request = |decoded: &Decoded| {
            decoded.instruction.vector == Some(rt11::VECTOR)
                && decoded.words[0] as u8 >= rt11::FIRST_WITHOUT_CHANNEL
        };
        let sets_vector = |decoded: &Decoded| {
            decoded.stored().and_then(|operand| operand.fixed_address()) == Some(rt11::VECTOR)
        };
        let has_handler = self
            .image
            .word(rt11::VECTOR)
            .is_some_and(|handler| handler != 0 && handler != rt11::VECTOR + 2);
        let has_requests =
            !self.addresses_of(is_request).is_empty() || self.image.overlay_word(1, 0).is_some();
        has_requests && !has_handler && self.addresses_of(sets_vector).is_empty()
    }

    /// `address` in octal, with its file and line if it has a source.
    pub(crate) fn describe(&self, address: u16) -> String {
        match self.model.statement_at(address).map(|statement| statement.location()) {
            Some(location) => format!("{address:06o} ({}:{})", location.file, location.line),
            None => format!("{address:06o}"),
        }
    }

    /// As `LABEL [ADDRESS]=VALUE`.
    pub fn describe_store(&self, address: u16, value: u16, is_byte: bool) -> String {
        let label = self.label(address, 0).map(|label| format!("{label} ")).unwrap_or_default();
        format!("{label}[{address:06o}]={value:0digits$o}", digits = if is_byte { 3 } else { 6 })
    }

    /// `address` as a label, or as a label and an offset, if it is in or just after the program.
    pub fn label(&self, address: u16, segment: usize) -> Option<String> {
        let is_in_segment = |value: u16| {
            self.sites_from(value)
                .take_while(|site| site.address == value)
                .any(|site| site.segment == segment)
        };
        let symbol = match self
            .sites_from(address)
            .find(|site| site.address == address && site.segment == segment && segment > 0)
        {
            Some(site) => {
                let labels = self.model.modules()[site.module]
                    .symbols()
                    .filter(|symbol| symbol.is_label() && !symbol.is_local());
                let below = labels.filter(|symbol| {
                    symbol
                        .linked_value()
                        .is_some_and(|value| value <= address && is_in_segment(value))
                });
                below.max_by_key(|symbol| symbol.linked_value())?
            }
            None => self.model.symbol_at(address)?,
        };
        let offset = address - symbol.linked_value()?;
        let is_near = offset == 0
            || self.model.layout().is_some_and(|layout| u64::from(address) < layout.high)
            || self.model.statement_at(address).is_some();
        is_near.then(|| disassemble::past(&symbol.name(), offset))
    }
}
