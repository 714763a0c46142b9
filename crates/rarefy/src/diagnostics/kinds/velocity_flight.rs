//! Too few velocity nodes for molecules that fly far, which puts the fields of some output time wrong.

use rarefy_fit::{FreeFlight, flight_axes};
use rarefy_plan::StepController;

use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::velocity_advice::{TOLERATED_SHARE, better_grid, percent};
use crate::notation::rounded;
use crate::setup::Problem;

pub(crate) const KIND: Kind = Kind::new("velocity-flight", &[Check::Start(check)]);

fn check(problem: &Problem, _: &StepController) -> Option<Finding> {
    let flow = problem.outline(problem.time.end);
    if flow.forgets_its_start() {
        return None;
    }
    let axes = &flight_axes(&problem.case.spec().velocity.axes);
    let flight = FreeFlight::new(&flow, axes)?;
    let error = flight.worst_error(axes);
    (error.share > TOLERATED_SHARE).then(|| {
        let is_left_to_fit = problem.is_grid_fitted && problem.adjustments == [Default::default(); 3];
let budget = if is_left_to_fit { ", and the fit has reached its budget" } else { "" };
        let fix = better_grid(problem, Some(&flight), []);
        let message = format!(
            "the velocity grid is too coarse for molecules that fly this long{budget}: at t = {} its error will \
             be about {}% of the variation that is left in the gas; set {fix}",
            rounded(error.time),
            percent(error.share),
        );
        Finding::new(message, fix)
    })
}

pub(super) fn example() -> Example {
    Example::run("sod").set(&[
        "collision.model=none",
        "velocity.x={ from = -6, to = 6, nodes = 24 }",
        "time={ end = 0.15 }",
    ])
}
