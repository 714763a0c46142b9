//! A viscosity that no source gives for the named gas, and that may be in other units.

use crate::diagnostics::example::Example;
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::rounded;
use crate::setup::Problem;

pub(crate) const KIND: Kind =
    Kind::new("implausible-viscosity", &[Check::Setup(check)]).unless(&["celsius-reference"]);

/// No source differs by this factor from the viscosity of a named gas.
const MOST_RATIO: f64 = 2.0;

fn check(problem: &Problem) -> Option<Finding> {
    let substance = problem.case.spec().gas.as_ref()?;
    let ratio = substance.departure;
    (ratio.max(ratio.recip()) > MOST_RATIO).then(|| {
        let fix = Fix::set("gas.viscosity", rounded(substance.viscosity / ratio));
        let message = format!(
            "gas.viscosity is {} times that of the named gas at gas.reference_T; give it in Pa s, as in {fix}, or leave \
             out gas.name for a gas of your own",
            rounded(ratio)
        );
        Finding::new(message, fix)
    })
}

pub(super) fn example() -> Example {
    Example::plan("argon-gap").set(&["gas.viscosity=2.2e-4"])
}
