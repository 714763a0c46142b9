//! A grid of the Boltzmann operator that lacks the slow molecules of a thin gas along walls.

use rarefy_fit::slow_molecule_error;

use crate::diagnostics::example::Example;
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::velocity_advice::{TOLERATED_SHARE, better_grid, percent};
use crate::setup::Problem;

pub(crate) const KIND: Kind = Kind::new("slow-molecules", &[Check::Setup(check)]).unless(&["boltzmann-grid"]);

fn check(problem: &Problem) -> Option<Finding> {
    problem.equation.collision.properties().is_spectral.then_some(())?;
    let error = slow_molecule_error(&problem.outline(problem.time.end), &problem.equation.velocity);
    (error > TOLERATED_SHARE).then(|| {
        let fix = Fix::choose("collision.model", "shakhov");
        let message = format!(
            "the velocity grid lacks the slow molecules that carry a thin gas along walls, so the flow will be up to \
             {}% too small; use the model shakhov, or set {}",
            percent(error.min(1.0)),
            better_grid(problem, None, [])
        );
        Finding::new(message, fix)
    })
}

pub(super) fn example() -> Example {
    Example::plan("poiseuille").set(&["velocity={}", "collision={ model = 'boltzmann', epsilon = 100 }"])
}
