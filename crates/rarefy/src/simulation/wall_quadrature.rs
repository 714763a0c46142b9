//! The error that a velocity grid leaves in the steady loads on walls.
//!
//! f jumps at zero normal velocity on a wall, and a rule that ignores the jump misses the flux of either half.
//! The loads share that error as far as molecules cross the domain without colliding.

use std::f64::consts::TAU;

use rarefy_grid::{Buffer, Gas, Side};
use rarefy_plan::Scales;

use super::solution::Solution;

/// The free paths, on both sides of the domain together, in which the gas remembers a wall.
const KNUDSEN_LAYERS: f64 = 2.0;

/// The error in the shear and the heat flux of a steady flow.
#[derive(Clone, Copy, Default)]
pub(super) struct WallError {
    /// Over those loads.
    pub(super) share: f64,
    /// In units of the pressure and the thermal speed.
    pub(super) size: f64,
}

impl Solution {
    /// That of the worst diffuse wall.
    pub(super) fn wall_error(&self) -> WallError {
        let equation = self.equation();
        let mean = self.mean_gas();
        let free_paths_per_length = equation.collision.rate(&mean) / mean.temperature.sqrt();
        let share = |side: Side| {
            let free_paths = free_paths_per_length * equation.space.axes()[side.axis].length();
            self.emission_defect(side) * KNUDSEN_LAYERS / (KNUDSEN_LAYERS + free_paths)
        };
        let walls = || equation.walls().filter(|&side| equation.boundary(side).is_diffuse);
        let share = walls().map(share).fold(0.0, f64::max);
        let emitted = walls().flat_map(|side| equation.boundary_gas(side));
        let gas: Vec<Gas> = self.gas().copied().chain(emitted).map(|gas| Gas { rho: 1.0, ..gas }).collect();
        WallError { share, size: share * Scales::of(gas.iter()).range }
    }

    /// The relative error in the flux ρ√(T/2π) that the coldest face of a wall emits.
    fn emission_defect(&self, side: Side) -> f64 {
        let equation = self.equation();
        let faces = equation.boundary_gas(side).into_iter();
        let Some(gas) = faces.min_by(|a, b| a.temperature.total_cmp(&b.temperature)) else { return 0.0 };
        // A linearized model emits a Maxwellian only at its background.
        let gas = equation.collision.properties().background.unwrap_or(gas);
        let grid = &equation.velocity;
        let mut cell = Buffer::zeros(grid.cell_len());
        equation.write_equilibria(std::iter::once(gas), &mut cell);
        let inward_speed = |slot: usize| (-side.outward() * grid.velocity(slot)[side.axis]).max(0.0);
        let flux: f64 = (0..grid.component_len()).map(|slot| cell[slot] * inward_speed(slot)).sum();
        (flux / (gas.rho * (gas.temperature / TAU).sqrt()) - 1.0).abs()
    }
}
