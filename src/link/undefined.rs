//! Reporting the externals that nothing defines.

use std::collections::BTreeMap;

use super::globals::Globals;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::object::Object;
use crate::radix50::Name;
use crate::report::help::{Help, UNIX_AS};
use crate::spelling::nearest;

/// How many modules a message names.
const USERS_NAMED: usize = 10;

pub fn report(objects: &[Object], globals: &Globals, diagnostics: &mut Diagnostics) {
    let mut undefined: BTreeMap<Name, Vec<&Object>> = BTreeMap::new();
    for object in objects {
        for global in object
            .module
            .globals
            .iter()
            .filter(|global| !global.is_weak && !globals.contains_key(&global.name))
        {
            undefined.entry(global.name).or_default().push(object);
        }
    }
    for (name, users) in undefined {
        let mut names: Vec<_> =
            users.iter().take(USERS_NAMED).map(|user| user.described()).collect();
        if users.len() > USERS_NAMED {
            names.push(format!("and {} more", users.len() - USERS_NAMED));
        }
        let cause =
            format_args!("global {name} is undefined; it is needed by {}", names.join(", "));
        if let Some(diagnostic) = diagnostics.add(Severity::Error, cause) {
            explain(name, &users, objects, globals, diagnostic);
        }
    }
}

/// Adds the line that uses `name`, if there is a source for it, and what may have been meant.
fn explain(
    name: Name,
    users: &[&Object],
    objects: &[Object],
    globals: &Globals,
    diagnostic: &mut Diagnostic,
) {
    let origins = users.iter().filter_map(|user| user.origin.as_deref());
    let first_use = origins
        .clone()
        .find_map(|origin| Some((origin, origin.externals.iter().find(|used| used.name == name)?)));
    if let Some((origin, used)) = first_use {
        diagnostic.location = Some(origin.sources.locate(used.span));
        diagnostic.related = origin.sources.trace_back(used.span);
    }
    let owner = objects
        .iter()
        .find(|object| object.origin.as_ref().is_some_and(|origin| origin.names.contains(&name)));
    let operator = first_use
        .filter(|(_, used)| used.in_operator_position)
        .and_then(|(origin, _)| origin.language.nearest_operator(name));
    let symbols = origins.flat_map(|origin| &origin.names).chain(globals.keys()).copied();
    let help = match owner {
        Some(owner) => {
            Some(format!("{} defines it, but does not declare it global", owner.described()).into())
        }
        None if let Some(number) = crate::isa::register_named(name) => Some(
            format!("if it is a register, write `{name}=%{number}`, or pass --registers").into(),
        ),
        None if first_use.is_some_and(|(origin, used)| {
            crate::syntax::is_for_unix_as(origin.sources.file_at(used.span.start).text())
        }) =>
        {
            Some(UNIX_AS.into())
        }
        None => operator
            .map(String::from)
            .or_else(|| Some(nearest(name, symbols)?.to_string()))
            .map(Help::did_you_mean),
    };
    help.into_iter().for_each(|help| help.attach_to(diagnostic));
}
