//! What to tell the user about steps that are unstable, or too many.

use rarefy_plan::{Choice, Envelope, StepController};

use crate::Result;
use crate::notation::rounded;
use crate::setup::Problem;

const MOST_STEPS: f64 = 1e9;
/// A mode that gains less in a step does no harm behind a wave, since it soon leaves that gas.
const HARMFUL_GAIN: f64 = 1.25;
/// Nor does one that gains less in the whole run.
const HARMFUL_GROWTH: f64 = 100.0;
/// A step of this many times the one that follows the forcing takes fewer than six to a period.
const MOST_OUTRUN: f64 = 4.0;

/// The warning, if a step that the user has set is too long for the values that depend on t.
pub(crate) fn outrun_by_forcing(problem: &Problem) -> Option<String> {
    let (step, following) = problem.time.step.zip(problem.time.forcing_step)?;
    (step > MOST_OUTRUN * following).then(|| {
        format!(
            "Δt = {} is too long to follow the values that depend on t; set time.step = {} or less, or leave the \
             step to be planned",
            rounded(step),
            rounded(following)
        )
    })
}

/// The warning, if the parameters that the user has set are unstable.
pub(crate) fn instability(problem: &Problem, controller: &StepController) -> Option<String> {
    (!controller.decision().is_stable).then(|| {
        let advice = stable_parameters(problem, *controller.envelope());
        format!("the spectrum says that {} is unstable; {advice}", describe(controller.choice()))
    })
}

/// The warning, if a step that the user has set suits the gas at time 0, but not that behind its first waves.
pub(crate) fn broken_by_waves(problem: &Problem, controller: &StepController) -> Option<String> {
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
    let limit = planner.largest_step(&decision.choice.method);
    let limit = limit.map(|limit| format!(", where the limit is Δt = {}", rounded(limit)));
    Some(format!(
        "{} is unstable behind the waves that the initial jumps or the boundaries will make{}; {}",
        describe(controller.choice()),
        limit.unwrap_or_default(),
        stable_parameters(problem, waves.widened(&problem.equation))
    ))
}

/// Parameters of the case's method that are stable for these states.
pub(crate) fn stable_parameters(problem: &Problem, envelope: Envelope) -> String {
    let suggestion = problem.planner(envelope).suggestion();
    let values = suggestion.map(|choice| format!("{} is stable; use that, or ", describe(&choice)));
    format!("{}set time.method = \"auto\" and leave the rest to be planned", values.unwrap_or_default())
}

/// A method and its parameters, as the keys of `[time]`.
fn describe(choice: &Choice) -> String {
    let inner = choice.method.projective().map(|method| {
        // Rounding δt would move the centre of the stability disc off a tight fast cluster.
        format!(", inner_step = {:e}, k = {}", method.inner_step(), method.k())
    });
    format!("{} with step = {}{}", choice.name.name(), rounded(choice.step), inner.unwrap_or_default())
}

/// What is wrong, and the fix, if the run would take more steps than anyone can wait for.
pub(crate) fn too_many_steps(problem: &Problem, controller: &StepController) -> Option<(String, String)> {
    let steps = |choice: &Choice| problem.time.end / choice.step;
    let choice = Some(controller.choice()).filter(|choice| steps(choice) > MOST_STEPS)?;
    let message = format!(
        "the run would take {} steps of {}, with Δt = {}, and the limit is 1e9",
        rounded(steps(choice)),
        choice.name.name(),
        rounded(choice.step)
    );
    let best = problem.planner(*controller.envelope()).planned(None);
    let help = match best.filter(|best| steps(best) <= MOST_STEPS) {
        Some(best) => format!(
            "{} would take {}: set time.method = \"auto\", and leave the step to be planned",
            best.name.name(),
            rounded(steps(&best).ceil())
        ),
        None => "no method takes fewer than 1e9; lower time.end, use fewer cells, or set time.steady".into(),
    };
    Some((message, help))
}

/// Fails if the run would take too many steps. One that stops at a steady state only gets a warning.
pub(crate) fn check_steps(problem: &Problem, controller: &StepController) -> Result<Option<String>> {
    let Some((message, help)) = too_many_steps(problem, controller) else { return Ok(None) };
    if problem.steady.is_some() {
        return Ok(Some(format!("unless the flow settles first, {message}; {help}")));
    }
    Err(problem.case.error(&problem.case.step_key(), message, help))
}
