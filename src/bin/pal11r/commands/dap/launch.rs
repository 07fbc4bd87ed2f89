//! The `launch` request: finding the arguments, building, and starting the simulator.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Parser;
use pal11r::debug::Session;
use pal11r::run::Machine;
use pal11r::{Options, Source};
use serde_json::{Value, json};

use super::client::Client;
use crate::commands::lsp::disk::Disk;
use crate::commands::run::{Prepared, Run};
use crate::context::Context;
use crate::files::{self, Search};
use crate::messages::{Kept, KeptMessage, Messages};
use crate::simulator::Simulator;
use crate::status::Failure;
use pal11r::editor::Host;

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Arguments {
    #[command(flatten)]
    run: Run,
}

/// The messages of the build go to the debug console. `Err` has the first error among them.
pub fn launch(request: &Value, client: &Client) -> Result<Session, String> {
    // An adapter launches one program, so little is leaked.
    let kept: &Kept = Box::leak(Box::default());
    let session = start(request, client, Messages::Kept(kept)).unwrap_or_else(|failure| {
        Messages::Kept(kept).conclude(Err(failure));
        None
    });
    let messages = kept.0.lock().map_err(|cause| cause.to_string())?;
    for KeptMessage { is_error, text, place } in messages.iter() {
        let mut body = json!({ "category": if *is_error { "stderr" } else { "console" }, "output": format!("{text}\n") });
        if let Some((file, line)) = place {
            (body["source"], body["line"]) =
                (super::memory::source(file), json!(client.line_for_editor(*line)));
        }
        client.event("output", body);
    }
    session.ok_or_else(|| {
        messages
            .iter()
            .find(|message| message.is_error)
            .map(|message| message.text.clone())
            .unwrap_or_default()
    })
}

fn start(request: &Value, client: &Client, messages: Messages) -> Result<Option<Session>, Failure> {
    if let Some(folder) = request["cwd"].as_str() {
        enter(Path::new(folder))?;
    }
    let given: Vec<OsString> = match &request["args"] {
        Value::Null => Vec::new(),
        list => serde_json::from_value::<Vec<String>>(list.clone())
            .map_err(|_| Failure::usage("`args` must be a list of strings"))?
            .into_iter()
            .map(Into::into)
            .collect(),
    };
    let given = if given.is_empty() {
        usual_arguments(request["program"].as_str().map(Path::new))?
    } else {
        given
    };
    let arguments = files::Arguments::expand(given, Path::new(""))?;
    let Arguments { run } =
        Arguments::try_parse_from(&arguments.list).map_err(|fault| arguments.refusal(&fault))?;
    let prepared = run.prepare(Context { messages, argument_files: &arguments.files });
    let Some(Prepared { target, processor, .. }) =
        prepared.map_err(|failure| arguments.locate(failure, Path::new("")))?
    else {
        return Ok(None);
    };
    let link = Simulator::start(run.simulator.as_deref())?;
    Ok(Some(Session::new(Machine::new(
        Box::new(link),
        Box::new(client.clone()),
        target,
        processor,
    ))))
}

fn enter(folder: &Path) -> Result<(), Failure> {
    env::set_current_dir(folder).map_err(|cause| Failure::file("enter", folder, cause))
}

/// The arguments in the nearest argument file; or else `program`, with the options that it needs to assemble.
fn usual_arguments(program: Option<&Path>) -> Result<Vec<OsString>, Failure> {
    let start = std::path::absolute(program.unwrap_or(Path::new("."))).map_err(Failure::usage)?;
    if let Some(path) = Disk.nearest_argument_file(&start) {
        enter(path.parent().unwrap_or(&path))?;
        return Ok(vec![
            [OsString::from("@"), path.file_name().unwrap_or_default().into()]
                .into_iter()
                .collect(),
        ]);
    }
    let program = program.ok_or_else(|| {
        Failure::usage("there is no pal11r.args here or above")
            .help("give `args` or `program` in the launch configuration")
    })?;
    let program: PathBuf =
        program.strip_prefix(env::current_dir().unwrap_or_default()).unwrap_or(program).into();
    let (sources, mut options, mut words) = (
        [Source::new(files::name(&program), files::read(&program)?)],
        Options::default(),
        Vec::new(),
    );
    if program.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mac"))
        && let Ok(dialect) = "macro11".parse()
    {
        options.dialect = dialect;
        words.push(pal11r::Remedy::Dialect(dialect));
    }
    let assemble =
        |options: &Options| pal11r::assemble_with(&sources, options, &mut Search::new(&[]));
    words.extend(
        assemble(&options).try_remedies(assemble).into_iter().flat_map(|(remedies, _)| remedies),
    );
    let words: Vec<_> = words.iter().map(ToString::to_string).collect();
    Ok(words
        .iter()
        .flat_map(|text| text.split(' '))
        .map(OsString::from)
        .chain([program.into()])
        .collect())
}
