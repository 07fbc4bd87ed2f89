//! Matching externals with entry points.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Named;
use super::layout::Layout;
use crate::diagnostic::{Diagnostics, Severity};
use crate::object::Object;
use crate::radix50::Name;

/// How many modules a message about an undefined global names.
const USERS_NAMED: usize = 10;

#[derive(Clone, Copy)]
pub struct Definition {
    pub value: u16,
    pub module: usize,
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
        match globals.entry(global.name) {
            Entry::Vacant(entry) => {
                entry.insert(Definition { value: layout.address(module, place), module });
            }
            Entry::Occupied(entry) => {
                let (name, first, second) =
                    (global.name, &objects[entry.get().module], &objects[module]);
                diagnostics.add(
                    Severity::Error,
                    format_args!(
                        "global {name} is defined twice: in {} and in {}",
                        Named(first),
                        Named(second)
                    ),
                );
            }
        }
    }
    let mut undefined: BTreeMap<Name, Vec<&Object>> = BTreeMap::new();
    for (module, global) in all().filter(|(_, global)| !globals.contains_key(&global.name)) {
        undefined.entry(global.name).or_default().push(&objects[module]);
    }
    for (name, users) in undefined {
        let mut names: Vec<_> =
            users.iter().take(USERS_NAMED).map(|user| Named(user).to_string()).collect();
        if users.len() > USERS_NAMED {
            names.push(format!("and {} more", users.len() - USERS_NAMED));
        }
        let users = names.join(", ");
        diagnostics.add(
            Severity::Error,
            format_args!("global {name} is undefined; it is needed by {users}"),
        );
    }
    globals
}
