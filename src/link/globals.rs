//! Matching externals with entry points.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::layout::Layout;
use crate::diagnostic::{Diagnostics, Severity};
use crate::object::Object;
use crate::radix50::Name;

#[derive(Clone, Copy)]
pub struct Definition {
    pub value: u16,
    pub module: usize,
    /// Its value in its own module, if that is absolute.
    constant: Option<u16>,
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
                entry.insert(Definition { value, module, constant });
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
    globals
}
