//! Timing whole processes.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

pub struct Contender {
    pub name: String,
    pub command: Vec<OsString>,
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub time: Duration,
    /// The peak resident size, in bytes.
    pub memory: u64,
}

/// Runs a command once.
fn measure(command: &[OsString], folder: &Path) -> Result<Cost> {
    let (program, arguments) = command.split_first().context("there is no command")?;
    let mut process = Command::new(program);
    process
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let started = Instant::now();
    let ended =
        process.spawn().with_context(|| format!("cannot start {}", program.display()))?.wait4()?;
    let time = started.elapsed();
    ensure!(ended.status.success(), "{command:?} ended with {}", ended.status);
    Ok(Cost { time, memory: ended.rusage.maxrss })
}

/// The median time and the peak memory of each. Taking turns spreads the machine's drift evenly.
pub fn race(contenders: &[Contender], folder: &Path, rounds: usize) -> Result<Vec<Cost>> {
    let mut samples = vec![Vec::new(); contenders.len()];
    // The first round only warms the caches.
    for round in 0..=rounds {
        for (contender, samples) in contenders.iter().zip(&mut samples) {
            let cost = measure(&contender.command, folder)?;
            samples.extend((round > 0).then_some(cost));
        }
    }
    let summary = |mut samples: Vec<Cost>| {
        samples.sort_by_key(|cost| cost.time);
        let memory = samples.iter().map(|cost| cost.memory).max().unwrap_or_default();
        Cost { time: samples[samples.len() / 2].time, memory }
    };
    Ok(samples.into_iter().map(summary).collect())
}
