//! What to tell the user about a flow that has no steady state.

use rarefy_kinetic::Semidiscretization;
use rarefy_steady::{Unsteadiness, unsteadiness};

use crate::notation::AXES;

/// Why the flow never settles, and how to give it a steady state, if it has none.
pub(crate) fn no_steady_state(equation: &Semidiscretization) -> Option<(String, String)> {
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
