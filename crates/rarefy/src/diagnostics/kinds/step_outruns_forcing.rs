//! A step that is too long for the values that depend on t.

use rarefy_plan::StepController;

use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::step_advice::planned_steps;
use crate::notation::rounded;
use crate::setup::Problem;

pub(crate) const KIND: Kind = Kind::new("step-outruns-forcing", &[Check::Start(check)]);

/// A step of this many times the one that follows the forcing takes fewer than six to a period.
const MOST_OUTRUN: f64 = 4.0;

fn check(problem: &Problem, _: &StepController) -> Option<Finding> {
    let (step, following) = problem.time.step.zip(problem.time.forcing_step)?;
    (step > MOST_OUTRUN * following).then(|| {
        let message = format!(
            "Δt = {} is too long to follow the values that depend on t; set time.step = {} or less, or leave the \
             step to be planned",
            rounded(step),
            rounded(following)
        );
        Finding::new(message, planned_steps(problem))
    })
}

pub(super) fn example() -> Example {
    Example::plan("sod").set(&["force.x=1e-3*sin(2000*t)"])
}
