//! Parameters of `[time]` that the spectrum or the run itself shows to be unstable.

use rarefy_plan::StepController;

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::step_advice::{describe, planned_steps, stable_parameters, steadier_parameters};
use crate::notation::rounded;
use crate::setup::Problem;
use crate::solution::Solution;

pub(crate) const KIND: Kind =
    Kind::new("unstable-steps", &[Check::Start(check), Check::Replan(check), Check::Incident]);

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

/// How a run shows that its steps are unstable.
#[derive(Clone, Copy)]
pub(crate) enum Symptom {
    /// A step breaks the second law.
    LostEntropy,
    Ripples,
    /// No retry of a step leaves a gas in every cell.
    NoGas,
}

/// For a run whose plan cannot be made safer.
pub(crate) fn warning_from_run(
    solution: &Solution,
    controller: &StepController,
    symptom: Symptom,
) -> Warning {
    let symptom = match symptom {
        Symptom::LostEntropy => "more entropy vanishes than the boundaries carry away",
        Symptom::Ripples => "it leaves ripples where the gas changes steeply",
        Symptom::NoGas => "the gas turns non-physical",
    };
    let message = format!(
        "{} is unstable at this flow's amplitude: at t = {}, {symptom}; {}",
        describe(controller.choice()),
        rounded(solution.time()),
        steadier_parameters(solution, controller)
    );
    KIND.warning(Finding::new(message, planned_steps(&solution.problem)))
}

pub(super) fn example() -> Example {
    Example::plan("sod").set(&["time.step=0.05"])
}
