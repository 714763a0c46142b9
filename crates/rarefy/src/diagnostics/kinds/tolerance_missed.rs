//! A march whose shortest step misses `time.tolerance`.

use rarefy_plan::Choice;

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::{rounded, to_digits};
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("tolerance-missed", &[Check::Incident]);

/// The tolerance to advise, over the error that such steps would add up to.
const MARGIN: f64 = 10.0;
const LOOSEST: f64 = 0.1;

/// For a step of this `size` from the present time, whose halves end this `distance` from it.
pub(crate) fn warning(solution: &Solution, choice: &Choice, size: f64, distance: f64) -> Warning {
    let whole_run = distance * solution.problem.time.end / size;
    let fix = Fix::set("time.tolerance", to_digits((MARGIN * whole_run).min(LOOSEST), 1));
    let message = format!(
        "at t = {} even the shortest step of {} misses time.tolerance, and the run goes on with it; raise the \
         tolerance{}, or use a method of higher order if the flow is smooth",
        rounded(solution.time()),
        choice.name.name(),
        fix.as_example()
    );
    KIND.warning(Finding::new(message, fix))
}

pub(super) fn example() -> Example {
    Example::run("density-wave").set(&[
        "space.x.cells=12",
        "collision.epsilon=0.1",
        "time={ end = 0.02, method = 'fe', tolerance = 1e-9 }",
    ])
}
