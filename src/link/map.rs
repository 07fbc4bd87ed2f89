//! The load map, in LINK-11S's layout.

use std::fmt;

use super::Linked;
use crate::object::{Section, SectionId};

pub struct Map<'a>(pub &'a Linked);

impl fmt::Display for Map<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Linked { image, layout, modules, .. } = self.0;
        writeln!(f, "\nLOAD MAP\n\nTRANSFER ADDRESS: {:06o}", image.transfer)?;
        writeln!(f, "LOW LIMIT: {:06o}\nHIGH LIMIT: {:06o}", layout.low, layout.high)?;
        for (index, module) in modules.iter().enumerate() {
            writeln!(f, "**********\nMODULE  {:6}\nSECTION ENTRY   ADDRESS SIZE", module.name)?;
            // The absolute section is shown once, and its globals stand with the unnamed section's.

            for (id, Section { name, size }) in module.section_ids().skip(usize::from(index > 0)) {
                writeln!(f, "<{name:6}>        {:06o}  {size:06o}", layout.base(index, id))?;
                for global in &module.globals {
                    if let Some(place) = global.place
                        && place.section.max(SectionId::UNNAMED) == id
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
