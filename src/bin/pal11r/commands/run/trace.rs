//! `--trace`: the last instructions of a run, as lines and as JSON.

use std::rc::Rc;

use pal11r::run::{self, Machine, Step, Stretch, Target};
use serde_json::{Value, json};

use super::report::state_keys;
use crate::messages::Details;

pub const LENGTH: usize = 10_000;
/// Of more values than this that a repeated instruction gave one register, only the first and last are shown.
const MAX_VALUES: usize = 8;

pub fn add(machine: &mut Machine, count: usize, details: &mut Details) {
    let ((steps, is_cut), target) = (machine.recent(count), Rc::clone(&machine.target));
    if is_cut && count == LENGTH {
        details.before.push(format!("(only the last {} instructions are shown)", steps.len()));
    }
    for Stretch { steps, times } in run::fold(&steps) {
        let length = steps.len() / times;
        for (index, step) in steps[..length].iter().enumerate() {
            let count = match (times, index) {
                (1, _) => String::new(),
                (_, 0) => format!("| {times} times  "),
                _ => "| ".to_owned(),
            };
            let changes = changes(steps[index..].iter().step_by(length), &target);
            details.before.push(
                format!("{:06o}  {:48} {count}{changes}", step.address, Source::of(step, &target))
                    .trim_end()
                    .to_owned(),
            );
        }
    }
    let entries = steps.iter().map(|step| entry(step, &target)).collect();
    details.keys.extend([("trace".into(), entries), ("trace_is_cut".into(), json!(is_cut))]);
}

/// What one instruction changed in all of its `rounds`: each name once, with its values in order.
fn changes<'a>(rounds: impl Iterator<Item = &'a Step>, target: &Target) -> String {
    let mut named = Vec::<(String, Vec<String>)>::new();
    for change in rounds.flat_map(|step| step.changes(target)) {
        let (name, value) = change.rsplit_once('=').unwrap_or_default();
        match named.iter_mut().find(|(known, _)| known == name) {
            Some((_, values)) => values.push(value.to_owned()),
            None => named.push((name.to_owned(), vec![value.to_owned()])),
        }
    }
    let cells = named.into_iter().map(|(name, mut values)| {
        values.dedup();
        format!("{name}={}", shorten(values).join(","))
    });
    shorten(cells.collect()).join(" ")
}

fn shorten(mut items: Vec<String>) -> Vec<String> {
    if items.len() > MAX_VALUES {
        items.splice(MAX_VALUES / 2..items.len() - MAX_VALUES / 2 + 1, ["...".to_owned()]);
    }
    items
}

struct Source {
    place: Option<(String, usize)>,
    text: String,
    /// The outermost call, for an instruction from a macro.
    from: Option<String>,
}

impl Source {
    fn of(step: &Step, target: &Target) -> Self {
        let Some(statement) = step.statement(target) else {
            return Self { place: None, text: step.disassembly(), from: None };
        };
        let location = statement.location();
        let from = statement
            .calls()
            .last()
            .map(|call| format!("{}:{}", call.location.file, call.location.line));
        Self {
            place: Some((location.file, location.line)),
            text: statement.text().trim().to_owned(),
            from,
        }
    }
}

impl std::fmt::Display for Source {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let place = self
            .place
            .as_ref()
            .map(|(file, line)| format!("{:16} ", format!("{file}:{line}")))
            .unwrap_or_default();
        let from = self.from.as_ref().map(|caller| format!(" (from {caller})")).unwrap_or_default();
        f.pad(&format!(
            "{place}{}{from}",
            self.text.split_whitespace().collect::<Vec<_>>().join(" ")
        ))
    }
}

fn entry(step: &Step, target: &Target) -> Value {
    let Source { place, text, from } = Source::of(step, target);
    let (file, line) = place.unzip();
    let stored = step
        .stored()
        .map(|(address, value, size)| json!({ "address": address, "value": value, "size": size }));
    let mut entry = json!({ "address": step.address, "file": file, "line": line, "text": text, "from": from, "stored": stored });
    state_keys(step.after).into_iter().for_each(|(key, value)| entry[key] = value);
    entry
}
