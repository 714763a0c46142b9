//! A steady state that was reached only with the weights of the scheme held still.

use crate::Warning;
use crate::diagnostics::example::{Example, PLATES};
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::rounded;
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("frozen-weights", &[Check::Incident]);

/// For weights that were frozen at this `distance` from the answer.
pub(crate) fn warning(solution: &Solution, distance: f64) -> Warning {
    let scheme = solution.equation().scheme;
    let message = format!(
        "the weights of {} did not settle, and were frozen about {} from the answer, which is uncertain by as much; \
         set space.scheme = \"upwind3\" or \"upwind5\", which have no weights",
        scheme.name(),
        rounded(distance)
    );
    KIND.warning(Finding::new(message, Fix::choose("space.scheme", "upwind3")))
}

pub(super) fn example() -> Example {
    let source = "boundary.x_lower={ type = 'inflow', rho = 1, T = 1 }";
    let sink = "boundary.x_upper={ type = 'inflow', rho = 0.3, T = 1 }";
    // The weights cycle for ε from 0.01 to 0.03.
    Example::run(PLATES).set(&[
        source,
        sink,
        "space.scheme=weno5",
        "space.x.cells=24",
        "collision.epsilon=0.02",
    ])
}
