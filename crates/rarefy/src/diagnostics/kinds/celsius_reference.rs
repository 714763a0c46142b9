//! A reference temperature of the viscosity that may be in degrees Celsius.

use rarefy_grid::Gas;

use crate::diagnostics::example::Example;
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::{rounded, to_digits};
use crate::setup::{LAW_REACH, Problem, total_temperature};

pub(crate) const KIND: Kind = Kind::new("celsius-reference", &[Check::Setup(check)]);

/// A reference temperature below this, in K, may be one in degrees Celsius.
const MOST_CELSIUS: f64 = 100.0;

fn check(problem: &Problem) -> Option<Finding> {
    let substance = problem.case.spec().gas.as_ref()?;
    let reference = substance.reference_temperature;
    // Another reference temperature alone leaves a named gas as it is.
    let has_own_law = substance.species.is_none() || substance.departure != 1.0;
    let is_far_warmer = |gas: Gas| total_temperature(&problem.case, &gas) > LAW_REACH * reference;
    (has_own_law && reference < MOST_CELSIUS && problem.given_gas().all(is_far_warmer)).then(|| {
        let fix = Fix::set("gas.reference_T", to_digits(reference + 273.15, 9));
        let message = format!(
            "gas.reference_T is {} K, far below the temperature of the flow; add 273.15 if it is in degrees Celsius, \
             which gives {fix}",
            rounded(reference)
        );
        Finding::new(message, fix)
    })
}

pub(super) fn example() -> Example {
    Example::plan("argon-gap").set(&["gas.viscosity=2.2e-5", "gas.reference_T=20"])
}
