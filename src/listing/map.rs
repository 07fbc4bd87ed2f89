//! The load map, in LINK-11S's layout.

use std::fmt;

use crate::model::{Global, Layout, LinkedModule, Part, Section, Segment};

pub struct Map<'a>(pub &'a Layout);

impl fmt::Display for Map<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Layout { low, high, transfer_address, sections, segments, modules } = self.0;
        writeln!(f, "\nLOAD MAP\n\nTRANSFER ADDRESS: {transfer_address:06o}")?;
        writeln!(f, "LOW LIMIT: {low:06o}\nHIGH LIMIT: {high:06o}")?;
        let sections_of =
            |number: usize| sections.iter().filter(move |section| section.segment == number);
        if modules.iter().any(|module| module.is_macro11) || !segments.is_empty() {
            writeln!(f, "**********")?;
            section_table(f, sections_of(0))?;
        }
        for Segment { number, region, address, size, entry_points } in segments {
            writeln!(
                f,
                "**********\nREGION {region}  SEGMENT {number}  ADDRESS {address:06o}  SIZE {size:06o}"
            )?;
            section_table(f, sections_of(*number))?;
            for (name, stub) in entry_points {
                writeln!(f, "        {name:8}CALLED THROUGH {stub:06o}")?;
            }
        }
        modules.iter().enumerate().try_for_each(|(index, one)| module(f, one, index == 0))
    }
}

fn section_table<'a>(
    f: &mut fmt::Formatter<'_>,
    mut sections: impl Iterator<Item = &'a Section>,
) -> fmt::Result {
    writeln!(f, "SECTION         ADDRESS SIZE    ATTRIBUTES")?;
    sections.try_for_each(|Section { name, address, size, attributes, .. }| {
        writeln!(f, "<{name:6}>        {address:06o}  {size:06o}  {attributes}")
    })
}

fn module(f: &mut fmt::Formatter<'_>, module: &LinkedModule, is_first: bool) -> fmt::Result {
    let library =
        if module.is_from_library { format!("  FROM {}", module.file) } else { String::new() };
    let segment =
        if module.segment > 0 { format!("  IN SEGMENT {}", module.segment) } else { String::new() };
    writeln!(
        f,
        "**********\nMODULE  {:6}{library}{segment}\nSECTION ENTRY   ADDRESS SIZE",
        module.name
    )?;
    // The absolute section is shown once, and its globals stand with the unnamed section's.
    for (index, Part { section, address, size, .. }) in
        module.parts.iter().enumerate().skip((!is_first).into())
    {
        writeln!(f, "<{section:6}>        {address:06o}  {size:06o}")?;
        for Global { name, value, .. } in
            module.globals.iter().filter(|global| global.part.max(1) == index)
        {
            writeln!(f, "        {name:8}{value:06o}")?;
        }
    }
    Ok(())
}
