//! A steady flow whose mass nothing sets, since only outflows let gas in.
//!
//! The cycles then need not end where a march would.

use crate::diagnostics::example::{Example, PLATES};
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::side_advice::{ambient_inflow, outflows};
use crate::notation::{rounded, side_name};
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("many-steady-states", &[Check::End(check)]);

/// A smaller relative change of the mass does not tell two steady states apart.
const MOST_DRIFT: f64 = 1e-3;

fn check(solution: &Solution) -> Option<Finding> {
    let problem = &solution.problem;
    let equation = solution.equation();
    problem.cycles?;
    let side = outflows(problem).next()?;
    let mut sides = equation.space.sides().map(|side| equation.boundary(side));
    let is_held = sides.any(|side| side.supplies_gas && !side.is_passive());
    let ratio = solution.tally.latest.mass / solution.tally.first.mass;
    (!is_held && (ratio - 1.0).abs() > MOST_DRIFT).then(|| {
        let fix = ambient_inflow(problem, side, side.layer(equation.space.region()).lower);
        let message = format!(
            "no side holds the state of the gas, so the flow has many steady states, and this one has {} times the \
             mass of the start; make the outflow boundary.{} a pressure, an inflow or periodic{}, or march in time",
            rounded(ratio),
            side_name(side),
            fix.as_example()
        );
        Finding::new(message, fix)
    })
}

pub(super) fn example() -> Example {
    Example::run(PLATES).set(&["boundary.x_lower=outflow", "collision.epsilon=1e-3", "time.steady=1e-4"])
}
