//! Warning of bytes that land where others belong.

use super::layout::Layout;
use crate::diagnostic::{Diagnostics, Severity};
use crate::isa::Attribute;
use crate::object::{Object, Run};

pub fn warn(objects: &[Object], layout: &Layout, diagnostics: &mut Diagnostics) {
    // The module that stored at each absolute address last.
    let mut owners = Vec::new();
    for (index, object) in objects.iter().enumerate() {
        let causes = [
            inside_program(object, layout),
            over_another_module(objects, index, &mut owners),
            past_its_section(object),
        ];
        for cause in causes.into_iter().flatten() {
            diagnostics.add(Severity::Warning, format_args!("{} {cause}", object.described()));
        }
    }
}

fn is_relocatable(object: &Object, run: &Run) -> bool {
    object.module.sections[run.start.section.index()].attributes.has(Attribute::Relocatable)
}

fn absolute_addresses(object: &Object) -> impl Iterator<Item = usize> {
    let runs = object.module.runs.iter().filter(|run| !is_relocatable(object, run));
    runs.flat_map(|run| run.start.offset.into()..run.end())
}

fn inside_program(object: &Object, &Layout { low, high, .. }: &Layout) -> Option<String> {
    let address =
        absolute_addresses(object).find(|&address| (low..high).contains(&(address as u64)))?;
    Some(format!(
        "loads absolute address {address:06o}, inside the relocatable program ({low:06o} up to {high:06o})"
    ))
}

fn over_another_module(
    objects: &[Object],
    index: usize,
    owners: &mut Vec<Option<usize>>,
) -> Option<String> {
    let mut first = None;
    for address in absolute_addresses(&objects[index]) {
        if owners.len() <= address {
            owners.resize(address + 1, None);
        }
        let earlier = owners[address].replace(index).filter(|&owner| owner != index);
        first = first.or(earlier.map(|owner| (address, owner)));
    }
    let (address, owner) = first?;
    Some(format!(
        "loads absolute address {address:06o}, over what {} put there",
        objects[owner].described()
    ))
}

/// PAL-11S takes a section's size from pass 1, so its text can be longer.
fn past_its_section(object: &Object) -> Option<String> {
    let section = |run: &Run| object.module.sections[run.start.section.index()];
    let mut relocatable = object.module.runs.iter().filter(|run| is_relocatable(object, run));
    let run = relocatable.find(|run| run.end() > section(run).size.into())?;
    let (section, end) = (section(run), run.end());
    Some(format!(
        "has text up to {end:06o} in section {:?}, whose size is only {:06o}; it may overlap what follows",
        section.name, section.size
    ))
}
