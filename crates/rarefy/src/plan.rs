//! How a case would run: its method, δt, K and Δt, and their cost.

use rarefy_case::STEADY_METHOD;
use rarefy_kinetic::Semidiscretization;
use rarefy_plan::{Amplitude, Choice, Cost, Forecast};
use rarefy_steady::{COPIES, Settings, bytes_per_cell};
use rarefy_time::{InnerMethod, MethodName, Tableau};
use serde::Serialize;

use crate::diagnostics::kinds::{no_steady_state, too_little_memory};
use crate::setup::Problem;
use crate::warning::messages;
use crate::{Case, Rarefaction, Result, State, Warning, diagnostics};

/// The method of each family that is shown beside the chosen one.
const ALTERNATIVES: &[MethodName] = &[MethodName::Rk4, MethodName::Prk4, MethodName::Imex4];
/// The same for an operator whose rates are spread, and which has only a penalty for an implicit stage.
const SPECTRAL_ALTERNATIVES: &[MethodName] =
    &[MethodName::Rk4, MethodName::Prk4, MethodName::Telescopic, MethodName::Imex3];

/// How a case would start to run, and why. The run plans again if its states leave the range planned for.
///
/// The steady method takes no steps, so for it the step, the steps and the evaluations are 0.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The method, by its name in a case file.
    pub method: String,
    /// Why it is this method.
    pub reason: String,
    /// The order of a method that is given by its tableau, from the order conditions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<usize>,
    /// Δt.
    pub step: f64,
    /// The method of the inner steps, if it is not forward Euler.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inner: Option<String>,
    /// δt, if the method has inner steps.
    pub inner_step: Option<f64>,
    /// K, if the method has inner steps.
    pub k: Option<usize>,
    /// Whether the O(δt) error is removed.
    pub corrected: bool,
    /// (K, M) of each telescopic level, innermost first.
    pub levels: Vec<(usize, f64)>,
    /// The largest Δt that is stable with the other parameters, if any is.
    pub largest_step: Option<f64>,
    /// The same for disturbances so small that WENO keeps its linear weights.
    pub largest_linear_step: Option<f64>,
    /// Whether the modes at a wall set that limit, and not those of the interior.
    pub limited_by_boundary: bool,
    /// The initial or boundary state with the fastest waves, about which the equation is linearized.
    pub state: State,
    /// The least and greatest collision rate ν/ε planned for.
    pub collision_rates: [f64; 2],
    /// The number of steps, with the gentle start, the landings at output times and the first waves of the flow.
    ///
    /// Later waves, failed steps and a tolerance may need more.
    pub steps: u64,
    /// The evaluations of the right-hand side in those steps.
    pub rhs_evaluations: u64,
    /// With the steady method, the most cycles that it may take.
    pub max_cycles: Option<u64>,
    /// The number of velocity nodes along each axis.
    pub velocity_nodes: Vec<usize>,
    /// The number of unknowns.
    pub unknowns: usize,
    /// The memory of the copies of the distribution that the method needs, and of the steady method's matrices.
    pub memory_bytes: u64,
    /// What other methods would take, with all their parameters planned.
    pub alternatives: Vec<Alternative>,
    /// What the run would warn of before it starts.
    pub warnings: Vec<String>,
    /// The same warnings, with their codes and fixes.
    pub typed_warnings: Vec<Warning>,
    /// In SI units, the gas and how rarefied it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rarefaction: Option<Rarefaction>,
    /// What would be done to the input, such as an interpolation.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

/// The cost of another method for the same case.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alternative {
    /// The method, by its name in a case file.
    pub method: String,
    /// Its Δt at the start.
    pub step: f64,
    /// The evaluations of the right-hand side that it would take.
    pub rhs_evaluations: u64,
}

/// Plans a case without running it.
///
/// ```
/// let case = rarefy::Case::load_with("sod", [("time.method", "auto"), ("collision.epsilon", "1e-9")])?;
/// assert_eq!(rarefy::plan(&case)?.method, "prk4");
/// # Ok::<(), rarefy::Error>(())
/// ```
pub fn plan(case: &Case) -> Result<Plan> {
    let problem = Problem::new(case)?;
    match problem.cycles {
        Some(settings) => Ok(plan_cycles(&problem, settings)),
        None => plan_steps(&problem),
    }
}

