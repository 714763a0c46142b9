//! Boltzmann's H = ∫f ln f, and how far it lies above that of a uniform gas with the same totals.
//!
//! That relative entropy E is of second order in every disturbance. Collisions and upwinding lower it, and a uniform
//! force leaves it alone, so it rises only by what the boundaries bring in.

use std::f64::consts::{E, TAU};

use rarefy_grid::simd::{Lanes, Pack, Simd, prefetch};
use rarefy_grid::{Buffer, Conserved, Gas, VelocityGrid};

/// Sums f ln f over a velocity grid.
pub(crate) struct Entropy {
    grid: VelocityGrid,
    /// 1/w at each node; 0 in the padding.
    inverse_weights: Buffer,
}

impl Entropy {
    pub(crate) fn new(grid: &VelocityGrid) -> Self {
        let inverse = |slot| if grid.weight(slot) > 0.0 { 1.0 / grid.weight(slot) } else { 0.0 };
        Self { grid: grid.clone(), inverse_weights: Buffer::from_fn(grid.component_len(), inverse) }
    }

    /// ∫f ln f dv over the nodes where f is positive. Reduced dimensions count as Gaussian at each node.
    #[inline(always)]
    pub(crate) fn of<S: Simd>(&self, simd: S, cell: &[f64], density: f64) -> f64 {
        self.weighted(
            simd,
            cell,
            density,
            #[inline(always)]
            |_, mass| mass,
        )
    }

    /// ∫vₙf ln f dv, with the `speeds` vₙ.
    #[inline(always)]
    pub(crate) fn flux<S: Simd>(&self, simd: S, cell: &[f64], density: f64, speeds: &[f64]) -> f64 {
        let speeds = simd.read(speeds, self.grid.component_len() / S::F64_LANES);
        self.weighted(
            simd,
            cell,
            density,
            #[inline(always)]
            |i, mass| mass * speeds.at(i),
        )
    }

    #[inline(always)]
    fn weighted<S: Simd>(
        &self,
        simd: S,
        cell: &[f64],
        density: f64,
        weigh: impl Fn(usize, Pack<S>) -> Pack<S>,
    ) -> f64 {
        let count = self.grid.component_len() / S::F64_LANES;
        let (masses, inverse_weights) = (simd.read(cell, count), simd.read(&self.inverse_weights, count));
        let tiny = 1e-100 * density;
        let mut sum = sum_logarithms(
            simd,
            count,
            #[inline(always)]
            |i| {
                prefetch(cell, self.grid.cell_len() + i * S::F64_LANES);
                (masses.at(i) * inverse_weights.at(i)).max(tiny)
            },
            #[inline(always)]
            |i| weigh(i, masses.at(i).max(0.0)),
        );
        if self.grid.reduced() > 0 {
            // A Gaussian of R dimensions and variance θ = 2e/(Rm) adds −½R·ln(2πeθ) for each unit of mass.
            let energies = simd.read(&cell[self.grid.component_len()..], count);
            let half = 0.5 * self.grid.reduced() as f64;
            sum += sum_logarithms(
                simd,
                count,
                #[inline(always)]
                |i| energies.at(i).max(tiny) * (TAU * E / half) / masses.at(i).max(tiny),
                #[inline(always)]
                |i| weigh(i, masses.at(i).max(0.0)),
            ) * -half;
        }
        sum.sum()
    }
}

/// Σ`weight(i)`·ln `value(i)` over so many packs.
///
/// A logarithm is a longer chain of operations than a processor can overlap, so its halves have a loop each.
#[inline(always)]
fn sum_logarithms<S: Simd>(
    simd: S,
    count: usize,
    value: impl Fn(usize) -> Pack<S>,
    weight: impl Fn(usize) -> Pack<S>,
) -> Pack<S> {
    const BATCH: usize = 16;
    let mut sum = simd.splat(0.0);
    let mut parts = [(sum, sum); BATCH];
    for first in (0..count).step_by(BATCH) {
        for (i, parts) in (first..count).zip(&mut parts) {
            *parts = value(i).ln_parts();
        }
        for (i, &(whole, ratio)) in (first..count).zip(&parts) {
            sum = weight(i).mul_add(ratio.twice_atanh(whole), sum);
        }
    }
    sum
}

/// The H of a unit of mass of a Maxwellian with D degrees of freedom.
pub(crate) fn equilibrium_entropy(gas: &Gas, degrees_of_freedom: f64) -> f64 {
    gas.rho.ln() - 0.5 * degrees_of_freedom * ((TAU * gas.temperature).ln() + 1.0)
}

/// ∫(1 + ln M)·φ dv for the Maxwellian M of `gas`, from the `moments` of φ. It is the part of H that is linear about M.
pub(crate) fn linear_part(gas: &Gas, degrees_of_freedom: f64, moments: &Conserved) -> f64 {
    let Gas { u, temperature, .. } = *gas;
    let along_u = |vector: [f64; 3]| (0..3).map(|d| u[d] * vector[d]).sum::<f64>();
    let thermal = moments.energy - along_u(moments.momentum) + 0.5 * along_u(u) * moments.mass;
    let peak = equilibrium_entropy(gas, degrees_of_freedom) + 0.5 * degrees_of_freedom;
    (1.0 + peak) * moments.mass - thermal / temperature
}
