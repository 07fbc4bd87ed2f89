//! `explain`: what an instruction, a directive or an error flag means.

use clap::Args;
use pal11r::model::Operator;
use pal11r::{Dialect, Isa};

use crate::files;
use crate::messages::Messages;
use crate::sets::Sets;
use crate::status::{Failure, Outcome, Status};

/// Each flag has a section there, headed `## A: ...`.
const FLAGS: &str = include_str!("../../../../docs/errors.md");

#[derive(Args)]
pub struct Explain {
    name: Option<String>,
    /// Look in this dialect [default: the first that has the name]
    #[arg(long, value_name = "NAME")]
    dialect: Option<Dialect>,
    #[command(flatten)]
    sets: Sets,
}

pub fn explain(args: &Explain, messages: Messages) -> Outcome {
    let mut sections = FLAGS.split("\n## ").filter(|section| section.get(1..2) == Some(":"));
    let text: String = match &args.name {
        None => sections.filter_map(|section| section.split_inclusive('\n').next()).collect(),
        Some(name) => match sections.find(|section| section[..1].eq_ignore_ascii_case(name)) {
            Some(section) => {
                section.split_inclusive('\n').filter(|line| !line.starts_with("```")).collect()
            }
            None => of_operator(name, args.dialect, args.sets.report(messages)?)?,
        },
    };
    files::print(text.as_bytes()).map(|_| Status::Done)
}

fn of_operator(name: &str, chosen: Option<Dialect>, isa: Isa) -> Result<String, Failure> {
    let dialects = Dialect::all().filter(|&dialect| chosen.is_none_or(|chosen| chosen == dialect));
    let found: Vec<_> =
        dialects.map(|dialect| (dialect, Operator::find(name, dialect, isa))).collect();
    let Some((dialect, operator)) =
        found.iter().find_map(|&(dialect, operator)| Some((dialect, operator.ok()?)))
    else {
        let meant =
            found.iter().find_map(|(_, operator)| operator.err()?).filter(|_| name.len() > 1);
        let help = meant.map_or("`pal11r explain` lists the flags".to_owned(), |meant| {
            format!("did you mean `{meant}`?")
        });
        return Err(Failure::usage(format_args!(
            "`{name}` is not an error flag, an instruction or a directive"
        ))
        .help(help));
    };
    let needs = [
        (dialect != Dialect::default()).then(|| format!("--dialect {dialect}")),
        (operator.isa() != Isa::default()).then(|| format!("--isa {}", operator.isa())),
    ];
    let rows = [
        ("Operation", operator.operation().to_owned()),
        ("Condition codes", operator.condition_codes()),
        ("Opcode", operator.opcode().map(|opcode| format!("{opcode:06o}")).unwrap_or_default()),
        ("Needs", needs.into_iter().flatten().collect::<Vec<_>>().join(" ")),
    ];
    let rows: String = rows
        .iter()
        .filter(|(_, text)| !text.is_empty())
        .map(|(title, text)| format!("{title:17}{text}\n"))
        .collect();
    let usage = format!("{} {}", operator.name(), operator.operands());
    let parts = [
        format!("{}: {}\n", usage.trim_end(), operator.summary()),
        rows,
        operator.bit_fields().map(|drawing| drawing + "\n").unwrap_or_default(),
    ];
    Ok(parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n"))
}
