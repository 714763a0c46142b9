//! A flow that is asked for its steady state, and has none.

use rarefy_kinetic::Semidiscretization;
use rarefy_steady::{Unsteadiness, unsteadiness};

use crate::Warning;
use crate::diagnostics::example::{Example, PLATES};
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::AXES;
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("no-steady-state", &[Check::End(check)]);

fn check(solution: &Solution) -> Option<Finding> {
    (solution.problem.cycles.is_none() && solution.has_settled() == Some(false)).then_some(())?;
    let (message, help) = explanation(solution.equation())?;
    Some(Finding::without_fix(format!(
        "the end time came first, and {message}; {help}, or remove time.steady"
    )))
}

/// For the plan of the steady method, whose run would fail.
pub(crate) fn warning(equation: &Semidiscretization) -> Option<Warning> {
    let (message, help) = explanation(equation)?;
    Some(KIND.warning(Finding::without_fix(format!("{message}; {help}"))))
}

/// Why the flow never settles, and how to give it a steady state, if it has none.
pub(crate) fn explanation(equation: &Semidiscretization) -> Option<(String, String)> {
    let (cause, fix) = match unsteadiness(equation)? {
        Unsteadiness::Drains => (
            "gas leaves the domain, and none enters".into(),
            "make one side in [boundary] an inflow or a pressure, or close the sides that gas leaves by"
                .into(),
        ),
        Unsteadiness::Accelerates { axis } => (
            format!("force.{} speeds the gas up without end, since no wall holds it back", AXES[axis]),
            format!("put a wall with a temperature in [boundary], or set force.{} = 0", AXES[axis]),
        ),
        Unsteadiness::Heats => (
            "the work done on the gas heats it without end, since no side takes heat away".into(),
            "give a wall in [boundary] a temperature T".into(),
        ),
    };
    Some((format!("the flow has no steady state: {cause}"), fix))
}

pub(super) fn example() -> Example {
    Example::run(PLATES)
        .set(&["boundary={ x = 'periodic' }", "force.x=1e-3", "time={ end = 0.5, steady = 1e-5 }"])
        .by_hand(|example| example.set(&["force.x=0"]))
}
