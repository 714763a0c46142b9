//! A side or a body so cold that its temperature may be in degrees Celsius.

use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::rounded;
use crate::setup::{COLD_GAS, LAW_REACH, Problem, total_temperature};

pub(crate) const KIND: Kind = Kind::new("cold-wall", &[Check::Setup(check)]);

fn check(problem: &Problem) -> Option<Finding> {
    let case = &problem.case;
    let reference = case.spec().gas.as_ref()?.reference_temperature;
    let cold =
        problem.boundary_gas.iter().find(|gas| LAW_REACH * total_temperature(case, gas) < reference)?;
    Some(Finding::without_fix(format!(
        "a side or a body is at only {} K, far below the {} K of the gas's viscosity; add 273.15 if that is in \
         degrees Celsius, or else {COLD_GAS}",
        case.temperature_text(cold.temperature),
        rounded(reference)
    )))
}

pub(super) fn example() -> Example {
    Example::plan("argon-gap")
        .set(&["boundary.x_lower.T=20"])
        .by_hand(|example| example.set(&["boundary.x_lower.T=293.15"]))
}
