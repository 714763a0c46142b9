//! The step in pseudo-time of each cell.
//!
//! It is inversely proportional to the cell's own residual. That is switched evolution relaxation (Mulder and van Leer,
//! "Experiments with implicit upwind methods for the Euler equations", 1985), cell by cell.

use rarefy_grid::{Conserved, Gas};
use rarefy_kinetic::{Semidiscretization, longest_side};

use crate::increments::relative_rate;
use crate::scales::free_path;

/// Free molecules diffuse along a duct of length ℓ at about π²√T·L/ℓ². Its correction decays at this many √T·L/ℓ².
const FREE_DECAY: f64 = 3.0;

/// The steps of all cells in one cycle.
pub(crate) struct PseudoTime<'a> {
    pub(crate) equation: &'a Semidiscretization,
    /// The distance L over which the flow varies.
    pub(crate) gap: f64,
    /// The relative change that a cell's present rate would make in its step.
    pub(crate) length: f64,
}

impl PseudoTime<'_> {
    /// 1/Δτ of a gas whose conserved moments have this rate of change.
    pub(crate) fn rate_of_sweep(&self, gas: &Gas, gain: &Conserved) -> f64 {
        relative_rate(gas, gain, self.equation.velocity.degrees_of_freedom()) / self.length
    }

    /// The same for the moment equations. They model a thin gas poorly, so min(Kn, 1)·√T/L counts as a rate too.
    pub(crate) fn rate_of_correction(&self, cell: [usize; 3], gas: &Gas, gain: &Conserved) -> f64 {
        let thinness = (free_path(self.equation, cell, gas) / self.gap).min(1.0);
        let crossing = gas.temperature.sqrt() / self.gap;
        self.rate_of_sweep(gas, gain)
            + thinness * crossing / self.length
            + self.free_decay(cell, gas, crossing)
    }

    /// What limits the correction even in a step of Newton's, where molecules cross the gap more often than they collide.
    ///
    /// A slower mode belongs there to single velocities, such as those between two mirrors. Moments would overshoot it.
    fn free_decay(&self, cell: [usize; 3], gas: &Gas, crossing: f64) -> f64 {
        let free_crossing = (crossing - self.equation.rate(cell, gas)).max(0.0);
        let slenderness = longest_side(&self.equation.space) / self.gap;
        FREE_DECAY * free_crossing / slenderness.powi(2)
    }
}
