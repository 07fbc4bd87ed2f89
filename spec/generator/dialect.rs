//! Loading and checking the files in `spec/dialect/`.

use toml::Spanned;

use super::check::{self, is_symbol};
use super::error::{Origin, SpecError};
use super::files::{BASE_SET, SpecFile};
use super::model::{Dialect, Spec};
use super::radix50::Name;
use super::schema::{self, Directive, Entry, entries, in_order};

pub fn add_all(spec: &mut Spec, files: &[SpecFile]) -> Result<(), SpecError> {
    if files.first().and_then(SpecFile::dialect) != Some(BASE_SET) {
        return Err(SpecError::new(format!("spec/dialect/{BASE_SET}.toml is missing")));
    }
    files.iter().try_for_each(|file| add(spec, file))
}

fn add(spec: &mut Spec, file: &SpecFile) -> Result<(), SpecError> {
    let (name, mut keys) = (file.dialect().unwrap_or_default().to_owned(), schema::parse(file)?);
    check_names(spec, file, &keys)?;
    let (mut directives, mut extras) = inherit(spec, file, &mut keys)?;
    for directive in entries(file, &keys.directive) {
        check_form(&directive)?;
        directives
            .retain(|&index| Name::new(&spec.directives[index].name) != Name::new(&directive.name));
        directives.push(spec.directives.len());
        spec.directives.push(directive);
    }
    for instruction in entries(file, &keys.instruction) {
        for row in spec.rows(instruction, 0)? {
            check::opcode(spec, &row)?;
            extras.push(spec.extras.len());
            spec.extras.push(row);
        }
    }
    spec.dialects.push(Dialect { name, keys, directives, extras });
    Ok(())
}

/// The directives and the instructions that the dialect starts from.
fn inherit(
    spec: &Spec,
    file: &SpecFile,
    keys: &mut schema::Dialect,
) -> Result<(Vec<usize>, Vec<usize>), SpecError> {
    let Some(parent) = keys.variant_of.as_ref().or(keys.extends.as_ref()) else {
        let cause = format_args!("`extends` is missing; try extends = \"{BASE_SET}\"");
        Origin::new(file, 0).require(file.dialect() == Some(BASE_SET), cause)?;
        return Ok(((0..spec.directives.len()).collect(), Vec::new()));
    };
    let known = spec.dialects.iter().find(|known| known.name == *parent.get_ref());
    let cause = format!("no dialect `{}` comes before this one", parent.get_ref());
    let parent = known.ok_or_else(|| Origin::new(file, parent.span().start).error(cause))?;
    keys.on = keys.on.take().or_else(|| parent.keys.on.clone());
    if keys.variant_of.is_some() {
        inherit_keywords(keys, &parent.keys);
    }
    Ok((parent.directives.clone(), parent.extras.clone()))
}

/// A variant has its parent's lists as well as its own, and those of its parent's tables that it leaves out.
fn inherit_keywords(keys: &mut schema::Dialect, parent: &schema::Dialect) {
    fn fill<T: Clone>(own: &mut schema::Table<T>, parent: &schema::Table<T>) {
        if own.is_empty() {
            own.clone_from(parent);
        }
    }
    keys.features.extend(parent.features.iter().filter(|feature| !keys.lacks.contains(feature)));
    keys.without.extend_from_slice(&parent.without);
    keys.registers.extend_from_slice(&parent.registers);
    keys.absent.extend_from_slice(&parent.absent);
    fill(&mut keys.condition, &parent.condition);
    fill(&mut keys.option, &parent.option);
    fill(&mut keys.listing, &parent.listing);
    fill(&mut keys.attribute, &parent.attribute);
}

fn check_names(spec: &Spec, file: &SpecFile, keys: &schema::Dialect) -> Result<(), SpecError> {
    fn names<T>(table: &schema::Table<T>) -> Vec<&Spanned<String>> {
        in_order(table).into_iter().map(|(name, _)| name).collect()
    }
    let origin = |name: &Spanned<String>| Origin::new(file, name.span().start);
    let absent = keys.absent.iter().flat_map(|absent| &absent.names).collect();
    let operators = [names(&keys.instruction), names(&keys.directive), absent].concat();
    for list in [
        operators,
        names(&keys.condition),
        names(&keys.option),
        names(&keys.listing),
        names(&keys.attribute),
    ] {
        for (index, name) in list.iter().enumerate() {
            origin(name).require(
                is_symbol(name.get_ref()),
                format_args!("Radix-50 cannot hold the name `{name}`"),
            )?;
            if let Some(twin) = list[..index]
                .iter()
                .find(|other| Name::new(other.get_ref()) == Name::new(name.get_ref()))
            {
                return Err(origin(name)
                    .error(format!("`{name}` has the same first six characters as `{twin}`")));
            }
        }
    }
    for name in &keys.without {
        let is_known = spec.instructions.iter().any(|row| row.name == *name.get_ref());
        origin(name).require(is_known, format_args!("`{name}` is no instruction"))?;
    }
    keys.registers.iter().try_for_each(|name| {
        let is_known = spec.registers.iter().any(|row| row.name == *name.get_ref());
        origin(name).require(is_known, format_args!("`{name}` is not in [register]"))
    })
}

fn check_form(Entry { name, origin, value }: &Entry<Directive>) -> Result<(), SpecError> {
    let allowed = value.action.notations();
    origin.require(
        allowed.contains(&value.operands.as_str()),
        format_args!(
            "`{name}` cannot have the operands {:?}; its action takes one of {allowed:?}",
            value.operands
        ),
    )
}
