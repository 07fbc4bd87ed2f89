//! Matching externals with entry points.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::overlays;
use crate::diagnostic::{Diagnostics, Severity};
use crate::object::{Object, SegmentId};
use crate::radix50::Name;

#[derive(Clone, Copy)]
pub struct Definition {
    pub value: u16,
    pub module: usize,
    /// The global's value in its own module, if the value is absolute.
    pub constant: Option<u16>,
    /// The segment that has the definition.
    pub segment: SegmentId,
    /// The address at which other segments call it, if it is in an overlay.
    pub stub: Option<u16>,
}

pub type Globals = FxHashMap<Name, Definition>;

pub fn resolve(objects: &[Object], layout: &Layout, diagnostics: &mut Diagnostics) -> Globals {
    let all = || {
        let modules = objects.iter().enumerate();
        modules.flat_map(|(index, object)| {
            object.module.globals.iter().map(move |global| (index, global))
        })
    };
    let mut globals = Globals::default();
    for (module, global) in all() {
        let Some(place) = global.place else { continue };
        let is_absolute = !objects[module].module.is_relocatable(place.section);
        let (value, constant) =
            (layout.address(module, place), is_absolute.then_some(place.offset));
        match globals.entry(global.name) {
            Entry::Vacant(entry) => {
                let segment = layout.segment(module, place.section);
                entry.insert(Definition { value, module, constant, segment, stub: None });
            }
            // MACRO-11 programs define one constant in many modules, from a file that they include.
            Entry::Occupied(entry)
                if entry.get().constant == constant
                    && is_absolute
                    && (objects[module].module.is_macro11
                        || objects[entry.get().module].module.is_macro11) => {}
            Entry::Occupied(entry) => {
                let (name, first, second) =
                    (global.name, &objects[entry.get().module], &objects[module]);
                diagnostics.add(
                    Severity::Error,
                    format_args!(
                        "global {name} is defined twice: in {} and in {}",
                        first.described(),
                        second.described()
                    ),
                );
            }
        }
    }
    if layout.has_overlays() {
        add_overlay_globals(layout, &mut globals, diagnostics);
    }
    globals
}

fn add_overlay_globals(layout: &Layout, globals: &mut Globals, diagnostics: &mut Diagnostics) {
    for (index, (name, _)) in layout.stubs.iter().enumerate() {
        globals
            .entry(*name)
            .and_modify(|definition| definition.stub = Some(layout.stub(index) as u16));
    }
    if let Some(&handler) = globals.get(&overlays::HANDLER) {
        for (name, value) in
            [(overlays::ROOT_END, layout.segments[0].end), (overlays::REGIONS_END, layout.high)]
        {
            globals.insert(name, Definition { value: value as u16, ..handler });
        }
    } else {
        let cause = format_args!(
            "overlays need RT-11's overlay handler, {}, and no input has it",
            overlays::HANDLER
        );
        if let Some(error) = diagnostics.add(Severity::Error, cause) {
            error.help = Some("name RT-11's SYSLIB.OBJ among the inputs".into());
        }
    }
}
