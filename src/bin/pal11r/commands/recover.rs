//! `recover`: a printed listing back to source, checked against its octal.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{slice, thread};

use clap::Args;
use indicatif::ProgressBar;

use crate::assembler;
use crate::context::Context;
use crate::files::{self, Kind, Search};
use crate::options::{Language, OUTPUT};
use crate::status::Outcome;

/// After this long, progress is shown.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Args)]
#[command(mut_arg("dialect", |dialect| dialect.help("The language, if the listing does not show it").hide_default_value(true)))]
pub struct Recover {
    /// A listing from PAL-11, MACRO-11, macro11 or pal11r, which may be retyped or scanned
    listing: PathBuf,
    /// Where to write the source
    #[arg(short, long, value_name = "SOURCE", default_value = "-", help_heading = OUTPUT)]
    output: PathBuf,
    /// Make the corrections that the octal proves, and list them
    #[arg(long)]
    fix: bool,
    #[command(flatten)]
    language: Language,
}

pub fn recover(args: &Recover, context: Context<'_>) -> Outcome {
    let messages = context.messages;
    let mut outputs = context.outputs(slice::from_ref(&args.listing))?;
    let source = outputs.declare(&args.output, Kind::Report)?;
    outputs.spare(
        &[&args.language.prefix[..], &args.language.macro_libraries, &args.language.sets.paths()]
            .concat(),
    )?;
    args.language.sets.report(messages)?;
    let options = assembler::options(&args.language, files::read)?;
    let listing = files::read_source(&args.listing, args.language.encoding)?;
    let mut search = Search::new(&args.language.folders);
    let (done, waiting) = mpsc::channel::<()>();
    let progress = thread::spawn(move || {
        if waiting.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            // The spinner shows only on a terminal.
            let spinner =
                ProgressBar::new_spinner().with_message("holding the source against the octal");
            while waiting.recv_timeout(PATIENCE / 20) == Err(RecvTimeoutError::Timeout) {
                spinner.tick();
            }
            spinner.finish_and_clear();
        }
    });
    let recovered = if args.fix { pal11r::recover_and_fix } else { pal11r::recover }(
        &listing,
        &options,
        &mut search,
    );
    drop(done);
    drop(progress.join());
    outputs.spare(&search.found)?;
    let status = messages.diagnostics(&recovered.diagnostics);
    if let Some(text) = recovered.source {
        outputs.add(Some(source), || text);
    }
    outputs.commit().map(|()| status)
}
