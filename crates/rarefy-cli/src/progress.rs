//! The progress bar and the warnings of a run, on standard error.

use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use rarefy::{Progress, Simulation};

use crate::accuracy::level_line;
use crate::console;
use crate::notation::counts;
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
    name: String,
    /// The levels on the way to a tolerance that have been shown.
    levels: Cell<usize>,
}

impl Meter {
    pub(crate) fn new(name: impl AsRef<Path>) -> Self {
        let name = name.as_ref().display().to_string();
        let bar = io::stderr().is_terminal().then(|| {
            ProgressBar::new(PARTS)
                .with_style(ProgressStyle::with_template(TEMPLATE).expect("the template is valid"))
                .with_prefix(name.clone())
                .with_finish(ProgressFinish::AndClear)
        });
        Self { bar, settling: Cell::default(), start: Cell::default(), name, levels: Cell::default() }
    }

    /// The observer of a run.
    pub(crate) fn show(&self, progress: &mut Progress<'_>) -> ControlFlow<()> {
        let levels = progress.simulation().levels();
        for (index, level) in levels.iter().enumerate().skip(self.levels.replace(levels.len())) {
            self.note(&level_line(index + 1, level));
        }
        for warning in progress.take_typed_warnings() {
            self.note(&format!("warning: {warning}"));
        }
        let simulation = progress.simulation();
        self.start
            .set(Some(self.start.get().map_or(simulation.time(), |start| start.min(simulation.time()))));
        if simulation.is_at_start() || self.bar.as_ref().is_some_and(|bar| bar.prefix() != self.name) {
            self.begin(self.name.clone());
        }
        self.show_run(simulation);
        ControlFlow::Continue(())
    }

    /// The observer of the solves on other grids that measure the errors of a run.
    pub(crate) fn show_aside(&self, simulation: &Simulation) {
        if simulation.is_at_start() {
            self.begin(format!("{}, aside on {} cells", self.name, counts(&simulation.case().shape())));
        }
        self.show_run(simulation);
    }

    /// The observer of a study, whose runs each fill the bar anew.
    pub(crate) fn show_level(
        &self,
        study: Option<usize>,
        level: usize,
        simulation: &Simulation,
    ) -> ControlFlow<()> {
        if simulation.is_at_start() {
            let study = study.map_or(String::new(), |study| format!("study {}, ", study + 1));
            self.begin(format!("{study}level {}", level + 1));
        }
        self.show_run(simulation);
        ControlFlow::Continue(())
    }

    /// Empties the bar for another solve.
    fn begin(&self, title: String) {
        self.settling.take();
        if let Some(bar) = &self.bar {
            bar.reset();
            bar.set_prefix(title);
        }
    }

    /// Writes a line above the bar.
    pub(crate) fn note(&self, text: &str) {
        let write = || console::note(text);
        self.bar.as_ref().map_or_else(write, |bar| bar.suspend(write));
    }

    /// The observer of a sweep.
    pub(crate) fn show_count(&self, finished: usize, total: usize) {
        if let Some(bar) = &self.bar {
            bar.set_position(PARTS * finished as u64 / total as u64);
            bar.set_message(format!("{finished} of {total} points  {:#}", HumanDuration(bar.elapsed())));
        }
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
