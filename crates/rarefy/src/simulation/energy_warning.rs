//! The warning for a closed box that does not keep its energy under a force.
//!
//! The scheme's diffusion lifts gas at no cost. That is negligible only if the mesh resolves the scale height.

use rarefy_kinetic::Semidiscretization;
use rarefy_transport::Properties;

use super::energy::Energy;
use super::solution::Solution;
use crate::notation::rounded;

/// A smaller share of the thermal energy does not count.
const MOST_DRIFT: f64 = 0.01;

impl Solution {
    pub(super) fn energy_warning(&self) -> Option<String> {
        let equation = self.equation();
        let conserves = equation.collision.properties().is_conservative && self.case().own_model().is_none();
        if !conserves || equation.force == [0.0; 3] || equation.has_changing_force() || !is_closed(equation) {
            return None;
        }
        let now = Energy::of(equation, &self.survey);
        let drift = (now.whole - self.first_energy.whole) / now.thermal.max(self.first_energy.thermal);
        (drift.abs() > MOST_DRIFT).then(|| {
            let scheme = if equation.scheme.order() < 5 { ", or space.scheme = \"weno5\"" } else { "" };
            format!(
                "the box is closed, but its energy with the potential of the force has changed by {}% of the thermal \
                 energy, since the mesh is too coarse for the scale height T/|a|; use more cells{scheme}",
                rounded(100.0 * drift)
            )
        })
    }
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
