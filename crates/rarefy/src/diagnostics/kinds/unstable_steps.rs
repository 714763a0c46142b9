//! Parameters of `[time]` that the spectrum says are unstable.

use rarefy_plan::StepController;

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::step_advice::{describe, planned_steps, stable_parameters};
use crate::setup::Problem;

pub(crate) const KIND: Kind = Kind::new("unstable-steps", &[Check::Start(check), Check::Replan(check)]);

fn check(problem: &Problem, controller: &StepController) -> Option<Finding> {
    (!controller.decision().is_stable).then(|| {
        let advice = stable_parameters(problem, *controller.envelope());
        let message =
            format!("the spectrum says that {} is unstable; {advice}", describe(controller.choice()));
        Finding::new(message, planned_steps(problem))
    })
}

/// For a study of the spectrum, which has no use for the other warnings of a run.
pub(crate) fn warning(problem: &Problem, controller: &StepController) -> Option<Warning> {
    check(problem, controller).map(|finding| KIND.warning(finding))
}

pub(super) fn example() -> Example {
    Example::plan("sod").set(&["time.step=0.05"])
}
