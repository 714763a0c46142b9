//! A closed box that does not keep its energy under a force.
//!
//! The scheme's diffusion lifts gas at no cost. That is negligible only if the mesh resolves the scale height.

use rarefy_kinetic::Semidiscretization;
use rarefy_transport::Properties;

use crate::diagnostics::example::{COLUMN, Example};
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::mesh_advice::finer_mesh;
use crate::notation::rounded;
use crate::solution::{Energy, Solution};

pub(crate) const KIND: Kind = Kind::new("energy-drift", &[Check::End(check)]);

/// A smaller share of the thermal energy does not count.
const MOST_DRIFT: f64 = 0.01;
/// The order that advice counts on.
const ORDER: f64 = 2.0;

fn check(solution: &Solution) -> Option<Finding> {
    let equation = solution.equation();
    let conserves = equation.collision.properties().is_conservative && solution.case().own_model().is_none();
    if !conserves || equation.force == [0.0; 3] || equation.has_changing_force() || !is_closed(equation) {
        return None;
    }
    let first = solution.first_energy;
    let now = Energy::of(equation, &solution.survey);
    let drift = (now.whole - first.whole) / now.thermal.max(first.thermal);
    (drift.abs() > MOST_DRIFT).then(|| {
        let scheme = Fix::from_iter((equation.scheme.order() < 5).then(|| Fix::choose("space.scheme", "weno5")));
        let alternative = if scheme.is_empty() { String::new() } else { format!(", or {scheme}") };
        let fix = finer_mesh(solution.case(), drift.abs() / MOST_DRIFT, ORDER).and(scheme);
        let message = format!(
            "the box is closed, but its energy with the potential of the force has changed by {}% of the thermal \
             energy, since the mesh is too coarse for the scale height T/|a|; use more cells{alternative}{}",
            rounded(100.0 * drift),
            fix.as_example()
        );
        Finding::new(message, fix)
    })
}

/// Whether no energy can enter, and the force has a potential.
fn is_closed(equation: &Semidiscretization) -> bool {
    let is_inert = |wall: Properties| wall.reflects() && !wall.is_diffuse && !wall.takes_heat;
    equation.bodies.iter().map(|wall| wall.properties()).all(is_inert)
        && (0..3).all(|axis| match equation.boundaries.get(axis).filter(|_| !equation.is_periodic(axis)) {
            Some(ends) => ends.iter().map(|end| end.properties()).all(is_inert),
            None => equation.force[axis] == 0.0,
        })
}

pub(super) fn example() -> Example {
    Example::run(COLUMN).set(&["space.x.cells=4", "time.end=5"])
}
