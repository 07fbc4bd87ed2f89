//! Writes the directives, and each dialect's permanent symbol table.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::actions::OperandForm;
use super::error::SpecError;
use super::model::{Dialect, Spec};
use super::radix50::Name;
use super::schema::{Table, in_order};
use super::tokens::{number, variant};
use super::vocabulary::Feature;

pub fn emit(spec: &Spec) -> Result<TokenStream, SpecError> {
    let directives = spec.directives.iter().map(|directive| {
        let (name, action) = (&directive.name, variant(directive.value.action));
        let OperandForm { syntax, least, most, takes_names } = directive.value.form();
        let (syntax, least, most) = (variant(syntax), number(least), number(most));
        quote! {
            Directive {
                name: #name, action: Action::#action,
                form: OperandForm { syntax: OperandSyntax::#syntax, least: #least, most: #most, takes_names: #takes_names }
            }
        }
    });
    let dialects = spec.dialects.iter().map(|dialect| table(spec, dialect));
    let dialects = dialects.collect::<Result<Vec<_>, _>>()?;
    Ok(quote! {
        pub static DIRECTIVES: &[Directive] = &[#(#directives),*];
        pub static DIALECTS: &[DialectTable] = &[#(#dialects),*];
    })
}

fn table(spec: &Spec, dialect: &Dialect) -> Result<TokenStream, SpecError> {
    let (name, keys) = (&dialect.name, &dialect.keys);
    let (grammar, permanent, block_role) =
        (variant(keys.grammar), permanent(spec, dialect)?, block_role(spec, dialect));
    let features = keys.features.iter().copied().flat_map(meaning);
    let features = features.fold(0u64, |bits, feature| bits | 1 << feature as u8);
    let on = keys.on.iter().flatten().map(variant);
    let registers = keys.registers.iter().map(|name| name.get_ref());
    let conditions = keywords(&keys.condition, |&condition| {
        let condition = variant(condition);
        quote! { Condition::#condition }
    });
    let [options, listing] = [&keys.option, &keys.listing].map(|table| {
        keywords(table, |setting| {
            let switch = variant(setting.switch);
            quote! { Switch::#switch }
        })
    });
    let attributes = keywords(&keys.attribute, |marking| {
        let (attribute, on) = (variant(marking.attribute), marking.on);
        quote! { (Attribute::#attribute, #on) }
    });
    let absent = keys.absent.iter().map(|absent| {
        let (names, help) = (absent.names.iter().map(|name| name.get_ref()), &absent.help);
        quote! { (&[#(Name::new(#names)),*], #help) }
    });
    let instead = instead(spec, dialect);
    Ok(quote! {
        DialectTable {
            name: #name, grammar: Grammar::#grammar, permanent: #permanent,
            block_role: #block_role, features: #features,
            on: &[#(Switch::#on),*], registers: &[#(Name::new(#registers)),*],
            conditions: #conditions, options: #options, listing: #listing, attributes: #attributes,
            absent: &[#(#absent),*], instead: #instead
        }
    })
}

/// The features that a name in the `features` key stands for.
fn meaning(feature: Feature) -> Vec<Feature> {
    let parts: &[Feature] = match feature {
        Feature::Macro11Checks => &[
            Feature::CheckedRegisterData,
            Feature::CheckedSectionSizes,
            Feature::CheckedAssignedLabels,
            Feature::CheckedEmptyLoops,
            Feature::CheckedSpareCommas,
        ],
        Feature::ComplexRelocation => &[Feature::ComplexExpressions, Feature::AbsoluteConditions],
        Feature::LaterObjects => &[Feature::Macro11Objects],
        Feature::LaterFlags => &[
            Feature::Macro11Flags,
            Feature::RequiredConditions,
            Feature::DeepConditionals,
            Feature::UndefinedDot,
            Feature::LabelAfterSkipped,
            Feature::NegativeTrapCodes,
            Feature::MissingAccumulators,
            Feature::ProcessorWarnings,
            Feature::RepeatedLabels,
            Feature::AbbreviatedNames,
            Feature::GlobalRegisters,
            Feature::Macro11Checks,
            Feature::NegativeOffsets,
            Feature::VerticalTabs,
        ],
        single => return vec![single],
    };
    parts.iter().copied().flat_map(meaning).collect()
}

fn keywords<T>(table: &Table<T>, meaning: impl Fn(&T) -> TokenStream) -> TokenStream {
    let (names, meanings): (Vec<_>, Vec<_>) =
        in_order(table).into_iter().map(|(name, row)| (name.get_ref(), meaning(row))).unzip();
    quote! { Keywords(&[#((Name::new(#names), #meanings)),*]) }
}

fn instead(spec: &Spec, dialect: &Dialect) -> TokenStream {
    let extras =
        dialect.extras.iter().map(|&index| (&spec.extras[index].name, &spec.extras[index].instead));
    let rows = extras.chain(spec.directives_of(dialect).map(|row| (&row.name, &row.value.instead)));
    let (names, ways): (Vec<_>, Vec<_>) =
        rows.filter_map(|(name, way)| Some((name, way.as_ref()?))).unzip();
    quote! { Keywords(&[#((Name::new(#names), #ways)),*]) }
}

fn block_role(spec: &Spec, dialect: &Dialect) -> TokenStream {
    let rows = spec.directives_of(dialect);
    let names: Vec<_> =
        rows.filter(|row| row.value.action.block_role().is_some()).map(|row| &row.name).collect();
    match names.iter().all(|name| name.starts_with('.')) {
        true => quote! { Some(&[#(Name::new(#names)),*]) },
        false => quote! { None },
    }
}

/// Of two rows with one name the later wins, so a dialect's own names never clash with a set's.
fn permanent(spec: &Spec, dialect: &Dialect) -> Result<TokenStream, SpecError> {
    let is_kept =
        |name: &String| dialect.keys.without.iter().all(|left_out| left_out.get_ref() != name);
    let extras =
        dialect.extras.iter().map(|&index| (spec.instructions.len() + index, &spec.extras[index]));
    let mut rows: Vec<_> =
        spec.instructions.iter().enumerate().filter(|(_, row)| is_kept(&row.name)).collect();
    rows.sort_by_key(|(_, row)| !spec.is_overridable(row));
    let instructions = rows.into_iter().chain(extras).map(|(index, instruction)| {
        let index = number(index);
        (Name::new(&instruction.name), quote! { Row::Instruction(#index) })
    });
    let directives = dialect.directives.iter().map(|&index| {
        let (name, index) = (Name::new(&spec.directives[index].name), number(index));
        (name, quote! { Row::Directive(DirectiveId(#index)) })
    });
    let mut map = phf_codegen::Map::new();
    for (name, meaning) in instructions.chain(directives).collect::<BTreeMap<_, _>>() {
        map.entry(name.key(), meaning.to_string());
    }
    map.build()
        .to_string()
        .parse()
        .map_err(|error| SpecError::new(format!("phf wrote bad Rust: {error}")))
}
