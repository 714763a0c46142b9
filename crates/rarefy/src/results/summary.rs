//! What a run reports about itself.

use serde::Serialize;

use crate::{
    Accuracy, Balance, BodyLoad, Conductance, Drift, ErrorEstimate, Flow, Rarefaction, RefinementLevel,
    Results, WallLoad, Warning,
};

/// The contents of `summary.json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The method in use, by its name in a case file.
    pub method: String,
    /// Δt; 0 for the steady method.
    pub step: f64,
    /// δt, if the method has inner steps.
    pub inner_step: Option<f64>,
    /// K, if the method has inner steps.
    pub k: Option<usize>,
    /// (K, M) of each inner level of a telescopic method, innermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<(usize, f64)>,
    /// The number of steps taken.
    pub steps: u64,
    /// With the steady method, the number of cycles taken.
    pub cycles: Option<u64>,
    /// The time reached.
    pub time: f64,
    /// The evaluations of the right-hand side, those of repeated steps included.
    pub rhs_evaluations: u64,
    /// The wall-clock time spent in steps.
    pub solve_seconds: f64,
    /// How far the conserved totals have moved.
    pub drift: Drift,
    /// How often the run planned again, because its states had left the range planned for.
    pub replans: u64,
    /// How often a step failed and was taken again from the last good state.
    pub retries: u64,
    /// How often a cell fell back to first order for a step, to stay positive.
    pub fallbacks: u64,
    /// How often a step broke the second law, and so proved unstable. After a warning no more are counted.
    pub unstable_steps: u64,
    /// With the steady method, the number of faces that are held at first order, at shocks.
    pub first_order_faces: Option<usize>,
    /// With `time.steady`, whether the fields have settled.
    pub steady: Option<bool>,
    /// With `time.steady`, the fastest relative change of any cell per unit time in the last step.
    ///
    /// With the steady method it is the estimated distance from the answer, which has no unit.
    pub residual: Option<f64>,
    /// With `time.steady`, a bound on the share of the flow's variation that marching has yet to add, at most 1.
    ///
    /// It is known once the residual is below `time.steady`, and at the end.
    pub change_to_come: Option<f64>,
    /// With the steady method, how well the state that it ends with meets the conservation laws.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub balance: Option<Balance>,
    /// The mean load on each wall.
    pub walls: Vec<WallLoad>,
    /// What leaves through each open side, and each wall that gas sticks to.
    pub flows: Vec<Flow>,
    /// The totals for each body, in the order of their names.
    pub bodies: Vec<BodyLoad>,
    /// The estimated errors, once a kinetic run has finished.
    pub accuracy: Option<Accuracy>,
    /// What solving on other grids has found, once a run that measures its errors has finished.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_estimate: Option<ErrorEstimate>,
    /// With `accuracy.tolerance`, the grids that have been solved.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub refinement: Vec<RefinementLevel>,
    /// In SI units, the gas and how rarefied it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rarefaction: Option<Rarefaction>,
    /// In SI units, the conductance of a steady flow between two reservoirs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conductance: Option<Conductance>,
    /// What was done to the input, such as an interpolation.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Every load, flow and mean, by its name. The walls, flows, bodies and conductance above are views of it.
    pub results: Results,
    /// Every warning that holds for the run.
    pub warnings: Vec<Warning>,
}
