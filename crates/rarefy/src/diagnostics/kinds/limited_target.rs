//! A gas so far from equilibrium that the target of the Shakhov model was limited.

use rarefy_kinetic::Semidiscretization;

use crate::Warning;
use crate::diagnostics::example::{Example, PLATES};
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::{describe_point, rounded};
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("limited-target", &[Check::Incident]);

/// For a target that was limited in this cell during the step from the present time.
pub(crate) fn warning(solution: &Solution, cell: [usize; 3]) -> Warning {
    let space = &solution.equation().space;
    let (fix, reason) = positive_model(solution.equation());
    let message = format!(
        "the gas is too far from equilibrium for the model shakhov at {} in the step from t = {}, so its \
         target was limited to stay positive; that conserves, but changes the model there, so compare with {fix}{reason}",
        describe_point(space, space.centre(cell)),
        rounded(solution.time()),
    );
    KIND.warning(Finding::new(message, fix))
}

/// The advice for a failed run, if the model may be at fault.
pub(crate) fn remedy(equation: &Semidiscretization) -> Option<String> {
    equation.collision.properties().has_signed_target.then(|| {
        let (fix, reason) = positive_model(equation);
        format!("the model shakhov can make f negative far from equilibrium, so try {fix}{reason}")
    })
}

/// The nearest model whose target is always positive, and why it is not a nearer one.
fn positive_model(equation: &Semidiscretization) -> (Fix, &'static str) {
    if equation.velocity.degrees_of_freedom() > 1.0 + equation.velocity.internal() as f64 {
        (Fix::choose("collision.model", "es-bgk"), "")
    } else {
        (Fix::choose("collision.model", "bgk"), ", since es-bgk needs two velocity dimensions")
    }
}

pub(super) fn example() -> Example {
    let stream = [
        "initial.ux=13",
        "boundary.x_lower={ type = 'inflow', rho = 1, ux = 13, T = 1 }",
        "boundary.x_upper.T=1",
    ];
    Example::run(PLATES).set(&stream).set(&["collision.model=shakhov", "time={ end = 0.1 }"])
}
