//! How far a run can be trusted.

use rarefy_grid::Gas;
use rarefy_kinetic::dissipation;

use super::solution::Solution;
use crate::Accuracy;
use crate::notation::rounded;

/// From this dissipation on, the shear and the heat flux at a wall are off by five percent or more.
const MOST_DISSIPATION_AT_WALLS: f64 = 0.25;
/// An atmosphere is still at rest while u/√T and δT/T stay below this share of the scale heights that it spans.
const AT_REST: f64 = 1e-3;
/// A T that follows from ρ and p differs from the same T, given as such, by less than this.
const ROUND_OFF: f64 = 1e-12;

impl Solution {
    /// Estimates of the errors of the present state, but for that in time.
    pub(super) fn accuracy(&self) -> Accuracy {
        *self.accuracy.get_or_init(|| Accuracy {
            time: 0.0,
            velocity: self.velocity_error(),
            dissipation: dissipation(self.equation(), self.cells()),
        })
    }

    /// Gives the warnings that only a finished run can call for.
    pub(super) fn review(&mut self) {
        self.warn_of_velocity_error();
        self.warn_once("wall loads", Self::wall_warning);
        self.warn_once("widths", Self::width_warning);
        self.warn_once("energy", Self::energy_warning);
        self.warn_once("outflow", Self::outflow_warning);
        self.warn_once("open top", Self::open_top_warning);
        self.warn_once("cold inlet", Self::cold_inlet_warning);
    }

    /// Whether the gas only rests on its walls, at their temperature. They then bear no shear and take no heat.
    fn is_resting_atmosphere(&self) -> bool {
        let equation = self.equation();
        let temperature = self.problem.initial().at([0; 3]).temperature;
        let departure = |gas: Gas| {
            let motion = gas.u.iter().map(|u| u.abs() / temperature.sqrt());
            motion.fold((gas.temperature / temperature - 1.0).abs(), f64::max)
        };
        let is_floor = |axis: usize| {
            equation.space.sides().any(|side| side.axis == axis && equation.boundary(side).reflects())
        };
        let falls = equation.space.axes().iter().zip(equation.force);
        let heights: f64 = falls.map(|(axis, force)| force.abs() * axis.length() / temperature).sum();
        (0..3).all(|axis| equation.force[axis] == 0.0 || is_floor(axis))
            && self.problem.given_gas().all(|gas| departure(gas) < ROUND_OFF)
            && self.bounds().all(|gas| departure(gas) < AT_REST * heights)
    }

    fn wall_warning(&self) -> Option<String> {
        let equation = self.equation();
        equation
            .boundaries
            .iter()
            .flatten()
            .chain(&equation.bodies)
            .find(|wall| wall.properties().is_diffuse)?;
        let dissipation = self.accuracy().dissipation;
        (dissipation > MOST_DISSIPATION_AT_WALLS && !self.is_resting_atmosphere()).then(|| {
            let finer = if self.problem.cycles.is_some() { "upwind5" } else { "weno5" };
            let scheme = if equation.scheme.order() < 5 { format!(", or space.scheme = \"{finer}\"") } else { String::new() };
            format!(
                "the scheme dissipates {} times as much as the gas, so the mesh affects the shear and the heat flux \
                 at the walls; use more cells{scheme}, until that is below {MOST_DISSIPATION_AT_WALLS}",
                rounded(dissipation)
            )
        })
    }
}
