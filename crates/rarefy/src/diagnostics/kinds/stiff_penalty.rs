//! An IMEX method that the penalty of a spectral operator does not make stable, so that its cost grows as 1/ε.

use rarefy_plan::StepController;
use rarefy_time::MethodName::Imex3;

use crate::diagnostics::example::Example;
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::rounded;
use crate::setup::Problem;

pub(crate) const KIND: Kind = Kind::new("stiff-penalty", &[Check::Start(check)]).unless(&["too-many-steps"]);

/// The limits that transport sets to the IMEX methods differ by less than this factor.
const MOST_SHORTFALL: f64 = 10.0;

fn check(problem: &Problem, controller: &StepController) -> Option<Finding> {
    let choice = controller.choice();
    let is_penalised = choice.method.is_split() && problem.equation.collision.properties().is_spectral;
    if !is_penalised || choice.name == Imex3 || problem.time.step.is_some() {
        return None;
    }
    let shortfall = problem.planner(*controller.envelope()).planned(Some(&Imex3))?.step / choice.step;
    (shortfall > MOST_SHORTFALL).then(|| {
        let fix = Fix::choose("time.method", Imex3.name());
        let message = format!(
            "with this operator the step of {} shrinks with ε, and is {} times shorter than that of imex3; set {fix}",
            choice.name.name(),
            rounded(shortfall)
        );
        Finding::new(message, fix)
    })
}

pub(super) fn example() -> Example {
    Example::plan("sod-boltzmann").set(&["time.method=imex2", "collision.epsilon=1e-7"])
}
