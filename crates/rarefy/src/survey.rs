//! The pass over the cells after each step: their moments, and the totals of the gas.

use std::f64::consts::TAU;

use pulp::Arch;
use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Buffer, Conserved, Gas, VelocityGrid};
use rayon::prelude::*;

use crate::Record;
use crate::setup::Problem;
use crate::watch::Watch;

/// What is known of one cell.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    conserved: Conserved,
    entropy: f64,
    pub(crate) gas: Gas,
    /// See [`Watch::crowding`].
    pub(crate) crowding: (f64, usize),
}

impl Reading {
    /// All that another process needs to rebuild it.
    pub(crate) fn numbers(&self) -> [f64; 8] {
        let Conserved { mass, momentum: [x, y, z], energy } = self.conserved;
        [mass, x, y, z, energy, self.entropy, self.crowding.0, self.crowding.1 as f64]
    }

    pub(crate) fn of_numbers(
        &[mass, x, y, z, energy, entropy, crowding, edge]: &[f64; 8],
        grid: &VelocityGrid,
    ) -> Self {
        let conserved = Conserved { mass, momentum: [x, y, z], energy };
        Self { conserved, entropy, gas: conserved.gas(grid), crowding: (crowding, edge as usize) }
    }

    /// The largest change of ρ/ρ, u/√T, T/T and the entropy per unit mass, which also sees f relax.
    pub(crate) fn change_from(&self, old: &Self) -> f64 {
        let (Gas { rho, u, temperature }, before) = (self.gas, old.gas);
        let thermal = [
            1.0 - before.rho / rho,
            1.0 - before.temperature / temperature,
            self.entropy / rho - old.entropy / before.rho,
        ];
        let motion = (0..3).map(|d| (u[d] - before.u[d]) / temperature.sqrt());
        motion.chain(thermal).fold(0.0, |largest, change| change.abs().max(largest))
    }
}

/// Takes a [`Reading`] of every cell.
pub(crate) struct Survey {
    grid: VelocityGrid,
    /// 1/w at each node; 0 in the padding.
    inverse_weights: Buffer,
    cell_volume: f64,
    arch: Arch,
    pub(crate) watch: Watch,
}

impl Survey {
    pub(crate) fn new(problem: &Problem, arch: Arch) -> Self {
        let grid = problem.velocity.clone();
        let inverse = |slot| if grid.weight(slot) > 0.0 { 1.0 / grid.weight(slot) } else { 0.0 };
        let inverse_weights = Buffer::from_fn(grid.component_len(), inverse);
        Self {
            grid,
            inverse_weights,
            cell_volume: problem.space.cell_volume(),
            arch,
            watch: Watch::new(problem),
        }
    }

    pub(crate) fn read(&self, f: &[f64], threads: usize, readings: &mut [Reading]) {
        struct Call<'a>(&'a Survey, &'a [f64], &'a mut [Reading]);
        impl pulp::WithSimd for Call<'_> {
            type Output = ();
            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) {
                for (cell, reading) in self.1.chunks(self.0.grid.cell_len()).zip(self.2) {
                    *reading = self.0.reading(simd, cell);
                }
            }
        }
        if threads == 1 {
            return self.arch.dispatch(Call(self, f, readings));
        }
        let cells = readings.len().div_ceil(threads);
        let parts = f.par_chunks(cells * self.grid.cell_len()).zip(readings.par_chunks_mut(cells));
        parts.for_each(|(f, readings)| self.arch.dispatch(Call(self, f, readings)));
    }

    /// The totals, summed in the order of the cells so that they do not depend on the threads.
    pub(crate) fn record(&self, readings: &[Reading], time: f64, step: f64) -> Record {
        let total =
            |value: &dyn Fn(&Reading) -> f64| self.cell_volume * compensated_sum(readings.iter().map(value));
        let least = |value: fn(&Reading) -> f64| readings.iter().map(value).fold(f64::INFINITY, f64::min);
        Record {
            time,
            step,
            mass: total(&|cell| cell.conserved.mass),
            momentum: [0, 1, 2].map(|d| total(&|cell| cell.conserved.momentum[d])),
            energy: total(&|cell| cell.conserved.energy),
            entropy: total(&|cell| cell.entropy),
            min_rho: least(|cell| cell.gas.rho),
            min_temperature: least(|cell| cell.gas.temperature),
        }
    }

    #[inline(always)]
    fn reading<S: Simd>(&self, simd: S, cell: &[f64]) -> Reading {
        let conserved = Conserved::of(simd, &self.grid, cell);
        let gas = conserved.gas(&self.grid);
        Reading {
            conserved,
            entropy: self.entropy(simd, cell, conserved.mass),
            gas,
            crowding: self.watch.crowding(cell, &gas),
        }
    }

    /// ∫f ln f dv over the nodes where f is positive. Reduced dimensions count as Gaussian at each node.
    #[inline(always)]
    fn entropy<S: Simd>(&self, simd: S, cell: &[f64], density: f64) -> f64 {
        let count = self.grid.component_len() / S::F64_LANES;
        let (masses, inverse_weights) = (simd.read(cell, count), simd.read(&self.inverse_weights, count));
        let (mut sum, tiny) = (simd.splat(0.0), 1e-100 * density);
        for i in 0..count {
            sum = masses.at(i).max(0.0).mul_add((masses.at(i) * inverse_weights.at(i)).max(tiny).ln(), sum);
        }
        if self.grid.reduced() > 0 {
            // A Gaussian of R dimensions and variance θ = 2e/(Rm) adds −½R·ln(2πeθ) for each unit of mass.
            let (energies, half) =
                (simd.read(&cell[self.grid.component_len()..], count), 0.5 * self.grid.reduced() as f64);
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
