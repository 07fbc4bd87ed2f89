//! The load map, in LINK-11S's layout.

use std::fmt;

use super::layout::{Area, Layout};
use crate::object::{Object, Section, SectionId};

pub struct Map<'a> {
    pub layout: &'a Layout,
    pub objects: &'a [Object],
    pub transfer: u16,
}

impl fmt::Display for Map<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { layout, objects, transfer } = self;
        writeln!(f, "\nLOAD MAP\n\nTRANSFER ADDRESS: {transfer:06o}")?;
        writeln!(f, "LOW LIMIT: {:06o}\nHIGH LIMIT: {:06o}", layout.low, layout.high)?;
        if objects.iter().any(|object| object.module.is_macro11) {
            writeln!(f, "**********\nSECTION         ADDRESS SIZE    ATTRIBUTES")?;
            for Area { name, start, size, attributes, .. } in &layout.areas {
                writeln!(f, "<{name:6}>        {start:06o}  {size:06o}  {attributes}")?;
            }
        }
        for (index, Object { module, file, is_member, .. }) in objects.iter().enumerate() {
            let library = if *is_member { format!("  FROM {file}") } else { String::new() };
            writeln!(
                f,
                "**********\nMODULE  {:6}{library}\nSECTION ENTRY   ADDRESS SIZE",
                module.name
            )?;
            // The absolute section is shown once, and its globals stand with the unnamed section's.
            for (id, Section { name, size, .. }) in
                module.section_ids().skip(usize::from(index > 0))
            {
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
