//! One point of a sweep: its run, and what is kept of that.

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use crate::studies::finishing::{Watch, stopped};
use crate::studies::over::status;
use crate::{Case, Error, ErrorKind, NamedResult, Options, Result, Simulation, Warning};

/// One row of a sweep.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The value of each key, as it was given.
    pub values: Vec<String>,
    /// Why it has no answer, or none that meets its tolerance, with the fix.
    pub failure: Option<String>,
    /// Every load, flow and mean. A point that failed has none, unless they have error bars.
    pub results: Vec<SweepResult>,
    /// Every warning that holds for its run.
    pub warnings: Vec<Warning>,
    /// The method in use at the end. It is empty if the run did not start.
    pub method: String,
    /// The steps taken, or with the steady method the cycles.
    pub steps: u64,
    /// The evaluations of the right-hand side.
    pub rhs_evaluations: u64,
    /// The wall-clock time of the point, with any solves for its error bars.
    pub seconds: f64,
}

/// A [`NamedResult`] of one point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepResult {
    /// Such as `body.probe.force_x`.
    pub name: String,
    /// In the units of the case.
    pub value: f64,
    /// As in [`NamedResult::unit`].
    pub unit: String,
    /// The absolute error, if it was measured.
    pub error: Option<f64>,
    /// As in [`NamedResult::is_main`].
    pub is_main: bool,
    /// The size of its round-off.
    pub(super) round_off: f64,
}

impl SweepPoint {
    /// The result with this name, if the point has it.
    pub fn get(&self, name: &str) -> Option<&SweepResult> {
        self.results.iter().find(|result| result.name == name)
    }

    /// `ok`, or `failed: ` and the reason.
    pub fn status(&self) -> String {
        status(self.failure.as_deref())
    }

    /// A point that could not start.
    pub(super) fn refused(error: &Error) -> Self {
        Self { failure: Some(error.in_one_line()), ..Self::default() }
    }

    pub(super) fn has_started(&self) -> bool {
        !self.method.is_empty()
    }

    /// Solves a case, and calls `watch` before each step on any grids. It is `None` if that breaks.
    pub(super) fn solve(case: Result<Case>, options: &Options, watch: Watch) -> Option<Self> {
        let started = std::time::Instant::now();
        let mut simulation = match case.and_then(|case| Simulation::with_options(&case, options)) {
            Ok(simulation) => simulation,
            Err(error) => return Some(Self::refused(&error)),
        };
        let failure = run(&mut simulation, watch).err();
        if failure.as_ref().is_some_and(|error| error.kind() == ErrorKind::Interrupted) {
            return None;
        }
        let summary = simulation.summary();
        let is_sound =
            |result: &&NamedResult| result.value.is_finite() && (failure.is_none() || result.error.is_some());
        Some(Self {
            values: Vec::new(),
            results: summary.results.iter().filter(is_sound).map(SweepResult::of).collect(),
            failure: failure.as_ref().map(Error::in_one_line),
            warnings: summary.warnings,
            method: summary.method,
            steps: simulation.steps(),
            rhs_evaluations: summary.rhs_evaluations,
            seconds: started.elapsed().as_secs_f64(),
        })
    }
}

fn run(simulation: &mut Simulation, watch: Watch) -> Result<()> {
    while !simulation.is_finished() {
        if watch(simulation) == ControlFlow::Break(()) {
            return Err(stopped());
        }
        simulation.advance(watch)?;
    }
    simulation.outcome()
}

impl SweepResult {
    fn of(result: &NamedResult) -> Self {
        Self {
            name: result.name.clone(),
            value: result.value,
            unit: result.unit.clone(),
            error: result.error.filter(|error| error.is_finite()),
            is_main: result.is_main(),
            round_off: result.round_off(),
        }
    }
}
