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
    let expansion = "boundary={ x_lower = { type = 'inflow', rho = 1, T = 1 }, x_upper = 'vacuum' }";
    // The weights cycle for any ε within 3% of this. At ε = 1e-4 round-off decides whether they do.
    Example::run(PLATES).set(&[expansion, "space.scheme=weno5", "space.x.cells=24", "collision.epsilon=2e-3"])
}
