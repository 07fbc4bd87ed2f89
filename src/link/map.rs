//! The load map, in LINK-11S's layout.

use std::fmt;

use super::Linked;
use crate::object::{Global, Object, Section, SectionId};
use crate::radix50::Name;

/// As much of a module as the map shows.
#[derive(Clone, Debug)]
pub struct ModuleSummary {
    name: Name,
    pub sections: Vec<Section>,
    globals: Vec<Global>,
}

impl ModuleSummary {
    pub fn new(Object { module, .. }: &Object) -> Self {
        Self {
            name: module.name,
            sections: module.sections.clone(),
            globals: module.globals.clone(),
        }
    }
}

pub struct Map<'a>(pub &'a Linked);

impl fmt::Display for Map<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Linked { image, layout, modules, .. } = self.0;
        writeln!(f, "\nLOAD MAP\n\nTRANSFER ADDRESS: {:06o}", image.transfer)?;
        writeln!(f, "LOW LIMIT: {:06o}\nHIGH LIMIT: {:06o}", layout.low, layout.high)?;
        for (index, module) in modules.iter().enumerate() {
            writeln!(f, "**********\nMODULE  {:6}\nSECTION ENTRY   ADDRESS SIZE", module.name)?;
            // The absolute section is shown once, and its globals stand with the unnamed section's.
            let sections = (0..=u8::MAX).map(SectionId).zip(&module.sections);
            for (id, Section { name, size }) in sections.skip(usize::from(index > 0)) {
                writeln!(f, "<{name:6}>        {:06o}  {size:06o}", layout.base(index, id))?;
                for global in &module.globals {
                    if let Some(place) = global.place
                        && place.section.0.max(SectionId::UNNAMED.0) == id.0
                    {
                        writeln!(
                            f,
                            "        {:8}{:06o}",
                            global.name,
                            layout.address(index, place)
                        )?;
                    }
                }
            }
        }
        Ok(())
    }
}
