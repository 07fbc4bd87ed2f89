//! Loading and checking the files in `spec/dialect/`.

use super::check::is_symbol;
use super::error::{Origin, SpecError};
use super::files::{BASE_SET, SpecFile};
use super::model::{Dialect, Spec};
use super::radix50::Name;
use super::schema::{self, Directive, Entry, entries};

pub fn add_all(spec: &mut Spec, files: &[SpecFile]) -> Result<(), SpecError> {
    if files.first().and_then(SpecFile::dialect) != Some(BASE_SET) {
        return Err(SpecError(format!("spec/dialect/{BASE_SET}.toml is missing")));
    }
    files.iter().try_for_each(|file| add(spec, file))
}

fn add(spec: &mut Spec, file: &SpecFile) -> Result<(), SpecError> {
    let (name, top) = (file.dialect().unwrap_or_default(), Origin::new(file, 0));
    let document: schema::Dialect = schema::parse(file)?;
    let mut directives = match &document.extends {
        None if name == BASE_SET => (0..spec.directives.len()).collect(),
        None => {
            return Err(top.error(format!("`extends` is missing; try extends = \"{BASE_SET}\"")));
        }
        Some(parent) => {
            let known = spec.dialects.iter().find(|known| known.name == *parent.get_ref());
            let cause = format!("no dialect `{}` comes before this one", parent.get_ref());
            known
                .ok_or_else(|| Origin::new(file, parent.span().start).error(cause))?
                .directives
                .clone()
        }
    };
    let own = spec.directives.len();
    for directive in entries(file, &document.directive) {
        check(&directive, &spec.directives[own..])?;
        directives
            .retain(|&index| Name::new(&spec.directives[index].name) != Name::new(&directive.name));
        directives.push(spec.directives.len());
        spec.directives.push(directive);
    }
    let schema::Dialect { summary, grammar, .. } = document;
    spec.dialects.push(Dialect { name: name.to_owned(), summary, grammar, directives });
    Ok(())
}

fn check(directive: &Entry<Directive>, earlier: &[Entry<Directive>]) -> Result<(), SpecError> {
    let Entry { name, origin, value } = directive;
    origin.require(is_symbol(name), format_args!("Radix-50 cannot hold the name `{name}`"))?;
    let packed = Name::new(name);
    if let Some(twin) = earlier.iter().find(|other| Name::new(&other.name) == packed) {
        return Err(
            origin.error(format!("`{name}` has the same first six characters as `{}`", twin.name))
        );
    }
    let allowed = value.action.notations();
    origin.require(
        allowed.contains(&value.operands.as_str()),
        format_args!(
            "`{name}` cannot have the operands {:?}; its action takes one of {allowed:?}",
            value.operands
        ),
    )
}
