//! What to tell the user about a velocity grid on which the Boltzmann operator is another gas.

use rarefy_fit::slow_molecule_error;
use rarefy_grid::{Gas, VelocityGrid};
use rarefy_kinetic::VelocityLimits;

use crate::diagnostics::velocity_advice::{TOLERATED_SHARE, better_grid, percent};
use crate::setup::Problem;

/// A larger error in the viscosity or the conductivity gets a warning.
const TOLERATED_ERROR: f64 = 0.02;

/// The gas that comes nearest to an end of the grid, and the coldest. Each has its √T over the room or the spacing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strain(pub(crate) [(Gas, f64); 2]);

impl Strain {
    /// `None` for no gas.
    pub(crate) fn of(grid: &VelocityGrid, gas: impl Iterator<Item = Gas> + Clone) -> Option<Self> {
        let worst = |kind: usize| {
            let strains = gas.clone().map(|gas| (gas, VelocityLimits::strains(grid, &gas)[kind]));
            strains.max_by(|a, b| a.1.total_cmp(&b.1))
        };
        Some(Self([worst(0)?, worst(1)?]))
    }
}

/// The warning for the gas that a flow is given.
pub(crate) fn unsuited_grid(problem: &Problem) -> Option<String> {
    let grid = &problem.equation.velocity;
    problem.equation.collision.properties().is_spectral.then_some(())?;
    wrong_transport(problem, Strain::of(grid, problem.given_gas())?)
        .or_else(|| too_few_slow_molecules(problem))
}

/// The warning, if the operator has the wrong viscosity or conductivity in either gas.
pub(crate) fn wrong_transport(problem: &Problem, strain: Strain) -> Option<String> {
    let equation = &problem.equation;
    let reached = strain.0.map(|(gas, _)| gas);
    let measure = |gas: Gas| Some((gas, equation.collision.transport_errors(&equation.velocity, gas)?));
    let measured = reached.into_iter().filter_map(measure);
    let sized =
        measured.map(|(gas, errors)| (errors.viscosity.abs().max(errors.conductivity.abs()), gas, errors));
    let (size, gas, errors) = sized.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (size > TOLERATED_ERROR).then(|| {
        format!(
            "the velocity grid is too narrow or too coarse for the Boltzmann operator: where T = {}, expect errors \
             of {:+.1}% in the viscosity and {:+.1}% in the conductivity; {}",
            problem.case.temperature_text(gas.temperature),
            100.0 * errors.viscosity,
            100.0 * errors.conductivity,
            better_grid(problem, None, reached)
        )
    })
}

fn too_few_slow_molecules(problem: &Problem) -> Option<String> {
    let error = slow_molecule_error(&problem.outline(problem.time.end), &problem.equation.velocity);
    (error > TOLERATED_SHARE).then(|| {
        format!(
            "the velocity grid lacks the slow molecules that carry a thin gas along walls, so the flow will be up to \
             {}% too small; use the model shakhov, or {}",
            percent(error.min(1.0)),
            better_grid(problem, None, [])
        )
    })
}