fn plan_cycles(problem: &Problem, settings: Settings) -> Plan {
    let Semidiscretization { space, velocity, .. } = &problem.equation;
    let envelope = problem.envelope(problem.initial().iter());
    let cells = space.region().count();
    let own_bytes = bytes_per_cell(&problem.equation);
    let cell_bytes = COPIES * (velocity.cell_len() * size_of::<f64>()) as u64 + own_bytes;
    let mut warnings = diagnostics::at_start(problem, None).take_unread();
    warnings.extend(no_steady_state::warning(&problem.equation));
    warnings.extend(too_little_memory::warning(&problem.case, COPIES, own_bytes));
    Plan {
        method: STEADY_METHOD.into(),
        reason: "the case asks for its steady state, and not for the way there".into(),
        order: None,
        step: 0.0,
        inner: None,
        inner_step: None,
        k: None,
        corrected: false,
        levels: Vec::new(),
        largest_step: None,
        largest_linear_step: None,
        limited_by_boundary: false,
        state: problem.case.state_of(envelope.state),
        collision_rates: envelope.rates,
        steps: 0,
        rhs_evaluations: 0,
        max_cycles: Some(settings.max_cycles),
        velocity_nodes: velocity.axes().iter().map(|axis| axis.nodes().len()).collect(),
        unknowns: cells.saturating_mul(velocity.unknowns()),
        memory_bytes: (cells as u64).saturating_mul(cell_bytes),
        alternatives: Vec::new(),
        rarefaction: Rarefaction::of(problem),
        notes: problem.remarks.notes.clone(),
        warnings: messages(&warnings),
        typed_warnings: warnings,
    }
}

fn plan_steps(problem: &Problem) -> Result<Plan> {
    let Semidiscretization { space, velocity, .. } = &problem.equation;
    let start = problem.controller_start();
    let controller = problem.controller(start)?;
    let choice = controller.choice();
    let forecast =
        Forecast::new(&problem.equation, &problem.time, start, problem.wave_envelope(), &problem.frame_times);
    let planner = forecast.planner();
    let cost = forecast.cost(controller.decision());
    let alternative = |(choice, cost): (Choice, Cost)| Alternative {
        method: choice.name.name().into(),
        step: choice.step,
        rhs_evaluations: cost.evaluations,
    };
    // With a tolerance each step is also taken in halves, from a copy of f.
    let copies = choice.method.storage() + u64::from(problem.time.tolerance.is_some());
    let mut warnings = diagnostics::at_start(problem, Some(&controller)).take_unread();
    warnings.extend(too_little_memory::warning(&problem.case, copies, 0));
    let is_spectral = problem.equation.collision.properties().is_spectral;
    let families = if is_spectral { SPECTRAL_ALTERNATIVES } else { ALTERNATIVES };
    let others = families.iter().filter(|&name| *name != choice.name && planner.allows(name));
    let cells = space.region().count();
    let cell_bytes = (velocity.cell_len() * size_of::<f64>()) as u64;
    let projective = choice.method.projective();
    let inner =
        projective.map(|method| method.inner_method()).filter(|&inner| inner != InnerMethod::default());
    let levels = projective.map_or(&[][..], |method| method.levels());
    Ok(Plan {
        method: choice.name.name().into(),
        reason: controller.decision().reason.into(),
        order: choice.name.own_tableau().map(Tableau::order),
        step: choice.step,
        inner: inner.map(|inner| inner.name().into()),
        inner_step: projective.map(|method| method.inner_step()),
        k: projective.map(|method| method.k()),
        corrected: projective.is_some_and(|method| method.is_corrected()),
        levels: levels.iter().map(|level| (level.k(), level.m())).collect(),
        largest_step: planner.largest_step(&choice.method, Amplitude::Finite),
        largest_linear_step: planner.largest_step(&choice.method, Amplitude::Small),
        limited_by_boundary: planner.is_limited_by_walls(&choice.method),
        state: problem.case.state_of(controller.envelope().state),
        collision_rates: controller.envelope().rates,
        steps: cost.steps,
        rhs_evaluations: cost.evaluations,
        max_cycles: None,
        velocity_nodes: velocity.axes().iter().map(|axis| axis.nodes().len()).collect(),
        unknowns: cells.saturating_mul(velocity.unknowns()),
        memory_bytes: (cells as u64).saturating_mul(copies * cell_bytes),
        alternatives: others.filter_map(|name| forecast.alternative(name)).map(alternative).collect(),
        rarefaction: Rarefaction::of(problem),
        notes: problem.remarks.notes.clone(),
        warnings: messages(&warnings),
        typed_warnings: warnings,
    })
}
