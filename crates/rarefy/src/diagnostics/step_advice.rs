//! What to tell the user about steps that are unstable.

use rarefy_plan::{Choice, Envelope, Planner, StepController};

use super::fix::Fix;
use crate::notation::rounded;
use crate::setup::Problem;
use crate::solution::Solution;

/// Leaves the method and its steps to the planner.
///
/// It gives the whole table, since `time.method` alone would keep a step that another override has set.
pub(super) fn planned_steps(problem: &Problem) -> Fix {
    planned_within(problem, problem.time.tolerance)
}

/// The same with another tolerance.
pub(super) fn planned_within(problem: &Problem, tolerance: Option<f64>) -> Fix {
    let time = &problem.case.spec().time;
    let kept = [("end", Some(time.end)), ("tolerance", tolerance), ("steady", time.steady)];
    let kept: String =
        kept.iter().filter_map(|(key, value)| Some(format!(", {key} = {:?}", (*value)?))).collect();
    Fix::set("time", format!("{{ method = \"auto\"{kept} }}"))
}

/// Parameters of the case's method that are stable for these states.
pub(crate) fn stable_parameters(problem: &Problem, envelope: Envelope) -> String {
    advice(problem, problem.planner(envelope).suggestion())
}

/// The same for a run whose steps have gone wrong, with room for the states that it has reached.
pub(crate) fn steadier_parameters(solution: &Solution, controller: &StepController) -> String {
    let problem = &solution.problem;
    let equation = &problem.equation;
    let mut envelope = problem.wave_envelope();
    // Parameters that were unstable from the start have spoilt the last state. Others may have been outrun by it.
    if controller.decision().is_stable {
        envelope = envelope.with(&problem.envelope_of_cells(&solution.survey));
    }
    let wariness = controller.state().wariness.at_fronts();
    let planner = Planner::wary(equation, &problem.time, envelope.widened(equation), wariness);
    advice(problem, planner.suggestion())
}

fn advice(problem: &Problem, suggestion: Option<Choice>) -> String {
    let unset = if problem.time.levels.is_some() { " without time.levels" } else { "" };
    let values = suggestion.map(|choice| format!("{} is stable; use that{unset}, or ", describe(&choice)));
    format!("{}set time.method = \"auto\" and leave the rest to be planned", values.unwrap_or_default())
}

/// A method and its parameters, as the keys of `[time]`.
pub(super) fn describe(choice: &Choice) -> String {
    let inner = choice.method.projective().map(|method| {
        // Rounding δt would move the centre of the stability disc off a tight fast cluster.
        format!(", inner_step = {:e}, k = {}", method.inner_step(), method.k())
    });
    format!("{} with step = {}{}", choice.name.name(), rounded(choice.step), inner.unwrap_or_default())
}
