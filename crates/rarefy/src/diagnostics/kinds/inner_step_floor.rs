//! Inner steps whose error no Δt brings below `time.tolerance`.
//!
//! Halving a step does not show that error, but the history of the moments does.

use rarefy_plan::Choice;

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::step_advice::planned_steps;
use crate::setup::Problem;

pub(crate) const KIND: Kind = Kind::new("inner-step-floor", &[Check::Incident]);

/// An estimated error of this many times the tolerance is more than the estimate's own uncertainty.
const MOST_EXCESS: f64 = 4.0;

/// For a march that ends with this estimated `error` in time.
pub(crate) fn warning(problem: &Problem, choice: &Choice, error: f64) -> Option<Warning> {
    let tolerance = problem.time.tolerance?;
    choice.method.projective().filter(|method| method.k() > 0)?;
    (error > MOST_EXCESS * tolerance).then(|| {
        let message = format!(
            "the inner steps of {} leave a time error of about {error:.0e} at any Δt, which is more than \
             time.tolerance; set time.method = \"auto\", and leave the inner steps to be planned",
            choice.name.name()
        );
        KIND.warning(Finding::new(message, planned_steps(problem)))
    })
}

pub(super) fn example() -> Example {
    let time =
        "time={ end = 0.1, method = 'prk3', inner_step = 1e-4, k = 2, corrected = false, tolerance = 1e-6 }";
    Example::run("density-wave").set(&["space.x.cells=12", "collision.epsilon=1e-4", time])
}
