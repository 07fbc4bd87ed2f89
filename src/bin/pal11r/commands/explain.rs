//! `explain`: what an error flag means.

use crate::files;
use crate::status::{Failure, Outcome, Status};

/// Each flag has a section there, headed `## A: ...`.
const FLAGS: &str = include_str!("../../../../docs/errors.md");

pub fn explain(flag: Option<&str>) -> Outcome {
    let mut sections = FLAGS.split("\n## ").filter(|section| section.get(1..2) == Some(":"));
    let text: String = match flag {
        None => sections.filter_map(|section| section.split_inclusive('\n').next()).collect(),
        Some(flag) => {
            let section = sections
                .find(|section| section[..1].eq_ignore_ascii_case(flag))
                .ok_or_else(|| {
                    Failure::usage(format_args!("`{flag}` is not an error flag"))
                        .help("`pal11r explain` lists them")
                })?;
            section.split_inclusive('\n').filter(|line| !line.starts_with("```")).collect()
        }
    };
    files::print(text.as_bytes()).map(|_| Status::Done)
}
