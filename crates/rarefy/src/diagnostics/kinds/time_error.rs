//! An error from the time steps that matters beside the variation of the flow.

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::step_advice::planned_within;
use crate::diagnostics::velocity_advice::percent;
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("time-error", &[Check::Incident]).unless(SUPERSEDING);

const SUPERSEDING: &[&str] =
    &["unstable-steps", "unstable-waves", "step-outruns-forcing", "tolerance-missed", "inner-step-floor"];

const MOST_SHARE: f64 = 0.05;
/// The cells of a shock err by much at any stable step, and the estimate is rough there.
const MOST_SHARE_AT_FRONTS: f64 = 1.0;
/// The advised tolerance is at most this share of the variation.
const ADVISED_SHARE: f64 = 0.01;

/// For a march that ends with this estimated `error` in time.
pub(crate) fn warning(solution: &Solution, error: f64, has_fronts: bool) -> Option<Warning> {
    let problem = &solution.problem;
    let variation = solution.variation();
    let most = if has_fronts { MOST_SHARE_AT_FRONTS } else { MOST_SHARE };
    if error <= most * variation || SUPERSEDING.iter().any(|code| solution.warnings.has(code)) {
        return None;
    }
    let tolerance = format!("1e{}", (ADVISED_SHARE * variation).log10().floor());
    let message = format!(
        "the time steps leave a relative error of about {error:.0e}, which is {}% of the variation in the gas; take \
         shorter steps, or set time.method = \"auto\" and time.tolerance = {tolerance} in place of the steps",
        percent(error / variation)
    );
    Some(KIND.warning(Finding::new(message, planned_within(problem, tolerance.parse().ok()))))
}

pub(super) fn example() -> Example {
    let sound = "initial={ rho = '1 + 0.001*sin(2*pi*x)', T = 1 }";
    Example::run("density-wave").set(&[
        sound,
        "collision.epsilon=1e-6",
        "time={ end = 8, method = 'prk3', cfl = 0.6 }",
        "space.x.cells=16",
    ])
}
