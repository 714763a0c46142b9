//! From a case to grids, physics and a first distribution. All bad input that parsing cannot see is found here.

mod boundaries;
mod equilibrium;
mod fit;
mod initial;
mod outlook;
mod placement;
mod sampled;
mod table;
mod velocity;

use std::sync::Arc;

use rarefy_case::{Boundary, Equilibrium};
use rarefy_collision::{Collision, Frequency, Model, Symbols};
use rarefy_grid::{Gas, SpaceGrid, VelocityGrid};
use rarefy_time::Complex64;
use rarefy_transport::Scheme;

pub(crate) use boundaries::Side;
pub(crate) use equilibrium::MAGNITUDES;
pub(crate) use initial::{initial_gas, initial_profile};
pub(crate) use sampled::Sampled;
pub(crate) use velocity::velocity_grid;

use crate::fields::AXES;
use crate::limits::check_memory;
use crate::{Case, Result};

/// A case in the solver's terms.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) case: Case,
    pub(crate) space: SpaceGrid,
    pub(crate) velocity: VelocityGrid,
    pub(crate) scheme: Scheme,
    pub(crate) collision: Collision,
    /// The moments of each cell at time 0.
    pub(crate) initial: Vec<Gas>,
    /// The gas that inflows and walls send in.
    pub(crate) boundary_gas: Vec<Gas>,
}

impl Problem {
    /// For work that needs no distribution.
    pub(crate) fn new(case: &Case) -> Result<Self> {
        Self::shared(case, None)
    }

    /// For a run whose distribution this many processes share.
    pub(crate) fn shared(case: &Case, processes: Option<usize>) -> Result<Self> {
        check_memory(case, processes)?;
        let (space, initial) = (case.space_grid(), case.initial_gas()?);
        let boundary_gas = boundaries::all_gas(case, &space, &initial)?;
        let (mut case, collision) = (case.clone(), collision(case)?);
        if case.spec().velocity.axes.is_empty() {
            case.spec_mut().velocity.axes = fit::fitted_axes(&case, &collision, &initial, &boundary_gas)?;
            check_memory(&case, processes)?;
        }
        let problem = Self {
            velocity: velocity_grid(&case.spec().velocity),
            scheme: scheme(case.spec().space.scheme),
            collision,
            case,
            space,
            initial,
            boundary_gas,
        };
        problem.check_initial_gas()?;
        problem.check_boundaries()?;
        problem.check_frequency()?;
        Ok(problem)
    }

    /// The states that the gas starts in and is driven towards.
    pub(crate) fn given_gas(&self) -> impl Iterator<Item = &Gas> + Clone {
        self.initial.iter().chain(&self.boundary_gas)
    }

    /// Whether the collision term has the closed-form implicit stage that IMEX methods need.
    pub(crate) fn allows_imex(&self) -> bool {
        self.case.own_model().is_none()
    }

    /// Whether the gas can differ from place to place along an axis.
    pub(crate) fn varies_along(&self, axis: usize) -> bool {
        let is_open = |end: &Boundary| matches!(end, Boundary::Periodic | Boundary::Outflow);
        let ends = self.case.spec().boundary.get(axis);
        ends.is_some_and(|ends| self.space.axes()[axis].cells > 1 || !ends.iter().all(is_open))
    }

    /// What the scheme makes of ∂/∂x along each axis, for a wave with θ = kΔx.
    pub(crate) fn symbols(&self, theta: [f64; 3]) -> Symbols {
        let along = |d: usize| self.scheme.symbol(theta[d]) / self.space.axes()[d].spacing();
        std::array::from_fn(|d| if theta[d] == 0.0 { Complex64::ZERO } else { along(d) })
    }

    fn check_frequency(&self) -> Result<()> {
        let is_usable = |gas: &&Gas| self.collision.has_rate(gas);
        let Some(&Gas { rho, temperature, .. }) = self.given_gas().find(|gas| !is_usable(gas)) else {
            return Ok(());
        };
        let frequency = self.collision.frequency.0(rho, temperature);
        if frequency.is_finite() && frequency >= 0.0 {
            return Err(self.case.error(
                "collision.epsilon",
                "makes the rate ν/ε overflow",
                "use a larger ε",
            ));
        }
        let message = format!("is {frequency:?} for ρ = {rho:?} and T = {temperature:?}");
        Err(self.case.error("collision.frequency", message, "ν must be finite and not negative"))
    }
}

/// A point as "x = 0.5, y = 0".
pub(crate) fn describe_point(space: &SpaceGrid, point: [f64; 3]) -> String {
    let coordinate = |d: usize| format!("{} = {}", AXES[d], rounded(point[d]));
    (0..space.axes().len()).map(coordinate).collect::<Vec<_>>().join(", ")
}

/// A number to four digits, for a message.
pub(crate) fn rounded(value: f64) -> String {
    let short: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if short == 0.0 || (1e-3..1e6).contains(&short.abs()) { format!("{short}") } else { format!("{short:e}") }
}

fn scheme(scheme: rarefy_case::Scheme) -> Scheme {
    match scheme {
        rarefy_case::Scheme::Upwind1 => Scheme::Upwind1,
        rarefy_case::Scheme::Upwind3 => Scheme::Upwind3,
        rarefy_case::Scheme::Upwind5 => Scheme::Upwind5,
        rarefy_case::Scheme::Weno3 => Scheme::Weno3,
        rarefy_case::Scheme::Weno5 => Scheme::Weno5,
    }
}

fn collision(case: &Case) -> Result<Collision> {
    let spec = &case.spec().collision;
    let prandtl = spec.prandtl;
    let model = match spec.model {
        rarefy_case::Model::Bgk if spec.equilibrium == Equilibrium::Sampled => Model::SampledBgk,
        rarefy_case::Model::Bgk => Model::Bgk,
        rarefy_case::Model::LinearizedBgk => Model::LinearizedBgk,
        rarefy_case::Model::Shakhov => Model::Shakhov { prandtl },
        rarefy_case::Model::EsBgk => Model::EsBgk { prandtl },
        rarefy_case::Model::None => Model::None,
    };
    let model = case.own_model().map(|own| own.checked(case)).transpose()?.map_or(model, Model::Custom);
    let expression = spec.frequency.clone();
    let frequency = Frequency(Arc::new(move |rho, temperature| expression.eval(&[rho, temperature])));
    Ok(Collision { model, epsilon: spec.epsilon, frequency })
}
