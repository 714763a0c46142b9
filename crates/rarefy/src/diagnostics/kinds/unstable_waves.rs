//! A step that suits the gas at time 0, but not that behind its first waves.

use rarefy_plan::{Amplitude, StepController};

use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::step_advice::{describe, planned_steps, stable_parameters};
use crate::notation::rounded;
use crate::setup::Problem;

pub(crate) const KIND: Kind = Kind::new("unstable-waves", &[Check::Start(check)]);

/// A mode that gains less in a step does no harm behind a wave, since it soon leaves that gas.
const HARMFUL_GAIN: f64 = 1.25;
/// Nor does one that gains less in the whole run.
const HARMFUL_GROWTH: f64 = 100.0;

fn check(problem: &Problem, controller: &StepController) -> Option<Finding> {
    let step = problem.time.step.filter(|_| controller.decision().is_stable)?;
    let waves = problem.wave_envelope();
    if waves == problem.envelope(problem.initial().iter()) {
        return None;
    }
    let planner = problem.planner(waves);
    let decision = planner.decide(false).ok().filter(|decision| !decision.is_stable)?;
    let gain = planner.gain(&decision.choice);
    if gain < HARMFUL_GAIN || gain.powf(problem.time.end / step) < HARMFUL_GROWTH {
        return None;
    }
    let limit = planner.largest_step(&decision.choice.method, Amplitude::Finite);
    let limit = limit.map(|limit| format!(", where the limit is Δt = {}", rounded(limit)));
    let message = format!(
        "{} is unstable behind the waves that the initial jumps or the boundaries will make{}; {}",
        describe(controller.choice()),
        limit.unwrap_or_default(),
        stable_parameters(problem, waves.widened(&problem.equation))
    );
    Some(Finding::new(message, planned_steps(problem)))
}

pub(super) fn example() -> Example {
    Example::plan("sod").set(&["time.step=0.008"])
}
