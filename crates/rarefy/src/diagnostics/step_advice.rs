//! What to tell the user about steps that are unstable.

use rarefy_plan::{Choice, Envelope};

use super::fix::Fix;
use crate::notation::rounded;
use crate::setup::Problem;

/// Leaves the method and its steps to the planner.
///
/// It gives the whole table, since `time.method` alone would keep a step that another override has set.
pub(super) fn planned_steps(problem: &Problem) -> Fix {
    let time = &problem.case.spec().time;
    let kept = [("end", Some(time.end)), ("tolerance", time.tolerance), ("steady", time.steady)];
    let kept: String =
        kept.iter().filter_map(|(key, value)| Some(format!(", {key} = {:?}", (*value)?))).collect();
    Fix::set("time", format!("{{ method = \"auto\"{kept} }}"))
}

/// Parameters of the case's method that are stable for these states.
pub(crate) fn stable_parameters(problem: &Problem, envelope: Envelope) -> String {
    let suggestion = problem.planner(envelope).suggestion();
    let values = suggestion.map(|choice| format!("{} is stable; use that, or ", describe(&choice)));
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
