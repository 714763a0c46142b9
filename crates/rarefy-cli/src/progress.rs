//! The progress bar and the warnings of a run, on standard error.

use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use rarefy::{Progress, Simulation};

use crate::console;
use crate::settling::Settling;

/// The bar counts the simulated time in this many parts.
const PARTS: u64 = 1_000_000_000;
const TEMPLATE: &str = "{prefix} {wide_bar} {percent:>3}%  {msg}";

/// Shows a bar only on a terminal, and clears it when dropped.
pub(crate) struct Meter {
    bar: Option<ProgressBar>,
    settling: Cell<Settling>,
    /// The time at which a resumed run was taken up.
    start: Cell<Option<f64>>,
}

impl Meter {
    pub(crate) fn new(name: impl AsRef<Path>) -> Self {
        let bar = io::stderr().is_terminal().then(|| {
            ProgressBar::new(PARTS)
                .with_style(ProgressStyle::with_template(TEMPLATE).expect("the template is valid"))
                .with_prefix(name.as_ref().display().to_string())
                .with_finish(ProgressFinish::AndClear)
        });
        Self { bar, settling: Cell::default(), start: Cell::default() }
    }

    /// The observer of a run.
    pub(crate) fn show(&self, progress: &mut Progress<'_>) -> ControlFlow<()> {
        for warning in progress.take_typed_warnings() {
            let warn = || console::note(&format!("warning: {warning}"));
            self.bar.as_ref().map_or_else(warn, |bar| bar.suspend(warn));
        }
        self.start.set(self.start.get().or(Some(progress.simulation().time())));
        self.show_run(progress.simulation());
        ControlFlow::Continue(())
    }

    /// The observer of a study, whose runs each fill the bar anew.
    pub(crate) fn show_level(&self, level: usize, simulation: &Simulation) -> ControlFlow<()> {
        let is_at_start = simulation.time() == 0.0 && simulation.cycles().unwrap_or(0) == 0;
        if let Some(bar) = self.bar.as_ref().filter(|_| is_at_start) {
            bar.reset();
            self.settling.take();
            bar.set_prefix(format!("level {}", level + 1));
        }
        self.show_run(simulation);
        ControlFlow::Continue(())
    }

    pub(crate) fn show_time(&self, time: f64, end: f64) {
        self.draw(time, end, "");
    }

    /// The bar ends where the residual is expected to reach its tolerance, if that is before the end time.
    fn show_run(&self, simulation: &Simulation) {
        let (time, end) = (simulation.time(), simulation.case().end_time());
        let Some((residual, tolerance)) = simulation.residual().zip(simulation.case().steady_tolerance())
        else {
            return self.show_time(time, end);
        };
        if let Some(cycles) = simulation.cycles() {
            return self.show_cycle(cycles, residual, tolerance);
        }
        let mut settling = self.settling.get();
        // A run that goes on below its tolerance waits for a slow mode, which the residual says nothing of.
        let forecast = settling.forecast(time, residual, tolerance).filter(|_| residual >= tolerance);
        let end = forecast.map_or(end, |steady| steady.min(end));
        self.settling.set(settling);
        self.draw(time, end, &format!("  residual {residual:.1e} → {tolerance:e}"));
    }

    /// The bar counts the digits of the answer that have been found.
    fn show_cycle(&self, cycles: u64, residual: f64, tolerance: f64) {
        let Some(bar) = &self.bar else { return };
        let share =
            if residual <= tolerance { 1.0 } else { (residual.ln() / tolerance.ln()).clamp(0.0, 1.0) };
        bar.set_position((share * PARTS as f64) as u64);
        bar.set_message(format!("cycle {cycles}  residual {residual:.1e} → {tolerance:e}"));
    }

    fn draw(&self, time: f64, end: f64, detail: &str) {
        let start = self.start.get().unwrap_or(0.0);
        // Before the first step there is no pace to estimate the time left from.
        if let Some(bar) = self.bar.as_ref().filter(|_| time > start) {
            bar.set_position((time / end * PARTS as f64) as u64);
            let seconds = bar.elapsed().as_secs_f64() * (end - time) / (time - start);
            let left = HumanDuration(Duration::from_secs(seconds.min(u32::MAX.into()) as u64));
            bar.set_message(format!("t = {time:.3e}{detail}  {left:#} left"));
        }
    }
}
