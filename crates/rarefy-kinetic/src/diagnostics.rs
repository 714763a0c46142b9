//! The pass over the cells after each step: their moments and their entropy.

use pulp::Arch;
use rarefy_collision::Collision;
use rarefy_grid::simd::Simd;
use rarefy_grid::{Conserved, Gas, Region, VelocityGrid};
use rayon::prelude::*;

use crate::entropy::Entropy;
use crate::semidiscretization::Semidiscretization;
use crate::sites::Sites;
use crate::survey::Change;
use crate::velocity_limits::VelocityLimits;

/// Distances below this are round-off, in a gas at rest.
const ROUND_OFF: f64 = 6e-15;

/// What is known of one cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct CellState {
    pub(crate) conserved: Conserved,
    pub(crate) entropy: f64,
    /// ρ, u and T.
    pub gas: Gas,
    /// The [least and greatest](Collision::rate_range) ν/ε of that gas.
    pub(crate) rates: [f64; 2],
    /// How much lies on the fullest edge of the velocity grid, where 1 is the limit, and the [index](rarefy_grid::Side::index) of that edge.
    pub(crate) crowding: (f64, usize),
}

impl CellState {
    /// Whether ρ and T are positive and finite, and ν/ε is finite and not negative.
    pub(crate) fn is_gas(&self) -> bool {
        self.gas.is_physical() && (0.0..f64::INFINITY).contains(&self.rates[1])
    }

    pub(crate) fn change_from(&self, old: &Self) -> Change {
        let Gas { rho, u, temperature } = self.gas;
        let before = old.gas;
        let thermal = [
            1.0 - before.rho / rho,
            1.0 - before.temperature / temperature,
            self.entropy / rho - old.entropy / before.rho,
        ];
        let kick = (0..3).map(|d| (u[d] - before.u[d]).abs()).fold(0.0, f64::max);
        let hotter = temperature.max(before.temperature);
        Change {
            any: thermal.map(f64::abs).into_iter().fold(kick / temperature.sqrt(), f64::max),
            motion: kick / hotter.sqrt(),
            warming: (temperature - before.temperature).abs() / hotter,
        }
    }
}

/// The largest difference between two results in ρ/ρ, u/√T and T/T, less round-off.
pub fn distance(a: &Gas, b: &Gas) -> f64 {
    let thermal = (1.0 - b.rho / a.rho).abs().max((1.0 - b.temperature / a.temperature).abs());
    let motion = (0..3).map(|d| (a.u[d] - b.u[d]).abs() / a.temperature.sqrt());
    // T is a difference of energies, which a fast stream makes large.
    let kinetic: f64 = a.u.iter().map(|u| u * u / a.temperature).sum();
    (motion.fold(thermal, f64::max) - ROUND_OFF * (1.0 + kinetic)).max(0.0)
}

/// Finds the [`CellState`] of every cell of a block.
pub struct Diagnostics {
    grid: VelocityGrid,
    collision: Collision,
    sites: Sites,
    entropy: Entropy,
    arch: Arch,
    limits: VelocityLimits,
}

impl Diagnostics {
    pub(crate) fn new(equation: &Semidiscretization, block: Region, arch: Arch) -> Self {
        Self {
            grid: equation.velocity.clone(),
            collision: equation.collision.clone(),
            sites: Sites::of(equation, block),
            entropy: Entropy::new(&equation.velocity),
            arch,
            limits: VelocityLimits::new(&equation.velocity),
        }
    }

    /// Finds the state of each cell of `f`.
    pub fn read(&self, f: &[f64], threads: usize, states: &mut [CellState]) {
        struct Call<'a>(&'a Diagnostics, usize, &'a [f64], &'a mut [CellState]);
        impl pulp::WithSimd for Call<'_> {
            type Output = ();
            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) {
                let Self(diagnostics, first, f, states) = self;
                for ((number, cell), state) in
                    (first..).zip(f.chunks(diagnostics.grid.cell_len())).zip(states)
                {
                    *state = diagnostics.state(simd, number, cell);
                }
            }
        }
        if threads == 1 {
            return self.arch.dispatch(Call(self, 0, f, states));
        }
        let cells = states.len().div_ceil(threads);
        let parts = f.par_chunks(cells * self.grid.cell_len()).zip(states.par_chunks_mut(cells));
        parts
            .enumerate()
            .for_each(|(part, (f, states))| self.arch.dispatch(Call(self, part * cells, f, states)));
    }

    #[inline(always)]
    fn state<S: Simd>(&self, simd: S, number: usize, cell: &[f64]) -> CellState {
        let conserved = Conserved::of(simd, &self.grid, cell);
        let gas = conserved.gas(&self.grid);
        CellState {
            conserved,
            entropy: self.entropy.of(simd, cell, conserved.mass),
            gas,
            rates: self.collision.rate_range_at(&gas, self.sites.at(number)),
            crowding: self.limits.crowding(cell, &gas),
        }
    }
}
