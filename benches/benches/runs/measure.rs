//! Time and memory.

use std::hint::black_box;
use std::time::Instant;

use rarefy::{Case, Options, Result, Simulation};
use rarefy_grid::Buffer;

/// The number of unknowns of the shock-bubble.
const STREAM_LEN: usize = 4_500_000;

/// The nanoseconds per number to stream one array of 36 MB into another: the best of several passes.
pub(crate) fn streaming_copy(threads: usize) -> f64 {
    let (source, mut target) = (Buffer::from_fn(STREAM_LEN, |i| i as f64), Buffer::zeros(STREAM_LEN));
    let part = STREAM_LEN.div_ceil(threads);
    let mut pass = || {
        let started = Instant::now();
        std::thread::scope(|scope| {
            for (source, target) in source.chunks(part).zip(target.chunks_mut(part)) {
                // The product keeps this from becoming a `memcpy`, which may bypass the cache.
                scope.spawn(|| {
                    black_box(target).iter_mut().zip(source.iter()).for_each(|(to, from)| *to = 0.5 * from)
                });
            }
        });
        started.elapsed().as_secs_f64()
    };
    (0..20).map(|_| pass()).fold(f64::INFINITY, f64::min) * 1e9 / STREAM_LEN as f64
}

pub(crate) fn start(case: &Case, threads: usize) -> Result<Simulation> {
    Simulation::with_options(case, &Options::new().threads(threads))
}

/// A finished run, and the seconds from its case to its fields.
pub(crate) fn whole_run(case: &Case, threads: usize) -> Result<(Simulation, f64)> {
    let started = Instant::now();
    let mut simulation = start(case, threads)?;
    simulation.run()?;
    black_box(simulation.fields());
    Ok((simulation, started.elapsed().as_secs_f64()))
}

/// The nanoseconds per update of the next steps, over at least a tenth of a second.
pub(crate) fn pace(simulation: &mut Simulation) -> Result<f64> {
    let (before, started) = (simulation.summary().rhs_evaluations, Instant::now());
    while started.elapsed().as_secs_f64() < 0.1 && !simulation.is_finished() {
        simulation.step()?;
    }
    let seconds = started.elapsed().as_secs_f64();
    Ok(seconds * 1e9
        / ((simulation.summary().rhs_evaluations - before) as f64 * simulation.unknowns() as f64))
}

/// The best pace of each simulation. They take turns, so that a busy spell of the machine hits all alike.
pub(crate) fn best_paces<const N: usize>(mut simulations: [&mut Simulation; N]) -> Result<[f64; N]> {
    let mut best = [f64::INFINITY; N];
    for _ in 0..8 {
        for (simulation, best) in simulations.iter_mut().zip(&mut best) {
            *best = best.min(pace(simulation)?);
        }
    }
    Ok(best)
}

/// A size from the kernel's account of this process, in bytes. Only Linux has one.
fn status(key: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?;
    Some(1024.0 * kilobytes.parse::<f64>().ok()?)
}

/// The result of `work`, and the most memory that it added to the process, in bytes; NaN if that is unknown.
pub(crate) fn with_peak_memory<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let before = std::fs::write("/proc/self/clear_refs", "5").ok().and_then(|()| status("VmRSS:"));
    let result = work()?;
    Ok((result, status("VmHWM:").zip(before).map_or(f64::NAN, |(peak, before)| peak - before)))
}
