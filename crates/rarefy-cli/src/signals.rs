//! Ctrl-C and SIGTERM: the first asks the run to stop, and a second ends the process at once.
//!
//! SIGUSR1 and SIGUSR2, by which batch systems announce the time limit, only ever ask.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::console;
use crate::failure::FAILED_RUN;

#[cfg(unix)]
const NOTICES: [i32; 2] = [signal_hook::consts::SIGUSR1, signal_hook::consts::SIGUSR2];
#[cfg(all(not(unix), feature = "mpi"))]
const NOTICES: [i32; 0] = [];

/// A flag that the first signal sets. The user is then told the `reaction`.
pub(crate) fn listen(reaction: &'static str) -> Arc<AtomicBool> {
    let stop = Arc::default();
    if let Err(cause) = install(&stop, reaction) {
        console::note(&format!("warning: Ctrl-C will stop the run without a checkpoint: {cause}"));
    }
    stop
}

#[cfg(unix)]
fn install(stop: &Arc<AtomicBool>, reaction: &'static str) -> std::io::Result<()> {
    use std::sync::atomic::Ordering;
    use std::time::{Duration, Instant};

    /// `timeout` and job launchers signal both the process and its group, which is one request.
    const ECHO: Duration = Duration::from_millis(100);

    // With a handler, a write past `ulimit -f` is an error like a full disk, and not the end of the process.
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    for signal in NOTICES {
        signal_hook::flag::register(signal, stop.clone())?;
    }
    let (mut signals, stop) = (signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?, stop.clone());
    let watch = move || {
        let mut signals = signals.forever();
        signals.next();
        let first = Instant::now();
        stop.store(true, Ordering::Relaxed);
        console::note(&format!("{reaction}; a second signal stops at once"));
        if signals.any(|_| first.elapsed() > ECHO) {
            signal_hook::low_level::exit(FAILED_RUN.into());
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

#[cfg(not(unix))]
fn install(stop: &Arc<AtomicBool>, _: &'static str) -> std::io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_shutdown(signal, FAILED_RUN.into(), stop.clone())?;
        signal_hook::flag::register(signal, stop.clone())?;
    }
    Ok(())
}

/// Lets this process outlive a request to stop, so that it can hand its block to the checkpoint.
#[cfg(feature = "mpi")]
pub(crate) fn leave_to_the_leader() {
    for signal in [SIGINT, SIGTERM].into_iter().chain(NOTICES) {
        // Without a handler the run still stops, only with no checkpoint.
        let _ = signal_hook::flag::register(signal, Arc::default());
    }
}
