//! A velocity grid on which the Boltzmann operator has the viscosity of another gas.

use rarefy_grid::Gas;
use rarefy_kinetic::VelocityLimits;

use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::velocity_advice::better_grid;
use crate::setup::Problem;
use crate::solution::Solution;

pub(crate) const KIND: Kind =
    Kind::new("boltzmann-grid", &[Check::Setup(check_given), Check::State(check_reached)]);

/// A larger error in the viscosity or the conductivity gets a warning.
const TOLERATED_ERROR: f64 = 0.02;

fn check_given(problem: &Problem) -> Option<Finding> {
    let grid = &problem.equation.velocity;
    problem.equation.collision.properties().is_spectral.then_some(())?;
    let worst = |kind: usize| {
        let strains = problem.given_gas().map(|gas| (gas, VelocityLimits::strains(grid, &gas)[kind]));
        Some(strains.max_by(|a, b| a.1.total_cmp(&b.1))?.0)
    };
    wrong_transport(problem, [worst(0)?, worst(1)?])
}

fn check_reached(solution: &Solution) -> Option<Finding> {
    (solution.worst.has_new_strain && solution.equation().collision.properties().is_spectral).then_some(())?;
    wrong_transport(&solution.problem, solution.survey.extremes.strained.map(|most| most.gas))
}

/// Measures the operator in the gas that comes nearest to an end of the grid, and in the coldest.
fn wrong_transport(problem: &Problem, strained: [Gas; 2]) -> Option<Finding> {
    let equation = &problem.equation;
    let measure = |gas: Gas| Some((gas, equation.collision.transport_errors(&equation.velocity, gas)?));
    let measured = strained.into_iter().filter_map(measure);
    let sized =
        measured.map(|(gas, errors)| (errors.viscosity.abs().max(errors.conductivity.abs()), gas, errors));
    let (size, gas, errors) = sized.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (size > TOLERATED_ERROR).then(|| {
        let fix = better_grid(problem, None, strained);
        let message = format!(
            "the velocity grid is too narrow or too coarse for the Boltzmann operator: where T = {}, expect errors \
             of {:+.1}% in the viscosity and {:+.1}% in the conductivity; set {fix}",
            problem.case.temperature_text(gas.temperature),
            100.0 * errors.viscosity,
            100.0 * errors.conductivity,
        );
        Finding::new(message, fix)
    })
}

pub(super) fn example() -> Example {
    let grid = "velocity={ x = { from = -5, to = 5, nodes = 16 }, y = { from = -5, to = 5, nodes = 16 } }";
    Example::plan("sod").set(&[
        grid,
        "collision={ model = 'boltzmann', epsilon = 0.02 }",
        "initial={ rho = 1, T = 1 }",
        "time={ end = 0.1 }",
    ])
}
