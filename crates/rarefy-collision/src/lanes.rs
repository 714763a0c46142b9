//! The moments of a batch of cells, with one cell in each SIMD lane.

use rarefy_grid::simd::{Lanes, Pack, Simd};
use rarefy_grid::{Conserved, Gas, VelocityGrid};

/// A [`Gas`] in each lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gases<S: Simd> {
    pub(crate) rho: Pack<S>,
    pub(crate) u: [Pack<S>; 3],
    pub(crate) temperature: Pack<S>,
}

impl<S: Simd> Gases<S> {
    /// The same gas in every lane.
    #[inline(always)]
    pub(crate) fn splat(simd: S, gas: Gas) -> Self {
        let u = [simd.splat(gas.u[0]), simd.splat(gas.u[1]), simd.splat(gas.u[2])];
        Self { rho: simd.splat(gas.rho), u, temperature: simd.splat(gas.temperature) }
    }

    #[inline(always)]
    pub(crate) fn lane(&self, lane: usize) -> Gas {
        let u = [self.u[0].lane(lane), self.u[1].lane(lane), self.u[2].lane(lane)];
        Gas { rho: self.rho.lane(lane), u, temperature: self.temperature.lane(lane) }
    }

    /// 1 in the lanes where ρ and T are positive and finite, and 0 in the rest.
    #[inline(always)]
    pub(crate) fn are_physical(&self) -> Pack<S> {
        let are_positive = (-self.rho).is_below(0.0) * (-self.temperature).is_below(0.0);
        are_positive * self.rho.is_below(f64::INFINITY) * self.temperature.is_below(f64::INFINITY)
    }
}

/// A [`Conserved`] in each lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sums<S: Simd> {
    pub(crate) mass: Pack<S>,
    pub(crate) momentum: [Pack<S>; 3],
    pub(crate) energy: Pack<S>,
}

impl<S: Simd> Sums<S> {
    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        let zero = simd.splat(0.0);
        Self { mass: zero, momentum: [zero; 3], energy: zero }
    }

    /// Those of consecutive cells. The other lanes hold zeros, which are no gas.
    #[inline(always)]
    pub(crate) fn of(simd: S, grid: &VelocityGrid, cells: &[f64]) -> Self {
        let mut sums = Self::zero(simd);
        for (lane, cell) in cells.chunks(grid.cell_len()).enumerate() {
            sums.set_lane(lane, Conserved::of(simd, grid, cell));
        }
        sums
    }

    #[inline(always)]
    pub(crate) fn set_lane(&mut self, lane: usize, sums: Conserved) {
        self.mass.set_lane(lane, sums.mass);
        self.energy.set_lane(lane, sums.energy);
        for d in 0..3 {
            self.momentum[d].set_lane(lane, sums.momentum[d]);
        }
    }

    /// The gases that have these moments.
    #[inline(always)]
    pub(crate) fn gases(&self, grid: &VelocityGrid) -> Gases<S> {
        let volume = 1.0 / self.mass;
        let u = [self.momentum[0] * volume, self.momentum[1] * volume, self.momentum[2] * volume];
        let thermal = 2.0 * self.energy * volume - (u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
        Gases { rho: self.mass, u, temperature: thermal * (1.0 / grid.degrees_of_freedom()) }
    }
}
