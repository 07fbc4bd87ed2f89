//! Warning of bytes that land where others belong.

use std::ops::Range;

use super::layout::Layout;
use crate::diagnostic::{Diagnostics, Severity};
use crate::image::{Format, Image};
use crate::object::{Object, Run, SectionId, section_described};

/// Whether `run` is in a named absolute section, which is meant for offsets.
pub fn is_in_offset_section(object: &Object, run: &Run) -> bool {
    run.start.section != SectionId::ABSOLUTE && !object.module.is_relocatable(run.start.section)
}

pub fn warn(objects: &[Object], layout: &Layout, format: Format, diagnostics: &mut Diagnostics) {
    // The module and the section that stored at each absolute address last.
    let mut owners = Vec::new();
    for (index, object) in objects.iter().enumerate() {
        let causes = [
            offset_section_text(index, object, layout, format),
            over_other_text(objects, index, layout, format, &mut owners),
            past_its_section(object),
        ];
        for cause in causes.into_iter().flatten() {
            diagnostics.add(Severity::Warning, format_args!("{} {cause}", object.described()));
        }
    }
}

fn addresses(module: usize, run: &Run, layout: &Layout) -> Range<u64> {
    let start = layout.base(module, run.start.section) + u64::from(run.start.offset);
    start..start + run.bytes.len() as u64
}

/// RT-11's linker drops such text, and DOS's loads it.
fn offset_section_text(
    index: usize,
    object: &Object,
    layout: &Layout,
    format: Format,
) -> Option<String> {
    let mut runs = object.module.runs.iter().filter(|run| is_in_offset_section(object, run));
    runs.find_map(|run| {
        let Range { start, end } = addresses(index, run, layout);
        let effect = if format == Format::Sav {
            "which are left out, as RT-11's linker leaves them".into()
        } else if start.max(layout.low) < end.min(layout.high) {
            format!("which load at {start:06o}, inside the relocatable program")
        } else if run.start.offset == 0 && start < Image::VECTORS_END.into() {
            format!("which load at {start:06o}, over the vectors")
        } else {
            return None;
        };
        let section = section_described(object.module.sections[run.start.section.index()].name);
        Some(format!("stores bytes in the absolute {section}, {effect}"))
    })
}

fn over_other_text(
    objects: &[Object],
    index: usize,
    layout: &Layout,
    format: Format,
    owners: &mut Vec<Option<(usize, SectionId)>>,
) -> Option<String> {
    let (object, mut first) = (&objects[index], None);
    let is_loaded = |run: &&Run| {
        run.start.section == SectionId::ABSOLUTE
            || (format != Format::Sav && is_in_offset_section(object, run))
    };
    for run in object.module.runs.iter().filter(is_loaded) {
        let (Range { start, end }, owner) =
            (addresses(index, run, layout), (index, run.start.section));
        owners.resize(owners.len().max(end as usize), None);
        for address in start..end {
            let earlier =
                owners[address as usize].replace(owner).filter(|&earlier| earlier != owner);
            first = first.or(earlier.map(|(module, _)| (address, module)));
        }
    }
    let (address, module) = first?;
    let other = if module == index {
        "another of its sections".into()
    } else {
        objects[module].described()
    };
    Some(format!("loads absolute address {address:06o}, over what {other} put there"))
}

/// PAL-11S takes a section's size from pass 1, so its text can be longer.
fn past_its_section(Object { module, .. }: &Object) -> Option<String> {
    let section = |run: &Run| module.sections[run.start.section.index()];
    let mut relocatable = module.runs.iter().filter(|run| module.is_relocatable(run.start.section));
    let run = relocatable.find(|run| run.end() > section(run).size.into())?;
    let (section, end) = (section(run), run.end());
    Some(format!(
        "has text up to {end:06o} in section {:?}, whose size is only {:06o}; it may overlap what follows",
        section.name, section.size
    ))
}
