//! The pass over the cells after each step: their moments, and the totals of the gas.

use std::f64::consts::TAU;

use pulp::Arch;
use rarefy_collision::Collision;
use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Buffer, Conserved, Gas, VelocityGrid};
use rayon::prelude::*;

use crate::semidiscretization::Semidiscretization;
use crate::velocity_limits::VelocityLimits;
use crate::weights::cell_weights;

/// What is known of one cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct CellState {
    conserved: Conserved,
    entropy: f64,
    /// ρ, u and T.
    pub gas: Gas,
    /// The [least and greatest](Collision::rate_range) ν/ε of that gas.
    pub rates: [f64; 2],
    /// How much lies on the fullest edge of the velocity grid, where 1 is the limit, and the [index](rarefy_grid::Side::index) of that edge.
    pub crowding: (f64, usize),
}

impl CellState {
    /// All that another process needs to rebuild it.
    pub(crate) fn numbers(&self) -> [f64; 8] {
        let Conserved { mass, momentum: [x, y, z], energy } = self.conserved;
        [mass, x, y, z, energy, self.entropy, self.crowding.0, self.crowding.1 as f64]
    }

    pub(crate) fn of_numbers(
        &[mass, x, y, z, energy, entropy, crowding, edge]: &[f64; 8],
        Diagnostics { grid, collision, .. }: &Diagnostics,
    ) -> Self {
        let conserved = Conserved { mass, momentum: [x, y, z], energy };
        let gas = conserved.gas(grid);
        Self {
            conserved,
            entropy,
            gas,
            rates: collision.rate_range(&gas),
            crowding: (crowding, edge as usize),
        }
    }

    /// Whether ρ and T are positive and finite, and ν/ε is finite and not negative.
    pub fn is_gas(&self) -> bool {
        self.gas.is_physical() && (0.0..f64::INFINITY).contains(&self.rates[1])
    }

    /// The largest change of ρ/ρ, u/√T, T/T and the entropy per unit mass, which also sees f relax.
    pub fn change_from(&self, old: &Self) -> f64 {
        let Gas { rho, u, temperature } = self.gas;
        let before = old.gas;
        let thermal = [
            1.0 - before.rho / rho,
            1.0 - before.temperature / temperature,
            self.entropy / rho - old.entropy / before.rho,
        ];
        let motion = (0..3).map(|d| (u[d] - before.u[d]) / temperature.sqrt());
        motion.chain(thermal).fold(0.0, |largest, change| change.abs().max(largest))
    }
}

/// The whole gas at one time.
#[derive(Clone, Copy, Debug)]
pub struct Totals {
    /// ∫ρ dx.
    pub mass: f64,
    /// ∫ρu dx.
    pub momentum: [f64; 3],
    /// ∫(½ρ|u|² + ½DρT) dx.
    pub energy: f64,
    /// ∬f ln f dv dx.
    pub entropy: f64,
    /// The smallest ρ of any cell.
    pub min_rho: f64,
    /// The smallest T of any cell.
    pub min_temperature: f64,
}

/// Finds the [`CellState`] of every cell.
pub struct Diagnostics {
    grid: VelocityGrid,
    collision: Collision,
    /// 1/w at each node; 0 in the padding.
    inverse_weights: Buffer,
    cell_volume: f64,
    /// The volume of each cell in units of that, unless all are 1.
    weights: Option<Vec<f64>>,
    /// Whether each cell is a ring, around which radial and azimuthal momenta cancel.
    has_rings: bool,
    arch: Arch,
    /// What the velocity grid can carry.
    pub limits: VelocityLimits,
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
            cell_volume: equation.space.cell_volume(),
            weights: (!equation.space.is_plain()).then(|| cell_weights(&equation.space).collect()),
            has_rings: equation.space.is_axisymmetric(),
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

    /// The totals, summed in the order of the cells so that they do not depend on the threads.
    pub fn totals(&self, states: &[CellState]) -> Totals {
        match &self.weights {
            None => self.sum(states.iter().map(|cell| (cell, 1.0))),
            Some(weights) => {
                self.sum(states.iter().zip(weights.iter().copied()).filter(|&(_, weight)| weight > 0.0))
            }
        }
    }

    fn sum<'a>(&self, cells: impl Iterator<Item = (&'a CellState, f64)> + Clone) -> Totals {
        let total = |value: &dyn Fn(&CellState) -> f64| {
            self.cell_volume * compensated_sum(cells.clone().map(|(cell, weight)| weight * value(cell)))
        };
        let least = |value: fn(&CellState) -> f64| {
            cells.clone().map(|(cell, _)| value(cell)).fold(f64::INFINITY, f64::min)
        };
        Totals {
            mass: total(&|cell| cell.conserved.mass),
            momentum: [0, 1, 2].map(|d| {
                if self.has_rings && d > 0 { 0.0 } else { total(&|cell| cell.conserved.momentum[d]) }
            }),
            energy: total(&|cell| cell.conserved.energy),
            entropy: total(&|cell| cell.entropy),
            min_rho: least(|cell| cell.gas.rho),
            min_temperature: least(|cell| cell.gas.temperature),
        }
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

/// Neumaier's sum, whose error does not grow with the number of terms.
fn compensated_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (mut sum, mut lost) = (0.0f64, 0.0);
    for term in terms {
        let next = sum + term;
        lost += if sum.abs() >= term.abs() { (sum - next) + term } else { (term - next) + sum };
        sum = next;
    }
    sum + lost
}
