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

#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// On one core.
    pub time: Duration,
    /// The peak resident size, in bytes.
    pub memory: u64,
}

impl Cost {
    /// The cost of one run and then another.
    pub fn then(self, next: Self) -> Self {
        Self { time: self.time + next.time, memory: self.memory.max(next.memory) }
    }
}

fn process(contender: &Contender, folder: &Path) -> Result<Command> {
    let (program, arguments) = contender.command.split_first().context("there is no command")?;
    let mut process = Command::new(program);
    process.args(arguments).current_dir(folder);
    process.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    Ok(process)
}

/// The time and the peak memory.
fn measure(process: &mut Command) -> Result<(Duration, u64)> {
    let started = Instant::now();
    let ended = process.spawn().with_context(|| format!("cannot start {process:?}"))?.wait4()?;
    let time = started.elapsed();
    ensure!(ended.status.success(), "{process:?} ended with {}", ended.status);
    Ok((time, ended.rusage.maxrss))
}

/// A process that is spawned the quick way starts out with its parent's peak memory as its own.
/// Naming its user, though that stays the same, makes the standard library fork instead.
fn peak_memory(mut process: Command, folder: &Path) -> Result<u64> {
    #[cfg(unix)]
    {
        use std::os::unix::{fs::MetadataExt, process::CommandExt};
        process.uid(folder.metadata()?.uid());
    }
    Ok(measure(&mut process)?.1)
}

pub fn race(contenders: &[Contender], folder: &Path, rounds: usize) -> Result<Vec<Cost>> {
    // These runs also warm the caches.
    let peaks = contenders.iter().map(|contender| peak_memory(process(contender, folder)?, folder));
    let peaks = peaks.collect::<Result<Vec<_>>>()?;
    let times = on_one_core(|| medians(contenders, folder, rounds))?;
    Ok(times.into_iter().zip(peaks).map(|(time, memory)| Cost { time, memory }).collect())
}

/// The processes that `work` starts stay on its core. Only Linux is asked to see to that.
pub fn on_one_core<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    #[cfg(target_os = "linux")]
    {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
        let (all, mut one) = (sched_getaffinity(None)?, CpuSet::new());
        one.set(sched_getcpu());
        sched_setaffinity(None, &one)?;
        let result = work();
        sched_setaffinity(None, &all)?;
        result
    }
    #[cfg(not(target_os = "linux"))]
    work()
}

/// Taking turns spreads the machine's drift evenly.
fn medians(contenders: &[Contender], folder: &Path, rounds: usize) -> Result<Vec<Duration>> {
    let mut times = vec![Vec::new(); contenders.len()];
    // A run pays for some of the writes of the one before it, so the order changes every round.
    let (mut order, mut rng) = (Vec::from_iter(0..contenders.len()), Rng::with_seed(11));
    for _ in 0..rounds {
        rng.shuffle(&mut order);
        for &index in &order {
            times[index].push(measure(&mut process(&contenders[index], folder)?)?.0);
        }
    }
    Ok(times.iter_mut().map(|times| *times.select_nth_unstable(rounds / 2).1).collect())
}
