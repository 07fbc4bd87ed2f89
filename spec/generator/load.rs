//! Merges the spec files into one [`Spec`].

use super::error::{Origin, SpecError};
use super::files::{BASE_SET, SpecFile};
use super::model::{Class, Field, Set, Spec};
use super::schema::{self, Document, Entry, Machine, entries};
use super::vocabulary::FieldKind;
use super::{check, dialect};

/// The assembler keeps a choice of sets in the bits of a `u64`.
const MAX_SETS: usize = 64;

impl Spec {
    /// Loads and checks `files`, of which the first must be the base set.
    pub fn load(files: &[SpecFile]) -> Result<Self, SpecError> {
        let Some(base) = files.first().filter(|file| file.stem == BASE_SET) else {
            return Err(SpecError::new(format!("spec/{BASE_SET}.toml is missing")));
        };
        let (dialects, files): (Vec<_>, Vec<_>) =
            files.iter().cloned().partition(|file| file.dialect().is_some());
        let documents = files.iter().map(schema::parse).collect::<Result<Vec<Document>, _>>()?;
        let mut spec = Self::from_base(base, &documents[0])?;
        // Any file may use the classes and models of any other, so those come first.
        for (file, document) in files.iter().zip(&documents) {
            spec.models.extend(entries(file, &document.model));
            for class in entries(file, &document.class) {
                spec.add_class(file, class)?;
            }
        }
        for (file, document) in files.iter().zip(&documents) {
            spec.add_set(file, document)?;
        }
        check::all(&spec, &Origin::new(base, 0))?;
        dialect::add_all(&mut spec, &dialects)?;
        spec.warnings = check::warnings(&spec);
        Ok(spec)
    }

    fn from_base(file: &SpecFile, document: &Document) -> Result<Self, SpecError> {
        let Some(machine) = &document.machine else {
            return Err(Origin::new(file, 0).error("the [machine] table is missing"));
        };
        let Machine { register_bits, address_bits, .. } = *machine.get_ref();
        Origin::new(file, machine.span().start).require(
            register_bits < address_bits && address_bits <= 8,
            format_args!("an address needs more bits than a register, and at most 8"),
        )?;
        Ok(Self {
            machine: *machine.get_ref(),
            sets: Vec::new(),
            classes: Vec::new(),
            instructions: Vec::new(),
            directives: entries(file, &document.directive),
            extras: Vec::new(),
            dialects: Vec::new(),
            modes: entries(file, &document.mode),
            registers: entries(file, &document.register),
            models: Vec::new(),
            warnings: Vec::new(),
        })
    }

    fn add_class(&mut self, file: &SpecFile, class: Entry<schema::Class>) -> Result<(), SpecError> {
        let fields = class
            .value
            .operands
            .iter()
            .map(|field| self.field(field.get_ref(), Origin::new(file, field.span().start)));
        let fields = fields.collect::<Result<_, _>>()?;
        let Entry { name, origin, value } = class;
        self.classes.push(Class { name, origin, pst_class: value.pst_class, fields });
        Ok(())
    }

    fn field(&self, field: &schema::Field, origin: Origin) -> Result<Field, SpecError> {
        let &schema::Field { kind, shift, bits, registers, optional, floating } = field;
        let Machine { register_bits, address_bits, .. } = self.machine;
        let (default, allowed) = match kind {
            FieldKind::Address => (Some(address_bits), address_bits..=address_bits),
            FieldKind::Register => (Some(register_bits), 1..=register_bits),
            _ => (None, 1..=15),
        };
        let bits = bits.or(default).ok_or_else(|| origin.error("this field needs `bits`"))?;
        origin.require(
            allowed.contains(&bits),
            format_args!("`bits` must be from {} to {} here", allowed.start(), allowed.end()),
        )?;
        origin.require(
            u16::from(shift) + u16::from(bits) <= 16,
            format_args!("this field reaches past bit 15"),
        )?;
        let most = 1 << bits.min(register_bits);
        let registers = registers.unwrap_or(most);
        origin.require(
            (1..=most).contains(&registers),
            format_args!("`registers` must be from 1 to {most}"),
        )?;
        Ok(Field { origin, kind, shift, bits, registers, optional, floating })
    }

    fn add_set(&mut self, file: &SpecFile, document: &Document) -> Result<(), SpecError> {
        let (name, top) = (file.stem.to_ascii_lowercase(), Origin::new(file, 0));
        let plain = name.bytes().all(|c| c.is_ascii_alphanumeric() || b"-_".contains(&c));
        top.require(
            plain && name != "all" && self.sets.iter().all(|set| set.name != name),
            format_args!("`{name}` cannot name a set: name the file with a new word of letters, digits, - and _"),
        )?;
        top.require(self.sets.len() < MAX_SETS, format_args!("more than {MAX_SETS} sets"))?;
        let keys = document.directive.keys().chain(document.mode.keys());
        let mut base_only = (keys.chain(document.register.keys()).map(|key| key.span()))
            .chain(document.machine.iter().map(|machine| machine.span()));
        if let Some(span) = base_only.next().filter(|_| name != BASE_SET) {
            return Err(Origin::new(file, span.start).error(format!(
                "[machine], [directive], [mode] and [register] belong in spec/{BASE_SET}.toml"
            )));
        }
        for model in &document.models {
            Origin::new(file, model.span().start).require(
                self.models.iter().any(|known| known.name == *model.get_ref()),
                format_args!("unknown model `{}`", model.get_ref()),
            )?;
        }
        for instruction in entries(file, &document.instruction) {
            let rows = self.rows(instruction, self.sets.len())?;
            self.instructions.extend(rows);
        }
        let models = document.models.iter().map(|model| model.get_ref().clone()).collect();
        self.sets.push(Set {
            name,
            summary: document.summary.clone(),
            models,
            is_overridable: document.overridable,
        });
        Ok(())
    }
}
