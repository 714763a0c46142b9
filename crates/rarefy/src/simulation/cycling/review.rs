//! Warnings for the state at which the steady method ends.

use rarefy_grid::{Gas, Side};
use rarefy_steady::StopReason;
use rarefy_transport::FluidLimit;

use crate::notation::{rounded, side_name};
use crate::simulation::solution::Solution;

/// A state that is farther from the answer says nothing of the velocity grid that the answer needs.
const NEAR: f64 = 0.1;
/// A smaller relative change of the mass does not tell two steady states apart.
const MOST_DRIFT: f64 = 1e-3;

/// Gives the warnings for this stop reason, and a state at this distance from the answer.
pub(super) fn review(solution: &mut Solution, stop_reason: StopReason, distance: f64) {
    if distance < NEAR || matches!(stop_reason, StopReason::Converged { .. }) {
        solution.warn_of_grid();
    }
    let StopReason::Converged { weights_frozen_at } = stop_reason else { return };
    solution.warnings.extend(weights_frozen_at.map(|distance| frozen_warning(solution, distance)));
    solution.warn_once("outflow", ambiguity_warning);
    solution.warn_once("uphill", uphill_warning);
    solution.review();
}

/// The name of the first outflow that gas can cross.
pub(super) fn first_outflow(solution: &Solution) -> Option<String> {
    let equation = solution.equation();
    let mut sides = equation.space.sides().filter(|side| equation.varies_along(side.axis));
    sides.find(|&side| equation.boundary(side).fluid_limit == FluidLimit::Outflow).map(side_name)
}

fn frozen_warning(solution: &Solution, distance: f64) -> String {
    format!(
        "the weights of {} did not settle, and were frozen about {} from the answer, which is uncertain by as much; \
         set space.scheme = \"upwind3\" or \"upwind5\", which have no weights",
        solution.equation().scheme.name(),
        rounded(distance)
    )
}

/// Where only outflows let gas in, nothing sets its mass, and the cycles need not end where a march would.
fn ambiguity_warning(solution: &Solution) -> Option<String> {
    let equation = solution.equation();
    let name = first_outflow(solution)?;
    let mut sides = equation.space.sides().map(|side| equation.boundary(side));
    let is_held = sides.any(|side| side.supplies_gas && !side.is_passive());
    let ratio = solution.tally.latest.mass / solution.tally.first.mass;
    (!is_held && (ratio - 1.0).abs() > MOST_DRIFT).then(|| {
        format!(
            "no side holds the state of the gas, so the flow has many steady states, and this one has {} times the \
             mass of the start; make the outflow boundary.{name} a pressure, an inflow or periodic, or march in time",
            rounded(ratio)
        )
    })
}

/// With nothing to resist it, a flow between two pressures is choked, and the equation also has that flow in reverse.
fn uphill_warning(solution: &Solution) -> Option<String> {
    let equation = solution.equation();
    let is_free = equation.force == [0.0; 3]
        && equation.bodies.is_empty()
        && !equation.space.sides().any(|side| equation.boundary(side).is_diffuse);
    let holds_pressure =
        |side: &Side| is_free && equation.boundary(*side).fluid_limit == FluidLimit::Pressure;
    // A dense gas follows p, and a thin one p/√T.
    let drives = |side: Side| {
        equation
            .boundary_gas(side)
            .into_iter()
            .map(|Gas { rho, temperature, .. }| [rho * temperature, rho * temperature.sqrt()])
    };
    let is_below =
        |low: Side, high: Side| drives(low).all(|a| drives(high).all(|b| a[0] < b[0] && a[1] < b[1]));
    let sides: Vec<Side> =
        equation.space.sides().filter(|&side| equation.boundary(side).supplies_gas).collect();
    let &[first, second] = &sides[..] else { return None };
    let [low, high] = [[first, second], [second, first]]
        .into_iter()
        .find(|&[low, high]| sides.iter().all(holds_pressure) && is_below(low, high))?;
    (solution.flow(low).mass < 0.0).then(|| {
        format!(
            "the gas flows from the lower pressure at {} to the higher one at {}, which a flow from rest would not \
             do; nothing resists it, so give it walls, or march in time",
            side_name(low),
            side_name(high)
        )
    })
}
