//! Timing whole processes.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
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

fn process(contender: &Contender, folder: &Path) -> Result<Command> {
    let (program, arguments) = contender.command.split_first().context("there is no command")?;
    let mut process = Command::new(program);
    process.args(arguments).current_dir(folder);
    process.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    Ok(process)
}

fn measure(process: &mut Command) -> Result<Cost> {
    let started = Instant::now();
    let ended = process.spawn().with_context(|| format!("cannot start {process:?}"))?.wait4()?;
    let time = started.elapsed();
    ensure!(ended.status.success(), "{process:?} ended with {}", ended.status);
    Ok(Cost { time, memory: ended.rusage.maxrss })
}

/// A process that is spawned the quick way starts out with its parent's peak memory as its own.
/// Naming its user, though that stays the same, makes the standard library fork instead.
fn peak_memory(mut process: Command, folder: &Path) -> Result<u64> {
    #[cfg(unix)]
    {
        use std::os::unix::{fs::MetadataExt, process::CommandExt};
        process.uid(folder.metadata()?.uid());
    }
    Ok(measure(&mut process)?.memory)
}

/// The median time and the peak memory of each. Taking turns spreads the machine's drift evenly.
pub fn race(contenders: &[Contender], folder: &Path, rounds: usize) -> Result<Vec<Cost>> {
    // These runs also warm the caches.
    let peaks = contenders.iter().map(|contender| peak_memory(process(contender, folder)?, folder));
    let peaks = peaks.collect::<Result<Vec<_>>>()?;
    let mut times = vec![Vec::new(); contenders.len()];
    // A run pays for some of the writes of the one before it, so the order changes every round.
    let (mut order, mut rng) = (Vec::from_iter(0..contenders.len()), Rng::with_seed(11));
    for _ in 0..rounds {
        rng.shuffle(&mut order);
        for &index in &order {
            times[index].push(measure(&mut process(&contenders[index], folder)?)?.time);
        }
    }
    let cost = |(mut times, memory): (Vec<Duration>, u64)| {
        times.sort();
        Cost { time: times[times.len() / 2], memory }
    };
    Ok(times.into_iter().zip(peaks).map(cost).collect())
}
