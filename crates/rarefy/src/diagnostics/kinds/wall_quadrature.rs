//! A velocity grid that misses the flux which a wall emits, in a steady load.
//!
//! The steady method has no flights whose error would show that of the loads.

use crate::diagnostics::example::{Example, PLATES};
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::velocity_advice::{LEAST_NOTABLE, TOLERATED_SHARE, better_grid, percent};
use crate::solution::{Solution, WallError};

pub(crate) const KIND: Kind = Kind::new("wall-quadrature", &[Check::End(check)]).unless(&[
    "velocity-tail",
    "velocity-spacing",
    "velocity-flight",
    "boltzmann-grid",
    "slow-molecules",
    "velocity-error",
]);

fn check(solution: &Solution) -> Option<Finding> {
    solution.problem.cycles?;
    let WallError { share, size } = WallError::of(solution);
    (share > TOLERATED_SHARE && size > LEAST_NOTABLE).then(|| {
        let fix = better_grid(&solution.problem, None, solution.cells().iter());
        let message = format!(
            "the velocity grid leaves an error of about {}% in the shear and the heat flux at the walls; set {fix}",
            percent(share),
        );
        Finding::new(message, fix)
    })
}

pub(super) fn example() -> Example {
    Example::run(PLATES).set(&["collision.model=none", "velocity.x={ from = -7, to = 7, nodes = 12 }"])
}
