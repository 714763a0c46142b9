//! A steady flow from the lower pressure to the higher.
//!
//! With nothing to resist it, a flow between two pressures is choked, and the equation also has that flow in reverse.
//! Pseudo-time leads away from that, unless the guess is that very flow.

use rarefy_grid::{Gas, Side};
use rarefy_transport::FluidLimit;

use crate::diagnostics::example::{Example, PLATES};
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::side_name;
use crate::results::outflow;
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("uphill-flow", &[Check::End(check)]);

fn check(solution: &Solution) -> Option<Finding> {
    solution.problem.cycles?;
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
    (outflow(solution, low).mass < 0.0).then(|| {
        Finding::without_fix(format!(
            "the gas flows from the lower pressure at {} to the higher one at {}, which a flow from rest would not \
             do; nothing resists it, so start it from rest, or give it walls",
            side_name(low),
            side_name(high)))
    })
}

pub(super) fn example() -> Example {
    let ends = "boundary={ x_lower = { type = 'pressure', p = 1.01, T = 1 }, x_upper = { type = 'pressure', p = 1, T = 1 } }";
    Example::run(PLATES)
        .set(&[ends, "collision.epsilon=0.01", "initial.ux=-1.29"])
        .by_hand(|example| example.set(&["initial.ux=0"]))
}
