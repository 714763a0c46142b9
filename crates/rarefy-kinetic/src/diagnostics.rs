//! The pass over the cells after each step: their moments and their entropy.

use std::f64::consts::TAU;

use pulp::Arch;
use rarefy_collision::Collision;
use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Buffer, Conserved, Gas, VelocityGrid};
use rayon::prelude::*;

use crate::semidiscretization::Semidiscretization;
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

/// Finds the [`CellState`] of every cell.
pub struct Diagnostics {
    grid: VelocityGrid,
    collision: Collision,
    /// 1/w at each node; 0 in the padding.
    inverse_weights: Buffer,
    arch: Arch,
    limits: VelocityLimits,
}

impl Diagnostics {
    pub(crate) fn new(equation: &Semidiscretization, arch: Arch) -> Self {
        let grid = equation.velocity.clone();
        let inverse = |slot| if grid.weight(slot) > 0.0 { 1.0 / grid.weight(slot) } else { 0.0 };
        let inverse_weights = Buffer::from_fn(grid.component_len(), inverse);
        Self {
            grid,
            collision: equation.collision.clone(),
            inverse_weights,
            arch,
            limits: VelocityLimits::new(&equation.velocity),
        }
    }

    /// Finds the state of each cell of `f`.
    pub fn read(&self, f: &[f64], threads: usize, states: &mut [CellState]) {
        struct Call<'a>(&'a Diagnostics, &'a [f64], &'a mut [CellState]);
        impl pulp::WithSimd for Call<'_> {
            type Output = ();
            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) {
                for (cell, state) in self.1.chunks(self.0.grid.cell_len()).zip(self.2) {
                    *state = self.0.state(simd, cell);
                }
            }
        }
        if threads == 1 {
            return self.arch.dispatch(Call(self, f, states));
        }
        let cells = states.len().div_ceil(threads);
        let parts = f.par_chunks(cells * self.grid.cell_len()).zip(states.par_chunks_mut(cells));
        parts.for_each(|(f, states)| self.arch.dispatch(Call(self, f, states)));
    }

    #[inline(always)]
    fn state<S: Simd>(&self, simd: S, cell: &[f64]) -> CellState {
        let conserved = Conserved::of(simd, &self.grid, cell);
        let gas = conserved.gas(&self.grid);
        CellState {
            conserved,
            entropy: self.entropy(simd, cell, conserved.mass),
            gas,
            rates: self.collision.rate_range(&gas),
            crowding: self.limits.crowding(cell, &gas),
        }
    }

    /// ∫f ln f dv over the nodes where f is positive. Reduced dimensions count as Gaussian at each node.
    #[inline(always)]
    fn entropy<S: Simd>(&self, simd: S, cell: &[f64], density: f64) -> f64 {
        let count = self.grid.component_len() / S::F64_LANES;
        let (masses, inverse_weights) = (simd.read(cell, count), simd.read(&self.inverse_weights, count));
        let tiny = 1e-100 * density;
        let mut sum = simd.splat(0.0);
        for i in 0..count {
            sum = masses.at(i).max(0.0).mul_add((masses.at(i) * inverse_weights.at(i)).max(tiny).ln(), sum);
        }
        if self.grid.reduced() > 0 {
            // A Gaussian of R dimensions and variance θ = 2e/(Rm) adds −½R·ln(2πeθ) for each unit of mass.
            let energies = simd.read(&cell[self.grid.component_len()..], count);
            let half = 0.5 * self.grid.reduced() as f64;
            for i in 0..count {
                let variance = energies.at(i).max(tiny) / (masses.at(i).max(tiny) * half);
                sum = (masses.at(i).max(0.0) * -half).mul_add((variance * TAU).ln() + 1.0, sum);
            }
        }
        sum.sum()
    }
}
