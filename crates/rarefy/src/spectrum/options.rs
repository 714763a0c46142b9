//! The state and the wavenumbers of a spectrum.

use std::array::from_fn;
use std::f64::consts::PI;

use rarefy_grid::Gas;
use rarefy_plan::Envelope;

use crate::notation::{AXES, rounded};
use crate::setup::{Fault, Problem, check_represented, gas_fault};
use crate::{Error, Result, State};

/// The estimated seconds of one core that the default wavenumbers aim at.
const USUAL_SECONDS: f64 = 5.0;
/// More are refused.
const MOST_SECONDS: f64 = 250.0;
/// The default wavenumbers of all directions together, at most.
const MOST_THETAS: usize = 64;

/// The estimated seconds of one wavenumber.
type Seconds<'a> = &'a dyn Fn([f64; 3]) -> f64;

/// What [`spectrum`](crate::spectrum()) linearizes about, and at which wavenumbers.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SpectrumOptions {
    state: Option<State>,
    thetas: Option<Vec<[f64; 3]>>,
}

impl SpectrumOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Linearizes about this state. The default is the initial or boundary state with the fastest waves.
    pub fn state(self, state: State) -> Self {
        Self { state: Some(state), ..self }
    }

    /// Takes these θ = kΔx, which are zero along axes that the case lacks.
    ///
    /// The default goes from 0 to π along each axis and their diagonal, in fewer steps on larger velocity grids.
    pub fn thetas(self, thetas: Vec<[f64; 3]>) -> Self {
        Self { thetas: Some(thetas), ..self }
    }

    pub(super) fn has_state(&self) -> bool {
        self.state.is_some()
    }

    pub(super) fn state_for(&self, problem: &Problem, envelope: &Envelope) -> Result<Gas> {
        let Some(state) = self.state else { return Ok(envelope.state) };
        let gas = problem.case.gas_of(state);
        let refuse = |name: &str, value: f64, help: &str| {
            Err(Error::bad_input(format!("the state has {name} = {}", rounded(value)), help))
        };
        if let Some(fault) = gas_fault(&gas, problem.equation.velocity.axes().len()) {
            let help = match fault {
                Fault::Density | Fault::Temperature => "make it positive, from 1e-50 to 1e50".into(),
                Fault::Speed(_) => "keep it from -1e50 to 1e50".into(),
                Fault::Unresolved(d) => format!("leave it out, or give the case a velocity.{}", AXES[d]),
            };
            let (name, value) = fault.quantity(&gas, problem.case.units());
            return refuse(&name, value, &help);
        }
        if problem.equation.collision.properties().background.is_some_and(|background| background != gas) {
            let help = "leave out the state, or set collision.model = \"bgk\"";
            return Err(Error::bad_input("linearized-bgk is always about rho = 1, u = 0, T = 1", help));
        }
        check_represented(&problem.case, &problem.equation.velocity, [gas], &|_| {
            "the state of the spectrum".into()
        })?;
        let mut rates = problem.equation.collision.extreme_rates(gas);
        if let Some(rate) = rates.find(|rate| !(0.0..f64::INFINITY).contains(rate)) {
            return refuse("ν/ε", rate, "choose one where collision.frequency is finite and not negative");
        }
        Ok(gas)
    }

    pub(super) fn thetas_for(&self, problem: &Problem, seconds: Seconds) -> Result<Vec<[f64; 3]>> {
        let axes = problem.equation.space.axes().len();
        let thetas = self.thetas.clone().unwrap_or_else(|| default_thetas(problem, seconds));
        thetas.iter().try_for_each(|&theta| check_theta(theta, axes))?;
        if thetas.is_empty() {
            return Err(Error::bad_input(
                "thetas is empty",
                "give at least one, or leave them to the default",
            ));
        }
        let total: f64 = thetas.iter().map(|&theta| seconds(theta)).sum();
        if total > MOST_SECONDS {
            let unknowns = problem.equation.velocity.unknowns();
            let count = thetas.len();
            let message = format!(
                "has {unknowns} unknowns a cell, too many to find all eigenvalues at {count} wavenumbers \
                 within minutes: it would take a core about {} s",
                rounded(total.round())
            );
            let help = "use fewer nodes: the spectrum depends on the range of the grid far more than on its \
                        spacing. `rarefy plan` takes any grid";
            return Err(problem.case.error("velocity", message, help));
        }
        Ok(thetas)
    }
}

pub(super) fn check_theta(theta: [f64; 3], axes: usize) -> Result<()> {
    if (0..3).all(|d| theta[d] == 0.0 || (d < axes && theta[d].is_finite())) {
        return Ok(());
    }
    Err(Error::bad_input(
        format!("the wavenumber θ = {theta:?} cannot be used"),
        "make it finite, and zero along axes that the case lacks",
    ))
}

/// 0, and then equal steps to π in each direction.
fn default_thetas(problem: &Problem, seconds: Seconds) -> Vec<[f64; 3]> {
    let diagonal: [bool; 3] = from_fn(|d| problem.equation.varies_along(d));
    let mut directions: Vec<[bool; 3]> =
        (0..3).filter(|&axis| diagonal[axis]).map(|axis| from_fn(|d| d == axis)).collect();
    if directions.len() > 1 {
        directions.push(diagonal);
    }
    let per_step: f64 = directions.iter().map(|direction| seconds(direction.map(f64::from))).sum();
    let affordable = (USUAL_SECONDS / per_step) as usize;
    let steps = affordable.min(MOST_THETAS / directions.len().max(1)).max(2);
    let ray = |direction: [bool; 3]| {
        (1..=steps).map(move |i| direction.map(|is_on| f64::from(is_on) * PI * (i as f64 / steps as f64)))
    };
    [[0.0; 3]].into_iter().chain(directions.into_iter().flat_map(ray)).collect()
}
