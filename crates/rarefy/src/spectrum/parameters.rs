//! The chart for choosing δt and K, and its table.

use std::io::{self, Write};

use rarefy_plan::{Chart, ChartPoint, Reach, StepController};
use serde::Serialize;

use crate::setup::Problem;
use crate::{Options, Simulation};

/// The evaluations of one unknown that a pilot run may take, which is about a second.
const PILOT_WORK: f64 = 3e8;
/// A spectral operator costs about this many times as much for each unknown.
const SPECTRAL_COST: f64 = 20.0;
/// A pilot run that could not take this many evaluations is not worth its memory.
const FEWEST_EVALUATIONS: f64 = 100.0;

/// The largest stable Δt of a projective method for each K and a range of δt, and what a run would cost at it.
///
/// It is for the initial and boundary gas, and what they become in the run, whatever the state of the spectrum.
///
/// ```
/// use rarefy::{Case, SpectrumOptions, spectrum};
///
/// let options = SpectrumOptions::new().thetas(vec![[0.0; 3]]);
/// let spectrum = spectrum(&Case::load("sod")?, &options)?;
/// let cheapest = spectrum.parameters().cheapest.unwrap();
/// // The inner step is close to ε.
/// assert!((cheapest.inner_step / 1e-5 - 1.0).abs() < 0.05 && cheapest.k == 2);
/// # Ok::<(), rarefy::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ParameterChart {
    /// The case's projective method, or else `prk4`.
    pub method: String,
    /// Whether its O(δt) error is removed.
    pub corrected: bool,
    /// The δt that puts the middle of the fast modes at 1 + λδt = 0, or `None` if inner steps do not pay.
    pub centre: Option<f64>,
    /// A row for each δt and K tried, in the order of K and then of δt.
    pub rows: Vec<ParameterRow>,
    /// The row with the δt and K of the case, if it runs with this method.
    pub own: Option<ParameterRow>,
    /// The row with the fewest evaluations, if any is stable.
    pub cheapest: Option<ParameterRow>,
}

/// What one δt and K allow.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ParameterRow {
    /// δt.
    pub inner_step: f64,
    /// K.
    pub k: usize,
    /// The largest stable Δt, or 0 if none is stable.
    pub largest_step: f64,
    /// The evaluations of the right-hand side in a run at that Δt, if there is one.
    pub evaluations: Option<u64>,
    /// The largest Δt that is stable for small disturbances of the initial and boundary gas, or 0 if none is.
    pub largest_linear_step: f64,
}

impl ParameterChart {
    pub(super) fn new(problem: &Problem, controller: &StepController, reach: Reach) -> Self {
        let chart =
            Chart::new(&problem.equation, &problem.time, *controller.envelope(), reach, controller.choice());
        Self {
            method: chart.name.name().into(),
            corrected: chart.corrected,
            centre: chart.centre,
            own: chart.own.map(row),
            cheapest: chart.cheapest().map(row),
            rows: chart.points.into_iter().map(row).collect(),
        }
    }

    /// K is written as an integer and δt with all its digits, so that a row can be pasted into a case.
    pub(super) fn write_csv(&self, writer: &mut dyn Write) -> io::Result<()> {
        writeln!(writer, "inner_step,k,largest_step,evaluations,largest_linear_step")?;
        for ParameterRow { inner_step, k, largest_step, evaluations, largest_linear_step } in &self.rows {
            let evaluations = evaluations.map_or("inf".into(), |count| count.to_string());
            writeln!(writer, "{inner_step:?},{k},{largest_step:?},{evaluations},{largest_linear_step:?}")?;
        }
        Ok(())
    }
}

/// What a run with planned steps shows, as far as it gets in a short time.
pub(super) fn reach(problem: &Problem) -> Reach {
    let equation = &problem.equation;
    let cost = if equation.collision.properties().is_spectral { SPECTRAL_COST } else { 1.0 };
    let unknowns = equation.space.region().count() as f64 * equation.velocity.unknowns() as f64;
    let evaluations = PILOT_WORK / (cost * unknowns);
    let start =
        || Simulation::with_options(&problem.case.with_planned_steps(), &Options::new().threads(1)).ok();
    match (evaluations >= FEWEST_EVALUATIONS).then(start).flatten() {
        Some(simulation) => simulation.pilot(|simulation| (simulation.evaluations() as f64) < evaluations),
        None => problem.foreseen_reach(),
    }
}

fn row(point: ChartPoint) -> ParameterRow {
    ParameterRow {
        inner_step: point.inner_step,
        k: point.k,
        largest_step: point.largest_step.unwrap_or(0.0),
        evaluations: point.evaluations,
        largest_linear_step: point.largest_linear_step.unwrap_or(0.0),
    }
}
